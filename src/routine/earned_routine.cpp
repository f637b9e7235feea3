#include "routine/earned_routine.h"

#include <exception>

#include "base/log.h"
#include "base/settings.h"

namespace frisket {
namespace {

bool isGranted() { return settings().widening == Widening::Always; }

}  // namespace

jit::RoutinePtr lookUpRoutine(Hash128 key, std::string_view name, OnMiss onMiss, FunctionRef<void()> generator) {
    return onMiss == OnMiss::Generate ? jit::RoutineCache::get(key, name, generator)
                                      : jit::RoutineCache::find(key, name);
}

void EarnedRoutine::allow(const jit::Routine& general, uint64_t price) {
    if (settings().widening == Widening::Off) return;
    general_ = &general;
    price_ = isGranted() ? 0 : price;
}

bool EarnedRoutine::isDue() const {
    if (!general_ || hasFailed_) return false;
    return isGranted() || (general_->isOptimized() && (!hasSearchedCaches_ || work_ >= price_));
}

void* EarnedRoutine::advance(Compile compile) {
    // Workers go on with the general routine while one of them generates this.
    const std::unique_lock lock = isGranted() ? std::unique_lock(mutex_) : std::unique_lock(mutex_, std::try_to_lock);
    if (!lock) return nullptr;
    try {
        if (!routine_ && !isGranted() && !hasSearchedCaches_.exchange(true)) {
            // An earlier run may have earned it, or an equal pipeline.
            const jit::RoutinePtr cached = compile(OnMiss::GiveUp);
            if (cached && cached->isOptimized()) routine_ = cached;
        }
        if (!routine_ && work_ >= price_) {
            routine_ = compile(OnMiss::Generate);
            if (!isGranted()) routine_->optimizeSoon();
        }
        if (!routine_ || !(isGranted() || routine_->isOptimized())) return nullptr;
        work_ = price_;
        return entry_ = reinterpret_cast<void*>(routine_->entry<void()>());
    } catch (const std::exception& error) {
        logMessage(LogLevel::Warning, "a busy shader keeps its general routine: %s", error.what());
        hasFailed_ = true;
        work_ = price_;
        return nullptr;
    }
}

}  // namespace frisket
