#include "jit/compile_queue.h"

#include <algorithm>

#include "base/error.h"
#include "base/fork.h"
#include "base/settings.h"
#include "jit/compilation.h"

namespace frisket::jit {
namespace {

// Each thread keeps a compiler of some megabytes, and each waiting routine its LLVM code.
constexpr size_t kMaxCompileThreads = 16;
constexpr size_t kMaxWaitingRoutines = 64;

}  // namespace

CompileQueue& CompileQueue::instance() { return PerProcess<CompileQueue>::get(); }

void CompileQueue::addUser() {
    const std::scoped_lock lock(usersMutex_, mutex_);
    ++users_;
}

void CompileQueue::removeUser() {
    const std::lock_guard usersLock(usersMutex_);
    // Destroying these joins them, which must happen after `lock` is released.
    std::vector<std::unique_ptr<Thread>> joined;
    const std::lock_guard lock(mutex_);
    // After a fork, the parent's devices are no users here.
    if (users_ == 0 || --users_ > 0) return;
    joined.swap(threads_);
    waiting_.clear();
    changed_.notify_all();
}

void CompileQueue::push(const RoutinePtr& routine) {
    std::unique_lock lock(mutex_);
    if (users_ == 0) return;
    waiting_.push_back(routine);
    startThreadIfBusy();
    changed_.notify_one();
    if (waiting_.size() <= kMaxWaitingRoutines) return;
    // A program that makes pipelines faster than they compile has to help.
    const RoutinePtr oldest = waiting_.front().lock();
    waiting_.pop_front();
    lock.unlock();
    if (oldest) oldest->compilation_->compileIfUnclaimed();
}

void CompileQueue::startThreadIfBusy() {
    const size_t maxThreads = std::min<size_t>(settings().threads, kMaxCompileThreads);
    if (waiting_.size() <= idleThreads_ || threads_.size() >= maxThreads) return;
    threads_.reserve(maxThreads);
    try {
        threads_.push_back(std::make_unique<Thread>("frisket-compile", [this] { serve(); }));
    } catch (const Error& error) {
        logMessage(LogLevel::Warning, "%s; routines compile when they are first used", error.what());
    }
}

void CompileQueue::serve() {
    std::unique_lock lock(mutex_);
    while (true) {
        ++idleThreads_;
        changed_.wait(lock, [&] { return users_ == 0 || !waiting_.empty(); });
        --idleThreads_;
        if (users_ == 0) return;
        RoutinePtr routine = waiting_.front().lock();
        waiting_.pop_front();
        lock.unlock();
        ForkGuard::letForkPass();
        if (routine) routine->compilation_->compileIfUnclaimed();
        routine.reset();
        lock.lock();
    }
}

BackgroundCompilation::BackgroundCompilation() { CompileQueue::instance().addUser(); }
BackgroundCompilation::~BackgroundCompilation() { CompileQueue::instance().removeUser(); }

}  // namespace frisket::jit
