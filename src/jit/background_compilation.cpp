// The BackgroundCompilation of jit/routine.h.
#include <mutex>

#include "base/fork.h"
#include "jit/cache/stored_images.h"
#include "jit/optimizer_queue.h"
#include "jit/routine.h"

namespace frisket::jit {
namespace {

struct BackgroundUsers {
    std::mutex mutex;  // held while the threads are joined
    size_t count = 0;
};

}  // namespace

BackgroundCompilation::BackgroundCompilation() {
    BackgroundUsers& users = PerProcess<BackgroundUsers>::get();
    const std::lock_guard lock(users.mutex);
    if (users.count++ > 0) return;
    ImageWriter::instance().start();
    OptimizerQueue::instance().start();
}

BackgroundCompilation::~BackgroundCompilation() {
    BackgroundUsers& users = PerProcess<BackgroundUsers>::get();
    const std::lock_guard lock(users.mutex);
    // After a fork, the parent's devices are no users here.
    if (users.count == 0 || --users.count > 0) return;
    OptimizerQueue::instance().stop();
    ImageWriter::instance().stop();
}

}  // namespace frisket::jit
