#include "format/container/file.h"

#include <fcntl.h>
#include <sys/file.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/uio.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>

#include "format/error.h"

namespace vkreel {

File::File(const std::string& path, int flags) : descriptor_(::open(path.c_str(), flags | O_CLOEXEC, 0666)) {}

void File::close() {
  if (isOpen()) ::close(std::exchange(descriptor_, -1));
}

uint64_t File::size() const {
  struct stat status{};
  return ::fstat(descriptor_, &status) == 0 ? static_cast<uint64_t>(status.st_size) : 0;
}

size_t File::readAt(uint64_t offset, void* to, size_t size) const {
  size_t done = 0;
  while (done < size) {
    const ssize_t count =
        ::pread(descriptor_, static_cast<char*>(to) + done, size - done, static_cast<off_t>(offset + done));
    if (count == 0) break;
    if (count < 0 && errno != EINTR) throw Error("reading failed: " + errorText(errno));
    if (count > 0) done += static_cast<size_t>(count);
  }
  return done;
}

int File::writeAt(uint64_t offset, Bytes bytes, Bytes more) const {
  rlimit limit{};
  if (::getrlimit(RLIMIT_FSIZE, &limit) == 0 && offset + bytes.size() + more.size() > limit.rlim_cur) return EFBIG;
  while (!bytes.empty() || !more.empty()) {
    const iovec parts[] = {{const_cast<uint8_t*>(bytes.data()), bytes.size()},
                           {const_cast<uint8_t*>(more.data()), more.size()}};
    const ssize_t count = more.empty() ? ::pwrite(descriptor_, bytes.data(), bytes.size(), static_cast<off_t>(offset))
                                       : ::pwritev(descriptor_, parts, 2, static_cast<off_t>(offset));
    if (count < 0 && errno == EINTR) continue;
    if (count <= 0) return count < 0 ? errno : ENOSPC;
    const size_t ofFirst = std::min(bytes.size(), static_cast<size_t>(count));
    bytes = bytes.subspan(ofFirst);
    more = more.subspan(static_cast<size_t>(count) - ofFirst);
    offset += static_cast<uint64_t>(count);
  }
  return 0;
}

int File::truncate(uint64_t newSize) const {
  if (newSize >= size()) return 0;
  return ::ftruncate(descriptor_, static_cast<off_t>(newSize)) == 0 ? 0 : errno;
}

bool File::tryLock() const { return ::flock(descriptor_, LOCK_EX | LOCK_NB) == 0 || errno != EWOULDBLOCK; }

}  // namespace vkreel
