#include "tests/replayer/compare/browser.h"

#include <fcntl.h>
#include <poll.h>
#include <sys/stat.h>
#include <unistd.h>

namespace vkreel::test {
namespace {

using Json = nlohmann::json;

constexpr int kPatienceMs = 100'000;

// Open for both reading and writing, so that neither side waits for the other to open it.
File makePipe(const std::filesystem::path& path) {
  if (::mkfifo(path.c_str(), 0600) != 0) throw std::runtime_error("cannot make " + path.string());
  return {path, O_RDWR};
}

}  // namespace

Browser::Browser() : commands_(makePipe(folder_ / "commands")), answers_(makePipe(folder_ / "answers")) {
  if (runProcess({{"sh", "-c", "command -v chromium"}}).status != 0)
    throw std::runtime_error("chromium is missing; `./run test` provides it");
  std::string script =
      "exec chromium 3<commands 4>answers --remote-debugging-pipe --headless --disable-gpu --disable-quic "
      "--no-first-run --disable-background-networking --disable-component-update --disable-sync "
      "--disable-dev-shm-usage --force-color-profile=srgb --user-data-dir=profile --window-size=1280,1000 about:blank";
  if (::geteuid() == 0) script += " --no-sandbox";
  const std::string home = folder_.path();
  process_.emplace(Command{{"sh", "-c", script}, {{"HOME", home}, {"TMPDIR", home}}, home});
  const Json target = call("Target.createTarget", {{"url", "about:blank"}})["targetId"];
  session_ = call("Target.attachToTarget", {{"targetId", target}, {"flatten", true}})["sessionId"];
  for (const std::string domain : {"Page", "Network", "Log", "Runtime"}) call(domain + ".enable");
}

Json Browser::receive() {
  while (unread_.find('\0') == std::string::npos) {
    pollfd request{answers_.descriptor(), POLLIN, 0};
    char block[1 << 16];
    const ssize_t size = ::poll(&request, 1, kPatienceMs) == 1 ? ::read(request.fd, block, sizeof block) : 0;
    if (size <= 0) throw std::runtime_error("Chromium does not answer: " + (process_ ? process_->err() : ""));
    unread_.append(block, size);
  }
  const size_t end = unread_.find('\0');
  Json message = Json::parse(unread_.substr(0, end));
  unread_.erase(0, end + 1);
  const std::string event = message.value("method", "");
  if (event == "Page.loadEventFired") ++loads_;
  if (event == "Network.requestWillBeSent") requests_.push_back(message["params"]["request"]["url"]);
  if (event == "Runtime.exceptionThrown" ||
      (event == "Log.entryAdded" && message["params"]["entry"]["level"] == "error"))
    errors_.push_back(message.dump());
  return message;
}

Json Browser::call(const std::string& method, const Json& parameters) {
  Json request = {{"id", ++lastId_}, {"method", method}, {"params", parameters}};
  if (!session_.empty()) request["sessionId"] = session_;
  const std::string text = request.dump() + '\0';
  if (::write(commands_.descriptor(), text.data(), text.size()) != std::ssize(text))
    throw std::runtime_error("cannot write to Chromium");
  for (;;) {
    const Json message = receive();
    if (message.value("id", 0) != lastId_) continue;
    if (message.contains("error")) throw std::runtime_error(method + ": " + message.dump());
    return message["result"];
  }
}

Json Browser::evaluate(const std::string& script) {
  const std::string helpers =
      "var $ = (s) => document.querySelector(s), $$ = (s) => [...document.querySelectorAll(s)];";
  const Json answer =
      call("Runtime.evaluate", {{"expression", helpers + script}, {"returnByValue", true}, {"awaitPromise", true}});
  if (answer.contains("exceptionDetails")) throw std::runtime_error(script + ": " + answer.dump());
  return answer["result"].value("value", Json());
}

void Browser::open(const std::filesystem::path& file) {
  const std::string address = "file://" + file.string();
  call("Page.navigate", {{"url", address}});
  while (evaluate("document.readyState + location.href") != "complete" + address) {
    for (const int before = loads_; loads_ == before;) receive();
  }
  evaluate("Promise.all($$('img').map((image) => (image.loading = 'eager', image.decode()))).then(() => 0)");
}

void Browser::press(const std::string& key, int code) {
  Json event = {{"type", "keyDown"}, {"key", key}, {"windowsVirtualKeyCode", code}};
  if (key.size() == 1 || key == "Enter") event["text"] = key == "Enter" ? "\r" : key;
  call("Input.dispatchKeyEvent", event);
  event["type"] = "keyUp";
  call("Input.dispatchKeyEvent", event);
}

void Browser::mouse(const char* type, double x, double y) {
  call("Input.dispatchMouseEvent", {{"type", type}, {"x", x}, {"y", y}, {"button", "left"}, {"clickCount", 1}});
}

// The page decodes the screenshot for us. Unlike a file, a data address may be read back from a canvas.
std::vector<int> Browser::colourAt(double x, double y) {
  const Json scroll = evaluate("[scrollX, scrollY]");
  const Json clip = {{"x", x + scroll[0].get<double>()},
                     {"y", y + scroll[1].get<double>()},
                     {"width", 1},
                     {"height", 1},
                     {"scale", 1}};
  const std::string png = call("Page.captureScreenshot", {{"clip", clip}})["data"];
  return evaluate("(async () => { const image = new Image(); image.src = 'data:image/png;base64," + png +
                  "'; await image.decode(); const canvas = new OffscreenCanvas(1, 1).getContext('2d');"
                  "canvas.drawImage(image, 0, 0); return [...canvas.getImageData(0, 0, 1, 1).data.slice(0, 3)]; })()");
}

}  // namespace vkreel::test
