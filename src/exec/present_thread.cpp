#include "exec/present_thread.h"

#include <exception>

#include "exec/monitor.h"

namespace frisket {

PresentThread::~PresentThread() {
    {
        const std::lock_guard lock(mutex_);
        isStopping_ = true;
    }
    changed_.notify_one();
    thread_.reset();
}

void PresentThread::add(std::function<void()> present) {
    {
        const std::lock_guard lock(mutex_);
        if (!thread_) thread_.emplace("frisket-present", [this] { serve(); });
        presents_.push_back(std::move(present));
        monitor_.noteQueueWorks();
    }
    changed_.notify_one();
}

void PresentThread::serve() {
    std::unique_lock lock(mutex_);
    while (true) {
        changed_.wait(lock, [this] { return isStopping_ || !presents_.empty(); });
        if (isStopping_) return;
        const std::function<void()> present = std::move(presents_.front());
        presents_.pop_front();
        lock.unlock();
        try {
            if (!monitor_.hasFailed()) present();
        } catch (const std::exception& failure) {
            monitor_.noteFailure(failure);
        }
        monitor_.noteQueueRests();
        lock.lock();
    }
}

}  // namespace frisket
