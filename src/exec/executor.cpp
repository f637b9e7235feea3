#include "exec/executor.h"

#include <algorithm>
#include <bit>
#include <utility>

#include "base/clock.h"
#include "base/error.h"
#include "base/settings.h"
#include "exec/command_list.h"
#include "render/observers/pass_inspection.h"

namespace frisket {

Executor::Executor(ThreadPool& threads, Monitor& monitor, BlockViews& blockViews)
    : threads_(threads), monitor_(monitor), blockViews_(blockViews), renderer_(threads) {
    if (settings().inspect.isOn()) watch_.emplace();
}

void Executor::run(const CommandList& commands) {
    BoundState* const callers = std::exchange(bound_, &boundStates_.emplace_back());
    commands.run(*this);
    boundStates_.pop_back();
    bound_ = callers;
}

void ExecuteSecondaryCommand::run(Executor& executor) const { executor.run(*commands); }

void Executor::beginPass(const PassDescription& pass) {
    finishWrites();
    renderer_.beginPass(pass, watch_ ? inspectPass(*watch_, pass) : nullptr);
    pass_ = &pass;
    subpass_ = 0;
}

void Executor::nextSubpass() {
    renderer_.nextSubpass();
    ++subpass_;
}

void Executor::flushPass() {
    if (pass_) renderer_.flush();
    finishWrites();
    afterFlush();
}

void Executor::endPass() {
    renderer_.endPass();
    if (pass_) BlockViews::noteAttachments(*pass_);
    finishWrites();
    pass_ = nullptr;
    afterFlush();
}

void Executor::draw(const DrawRange& range, bool isIndexed) {
    if (conditionFails_ || range.count == 0 || range.instanceCount == 0) return;
    if (!pass_) throw Error(VK_ERROR_DEVICE_LOST, "a draw was executed outside a render pass");
    if (renderer_.isFull()) flushPass();
    DrawCall call = bound_->prepareDraw(range, isIndexed, snapshots_);
    call.occlusion = occlusion_ ? &occlusion_->draws : nullptr;
    call.statistics = statistics_.counters();
    call.streams = streams_.snapshot();
    renderer_.draw(call);
}

void Executor::activateQuery(VkQueryType type, uint32_t stream, QuerySlot& slot, bool isActive) {
    switch (type) {
        case VK_QUERY_TYPE_OCCLUSION: occlusion_ = isActive ? &slot : nullptr; break;
        case VK_QUERY_TYPE_PIPELINE_STATISTICS: isActive ? statistics_.begin(slot) : statistics_.end(slot); break;
        default: streams_.activateQuery(type, stream, isActive ? &slot.draws : nullptr);
    }
}

void Executor::countComputeInvocations(uint64_t count) { statistics_.countComputeInvocations(count); }

void Executor::completeQuery(QueryResults& results, uint32_t index) {
    // Under multiview a query takes a slot for each view. The first may count for all of them, and does.
    const int slots = pass_ ? std::max(1, std::popcount(pass_->subpasses[subpass_].viewMask)) : 1;
    for (int i = 0; i < slots; ++i) {
        QuerySlot& slot = results[index + i];
        if (results.type() == VK_QUERY_TYPE_TIMESTAMP) writeTimestamp(slot);
        endedQueries_.push_back(&slot);
    }
    if (!pass_) publishQueries();
}

void Executor::writeTimestamp(QuerySlot& slot) {
    if (pass_) return renderer_.writeTimestamp(slot.timestampNs);
    slot.timestampNs = deviceTimeNs();
}

void Executor::afterFlush() {
    snapshots_.reset();
    for (BoundState& state : boundStates_) state.forgetSnapshots();
    statistics_.afterFlush();
    streams_.afterFlush();
    publishQueries();
}

void Executor::publishQueries() {
    if (endedQueries_.empty()) return;
    for (QuerySlot* slot : endedQueries_) slot->available.set();
    endedQueries_.clear();
    monitor_.notify();
}

void Executor::throwLost() { throw Error(VK_ERROR_DEVICE_LOST, "the queue stopped waiting"); }

}  // namespace frisket
