#include "tests/replayer/command/terminal.h"

#include <fcntl.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "format/error.h"

namespace vkreel::test {

Terminal::Terminal(unsigned short columns) : master_(::posix_openpt(O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC)) {
  const winsize size{.ws_row = 24, .ws_col = columns};
  if (::unlockpt(master_.descriptor()) != 0 || ::ioctl(master_.descriptor(), TIOCSWINSZ, &size) != 0) {
    throw Error("cannot open a pseudo-terminal: " + errorText(errno));
  }
  path_ = ::ptsname(master_.descriptor());
}

std::vector<std::string> Terminal::wrap(const std::vector<std::string>& argv) const {
  std::vector<std::string> wrapped = {"setsid", "--wait", "sh", "-c", R"(exec "$@" <>"$0" 2>&0)", path_};
  wrapped.insert(wrapped.end(), argv.begin(), argv.end());
  return wrapped;
}

void Terminal::type(std::string_view keys) const {
  if (::write(master_.descriptor(), keys.data(), keys.size()) < 0) throw Error("cannot type: " + errorText(errno));
}

std::string Terminal::read() const {
  std::string text;
  char block[4096];
  for (ssize_t size = 0; (size = ::read(master_.descriptor(), block, sizeof block)) > 0;) text.append(block, size);
  return text;
}

}  // namespace vkreel::test
