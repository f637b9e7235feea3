// The threads that compile routines ahead of their first use. Private to jit/.
#pragma once

#include <condition_variable>
#include <list>
#include <memory>
#include <mutex>
#include <vector>

#include "base/thread.h"
#include "jit/routine.h"

namespace frisket::jit {

class CompileQueue {
public:
    static CompileQueue& instance();

    // Threads run only between the first addUser and the last removeUser.
    void addUser();
    void removeUser();

    void push(const RoutinePtr& routine);

private:
    void startThreadIfBusy();
    void serve();

    std::mutex usersMutex_;  // Held while threads are joined, which they need `mutex_` for.
    std::mutex mutex_;
    std::condition_variable changed_;
    std::list<std::weak_ptr<const Routine>> waiting_;  // An empty deque would hold memory at unloading.
    std::vector<std::unique_ptr<Thread>> threads_;
    size_t idleThreads_ = 0;
    size_t users_ = 0;
};

}  // namespace frisket::jit
