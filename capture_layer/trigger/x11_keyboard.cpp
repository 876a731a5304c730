#include "capture_layer/trigger/x11_keyboard.h"

#include <X11/extensions/XI2proto.h>
#include <dlfcn.h>
#include <sys/uio.h>
#include <xcb/xcb.h>
#include <xcb/xcbext.h>

#include <algorithm>
#include <cstdlib>

#include "capture_layer/trigger/own_descriptors.h"
#include "format/error.h"

namespace vkreel::layer {

struct Xcb {
  void* find(const char* name) const {
    void* function = library ? ::dlsym(library, name) : nullptr;
    if (!function) throw Error("libxcb.so.1 cannot be loaded");
    return function;
  }

  void* library = ::dlopen("libxcb.so.1", RTLD_NOW | RTLD_LOCAL);  // for good: the program may come to share it
// NOLINTNEXTLINE(bugprone-macro-parentheses): it is the name of a member
#define VKREEL_XCB(name) decltype(&xcb_##name) name = reinterpret_cast<decltype(&xcb_##name)>(find("xcb_" #name));
  VKREEL_XCB(connect)
  VKREEL_XCB(connection_has_error)
  VKREEL_XCB(disconnect)
  VKREEL_XCB(get_file_descriptor)
  VKREEL_XCB(get_input_focus)
  VKREEL_XCB(get_keyboard_mapping)
  VKREEL_XCB(get_keyboard_mapping_keysyms)
  VKREEL_XCB(get_setup)
  VKREEL_XCB(query_extension)
  VKREEL_XCB(query_pointer)
  VKREEL_XCB(query_tree)
  VKREEL_XCB(send_request)
  VKREEL_XCB(setup_roots_iterator)
  VKREEL_XCB(wait_for_event)
  VKREEL_XCB(wait_for_reply)
#undef VKREEL_XCB
};

namespace {

template <class T>
using Freed = std::unique_ptr<T, void (*)(void*)>;

// Null if the request failed.
template <class Reply>
Freed<Reply> replyTo(const Xcb& xcb, xcb_connection_t* connection, unsigned sequence) {
  return {static_cast<Reply*>(xcb.wait_for_reply(connection, sequence, nullptr)), std::free};
}

// libxcb fills in the opcode and the length, and uses the two parts before the first.
template <class Request>
unsigned sendRequest(const Xcb& xcb, xcb_connection_t* connection, uint8_t opcode, Request request, bool hasReply) {
  iovec parts[] = {{}, {}, {&request, sizeof request}};
  const xcb_protocol_request_t kind = {.count = 1, .opcode = opcode, .isvoid = !hasReply};
  return xcb.send_request(connection, hasReply ? XCB_REQUEST_CHECKED : 0, &parts[2], &kind);
}

}  // namespace

std::shared_ptr<const Xcb> loadXcb() { return std::make_shared<Xcb>(); }

void X11Keyboard::Disconnect::operator()(xcb_connection_t* connection) const {
  closeInChildren(Owned::kDisplay, -1);
  xcb->disconnect(connection);
}

X11Keyboard::X11Keyboard(std::shared_ptr<const Xcb> xcb, const std::string& display)
    : xcb_(std::move(xcb)), connection_(xcb_->connect(display.c_str(), nullptr), {xcb_.get()}) {
  if (xcb_->connection_has_error(connection_.get())) throw Error("cannot connect to the display " + display);
  closeInChildren(Owned::kDisplay, xcb_->get_file_descriptor(connection_.get()));
  root_ = xcb_->setup_roots_iterator(xcb_->get_setup(connection_.get())).data->root;
  selectRawPresses();
}

void X11Keyboard::selectRawPresses() {
  xcb_connection_t* connection = connection_.get();
  constexpr std::string_view kName = "XInputExtension";
  constexpr const char* kLacking = "the X server lacks XInput 2";
  const auto input = replyTo<xcb_query_extension_reply_t>(
      *xcb_, connection, xcb_->query_extension(connection, kName.size(), kName.data()).sequence);
  if (!input || !input->present) throw Error(kLacking);
  inputOpcode_ = input->major_opcode;

  // From version 2.1 on, raw events come even while the program has grabbed the keyboard.
  const xXIQueryVersionReq version = {.ReqType = X_XIQueryVersion, .major_version = 2, .minor_version = 1};
  if (!replyTo<xXIQueryVersionReply>(*xcb_, connection, sendRequest(*xcb_, connection, inputOpcode_, version, true)))
    throw Error(kLacking);
  const struct {
    xXISelectEventsReq request;
    xXIEventMask devices;
    uint32_t events;
  } selection = {{.ReqType = X_XISelectEvents, .win = root_, .num_masks = 1},
                 {.deviceid = XIAllMasterDevices, .mask_len = 1},
                 XI_RawKeyPressMask};
  sendRequest(*xcb_, connection, inputOpcode_, selection, false);
  // Once this is answered, no key is missed.
  replyTo<xcb_get_input_focus_reply_t>(*xcb_, connection, xcb_->get_input_focus(connection).sequence);
}

std::optional<uint32_t> X11Keyboard::nextPress() {
  xcb_connection_t* connection = connection_.get();
  while (const Freed<xcb_generic_event_t> event{xcb_->wait_for_event(connection), std::free}) {
    const auto* raw = reinterpret_cast<const xXIRawEvent*>(event.get());
    if (raw->type != XCB_GE_GENERIC || raw->extension != inputOpcode_ || raw->evtype != XI_RawKeyPress) continue;
    // Asked each time, since the layout can change.
    const auto mapping = replyTo<xcb_get_keyboard_mapping_reply_t>(
        *xcb_, connection, xcb_->get_keyboard_mapping(connection, static_cast<xcb_keycode_t>(raw->detail), 1).sequence);
    if (mapping && mapping->length != 0) return *xcb_->get_keyboard_mapping_keysyms(mapping.get());
  }
  return std::nullopt;
}

bool X11Keyboard::isWithin(uint32_t window, uint32_t ancestor) {
  while (window != XCB_NONE && window != ancestor) {
    const auto tree =
        replyTo<xcb_query_tree_reply_t>(*xcb_, connection_.get(), xcb_->query_tree(connection_.get(), window).sequence);
    window = tree ? tree->parent : XCB_NONE;
  }
  return window == ancestor;
}

bool X11Keyboard::isTypingElsewhere(std::span<const uint32_t> windows) {
  xcb_connection_t* connection = connection_.get();
  const auto focus =
      replyTo<xcb_get_input_focus_reply_t>(*xcb_, connection, xcb_->get_input_focus(connection).sequence);
  if (!focus || windows.empty()) return false;
  uint32_t target = focus->focus;
  // Without a window manager, keys go to the window under the pointer.
  if (target == XCB_INPUT_FOCUS_POINTER_ROOT || target == root_) {
    const auto pointer =
        replyTo<xcb_query_pointer_reply_t>(*xcb_, connection, xcb_->query_pointer(connection, root_).sequence);
    target = pointer ? pointer->child : XCB_NONE;
  }
  if (target == XCB_NONE) return false;
  // Toolkits focus another of their windows than the one that they draw in; the ids' high bits name the client.
  const uint32_t clientBits = ~xcb_->get_setup(connection)->resource_id_mask;
  return std::ranges::none_of(
      windows, [&](uint32_t window) { return ((window ^ target) & clientBits) == 0 || isWithin(window, target); });
}

}  // namespace vkreel::layer
