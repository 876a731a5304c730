#include "format/trigger/channel.h"

#include <sys/un.h>

#include <cerrno>

namespace vkreel::trigger {
namespace {

constexpr size_t kLongestMessage = 8192;  // more than any path
constexpr int kBacklog = 16;

File openSocket(const std::string& path, int (*attach)(int, const sockaddr*, socklen_t)) {
  sockaddr_un address = {.sun_family = AF_UNIX};
  if (path.size() >= sizeof address.sun_path) {
    errno = ENAMETOOLONG;
    return {};
  }
  path.copy(address.sun_path, path.size());
  File socket(::socket(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC, 0));
  if (!socket.isOpen() || attach(socket.descriptor(), reinterpret_cast<sockaddr*>(&address), sizeof address) == 0)
    return socket;
  const int error = errno;
  socket.close();
  errno = error;
  return {};
}

}  // namespace

void send(const File& socket, std::string_view verb, std::string_view text) {
  const std::string message = std::string(verb) + ' ' + std::string(text);
  ::send(socket.descriptor(), message.data(), message.size(), MSG_DONTWAIT | MSG_NOSIGNAL);
}

Message receive(const File& socket) {
  std::string message(kLongestMessage, '\0');
  ssize_t size = 0;
  do size = ::recv(socket.descriptor(), message.data(), message.size(), 0);
  while (size < 0 && errno == EINTR);
  message.resize(size < 0 ? 0 : static_cast<size_t>(size));
  const size_t space = message.find(' ');
  if (space == std::string::npos) return {};
  return {message.substr(0, space), message.substr(space + 1)};
}

File listenAt(const std::string& path) {
  return openSocket(path, [](int socket, const sockaddr* address, socklen_t size) {
    return ::bind(socket, address, size) == 0 ? ::listen(socket, kBacklog) : -1;
  });
}

File connectTo(const std::string& path) { return openSocket(path, ::connect); }

ucred peerOf(const File& socket) {
  ucred peer = {.pid = -1, .uid = static_cast<uid_t>(-1)};
  socklen_t size = sizeof peer;
  ::getsockopt(socket.descriptor(), SOL_SOCKET, SO_PEERCRED, &peer, &size);
  return peer;
}

}  // namespace vkreel::trigger
