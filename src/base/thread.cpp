#include "base/thread.h"

#include <csignal>
#include <cstring>

#include "base/error.h"

namespace frisket {

Thread::Thread(const char* name, std::function<void()> body) : name_(name), body_(std::move(body)) {
    const auto start = [](void* self) -> void* {
        Thread& thread = *static_cast<Thread*>(self);
        pthread_setname_np(pthread_self(), thread.name_);
        thread.body_();
        return nullptr;
    };
    // A thread inherits its creator's mask. Faults stay open, for crash handlers and tools that watch mapped memory.
    sigset_t blocked, previous;
    sigfillset(&blocked);
    for (int signal : {SIGSEGV, SIGBUS, SIGILL, SIGFPE, SIGTRAP, SIGSYS, SIGPROF}) sigdelset(&blocked, signal);
    pthread_sigmask(SIG_SETMASK, &blocked, &previous);

    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
    pthread_attr_setstacksize(&attributes, kStackBytes);
    const int error = pthread_create(&handle_, &attributes, start, this);
    pthread_attr_destroy(&attributes);
    pthread_sigmask(SIG_SETMASK, &previous, nullptr);
    if (error) fail(VK_ERROR_OUT_OF_HOST_MEMORY, "cannot start thread %s: %s", name, std::strerror(error));
}

Thread::~Thread() { pthread_join(handle_, nullptr); }

}  // namespace frisket
