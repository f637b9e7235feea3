// The thread on which a queue's images are shown. It spends its time waiting for the window system, not on a core.
#pragma once

#include <condition_variable>
#include <deque>
#include <functional>
#include <mutex>
#include <optional>

#include "base/thread.h"

namespace frisket {

class Monitor;

// It starts with the first present. A present that throws loses the device.
class PresentThread {
public:
    explicit PresentThread(Monitor& monitor) : monitor_(monitor) {}
    // Drops the presents that have not begun.
    ~PresentThread();

    // They run in the order of these calls.
    void add(std::function<void()> present);

private:
    void serve();

    Monitor& monitor_;
    std::mutex mutex_;
    std::condition_variable changed_;
    std::deque<std::function<void()>> presents_;
    bool isStopping_ = false;
    std::optional<Thread> thread_;
};

}  // namespace frisket
