// Preloaded into a process, this makes it take itself for another user's, which a test without root cannot become.
#include <unistd.h>

extern "C" [[gnu::visibility("default")]] uid_t geteuid() noexcept { return ::getuid() + 1; }
