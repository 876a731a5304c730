#pragma once

#include <pthread.h>

#include <csignal>
#include <thread>

namespace vkreel {

// Starts a thread with signals blocked, so that a program's signals still go to its own threads. Faults stay open:
// blocked, they would end the process, and another layer or a sandbox may be relying on its handler.
template <class Body>
std::thread startQuietThread(const char* name, Body body) {
  struct SignalBlock {
    sigset_t previous{};
    SignalBlock() {
      sigset_t all;
      sigfillset(&all);
      for (const int fault : {SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGSYS}) sigdelset(&all, fault);
      pthread_sigmask(SIG_SETMASK, &all, &previous);
    }
    ~SignalBlock() { pthread_sigmask(SIG_SETMASK, &previous, nullptr); }
  } const block;
  return std::thread([name, body = std::move(body)]() mutable {
    pthread_setname_np(pthread_self(), name);
    body();
  });
}

}  // namespace vkreel
