// A thread that behaves in someone else's process.
#pragma once

#include <pthread.h>

#include <cstddef>
#include <functional>

namespace frisket {

// It has a name, takes none of the host's signals, and has a stack that big shaders fit whatever the host's default.
// Destroying it joins it.
class Thread {
public:
    static constexpr size_t kStackBytes = 16 << 20;

    // `name` has at most 15 characters, and `body` must not throw. Throws if the system refuses another thread.
    Thread(const char* name, std::function<void()> body);
    ~Thread();
    Thread(const Thread&) = delete;
    Thread& operator=(const Thread&) = delete;

private:
    const char* name_;
    std::function<void()> body_;
    pthread_t handle_;
};

}  // namespace frisket
