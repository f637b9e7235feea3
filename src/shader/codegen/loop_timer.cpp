#include "shader/codegen/loop_timer.h"

#include <chrono>

#include "base/error.h"
#include "base/log.h"
#include "base/settings.h"

namespace frisket {
namespace {

constexpr uint32_t kTicksBetweenChecks = 256;
constexpr uint64_t kNotStarted = 0;
constexpr uint64_t kOverdue = UINT64_MAX;

// Takes kNotStarted or its own last result. Once a shader is overdue, so is every other in the same job.
uint64_t checkTimeLimit(uint64_t start) noexcept {
    if (hasDeferredFailure()) return kOverdue;
    const uint64_t now = std::chrono::steady_clock::now().time_since_epoch() / std::chrono::milliseconds(1);
    if (start == kNotStarted) return now;
    if (now - start <= settings().timeLimitMilliseconds) return start;
    logMessage(LogLevel::Error, "a shader ran for longer than FRISKET_TIME_LIMIT_MS=%u",
               settings().timeLimitMilliseconds);
    deferFailure(VK_ERROR_DEVICE_LOST);
    return kOverdue;
}

const jit::HostFunction kCheckTimeLimit("checkTimeLimit", &checkTimeLimit);

}  // namespace

LoopTimer::LoopTimer() {
    if (settings().timeLimitMilliseconds == 0) return;
    state_.emplace(State{jit::Variable(jit::kU32), jit::Variable(jit::kU64), jit::newBlock()});
}

void LoopTimer::start() const {
    if (!state_) return;
    state_->ticksLeft.store(kTicksBetweenChecks);
    state_->start.store(kNotStarted);
}

void LoopTimer::tick() const {
    if (!state_) return;
    state_->ticksLeft.store(state_->ticksLeft.load() - 1);
    const auto check = [&] {
        state_->ticksLeft.store(kTicksBetweenChecks);
        state_->start.store(jit::call(kCheckTimeLimit, {state_->start.load()}));
        jit::ifThen(state_->start.load() == kOverdue, [&] { jit::branch(state_->end); });
    };
    jit::ifThen(state_->ticksLeft.load() == 0, check, jit::Likelihood::Unlikely);
}

void LoopTimer::finish() const {
    if (!state_) return;
    jit::branch(state_->end);
    jit::beginBlock(state_->end);
}

}  // namespace frisket
