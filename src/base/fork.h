// What lets a child of fork() use the driver. It inherits the process's state, but none of the other threads.
#pragma once

#include <pthread.h>

#include <atomic>
#include <new>

#include "base/never_destroyed.h"

namespace frisket {

// While any thread holds one of these, fork() waits. So a child never inherits the state that they guard half changed,
// or locked by a thread that it lacks. Hold it around the lock, not inside. They nest.
class ForkGuard {
public:
    ForkGuard() { enter(); }
    ~ForkGuard() { leave(); }
    ForkGuard(const ForkGuard&) = delete;
    ForkGuard& operator=(const ForkGuard&) = delete;

    static void enter() noexcept;
    static void leave() noexcept;
    // For threads that take one guard after another, and so might never all be without. Call it with no lock held.
    static void letForkPass() noexcept;
};

// State that a child does not inherit: it gets a new T, and the parent's is dropped without being destroyed.
template <typename T>
class PerProcess {
public:
    static T& get() {
        static NeverDestroyed<T> instance;
        if (kIsRegistered) made_ = &*instance;
        return *instance;
    }

private:
    static void renew() {
        if (T* inherited = made_) new (inherited) T();
    }

    static inline std::atomic<T*> made_ = nullptr;
    static inline const bool kIsRegistered = pthread_atfork(nullptr, nullptr, renew) == 0;
};

}  // namespace frisket
