#include "exec/executor.h"

#include <algorithm>
#include <bit>
#include <utility>

#include "base/clock.h"
#include "base/error.h"
#include "base/jobs/job_trace.h"
#include "base/jobs/thread_pool.h"
#include "base/settings.h"
#include "exec/command_list.h"
#include "render/observers/pass_inspection.h"

namespace frisket {

Executor::Executor(ThreadPool& threads, Monitor& monitor, BlockViews& blockViews, SparseSpace& sparse)
    : jobs_(threads),
      isObserved_(settings().inspect.isOn() || threads.trace() || jobs_.shuffles()),
      monitor_(monitor),
      blockViews_(blockViews),
      sparse_(sparse),
      renderer_(jobs_) {
    if (!settings().inspect.isOn()) return;
    watch_.emplace();
    jobs_.keepInOrder();
}

void Executor::finishWriters(const std::byte* address, size_t sizeBytes) { jobs_.finishWriters(address, sizeBytes); }

void Executor::noteAttachmentWrites() {
    if (!pass_) return;
    if (!blockViews_.isEmpty()) {
        finishJobs();
        BlockViews::noteAttachments(*pass_);
    }
    if (!sparse_.isInUse()) return;
    const auto [corner, extent] = pass_->renderArea;
    const VkOffset3D farCorner{corner.x + static_cast<int32_t>(extent.width),
                               corner.y + static_cast<int32_t>(extent.height), INT32_MAX};
    for (const PassAttachment& attachment : pass_->attachments) {
        for (const Surface* surface : {&attachment.surface, &attachment.stencil})
            noteWrite(writtenBytesOf(*surface, {corner.x, corner.y, 0}, farCorner));
    }
}

// Footprints are addresses, and do not show that two sparse resources share memory. The program must put a barrier
// between such accesses, so here it really waits.
void Executor::finishSparseWrites() {
    finishJobs();
    sparse_.finishWrites(sparseWrites_);
    sparseWrites_.clear();
}

void Executor::run(const CommandList& commands) {
    BoundState* const callers = std::exchange(bound_, &boundStates_.emplace_back());
    if (sparse_.hasUnboundBuffers()) bound_->noteUnboundBuffers();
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
    // A subpass dependency is a barrier too. Only `finishWrites` takes a write to an alias or to a decoded copy.
    if (sparse_.isInUse() || !blockViews_.isEmpty()) flushPass();
}

void Executor::flushPass() {
    if (pass_) renderer_.flush();
    noteAttachmentWrites();
    finishWrites();
    afterFlush();
}

void Executor::endPass() {
    renderer_.endPass();
    noteAttachmentWrites();
    finishWrites();
    pass_ = nullptr;
    afterFlush();
}

void Executor::draw(const DrawRange& range, bool isIndexed) {
    if (conditionFails_ || range.count == 0 || range.instanceCount == 0) return;
    if (!pass_) throw Error(VK_ERROR_DEVICE_LOST, "a draw was executed outside a render pass");
    if (renderer_.isFull()) flushPass();
    DrawCall call = bound_->prepareDraw(range, isIndexed, renderer_.snapshots());
    call.occlusion = occlusion_ ? &occlusion_->draws : nullptr;
    call.statistics = statistics_.counters();
    call.streams = streams_.snapshot();
    renderer_.draw(call);
}

void Executor::activateQuery(VkQueryType type, uint32_t stream, QuerySlot& slot, bool isActive) {
    switch (type) {
        case VK_QUERY_TYPE_OCCLUSION: occlusion_ = isActive ? &slot : nullptr; break;
        case VK_QUERY_TYPE_PIPELINE_STATISTICS:
            if (isActive) {
                statistics_.begin(slot);
            } else {
                statistics_.end(slot);
            }
            break;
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
    finishJobs();
    slot.timestampNs = deviceTimeNs();
}

void Executor::afterFlush() {
    for (BoundState& state : boundStates_) state.forgetSnapshots();
    if (statistics_.hasSharedCounters()) finishJobs();
    statistics_.afterFlush();
    streams_.afterFlush();
    publishQueries();
}

void Executor::publishQueries() {
    if (endedQueries_.empty()) return;
    finishJobs();
    for (QuerySlot* slot : endedQueries_) slot->available.set();
    endedQueries_.clear();
    monitor_.notify();
}

void Executor::beginLabel(std::string_view text) {
    // A program may begin labels and never end them.
    constexpr size_t kMaxLabels = 64;
    if (labels_.size() == kMaxLabels) labels_.pop_front();
    jobs_.setLabel(labels_.emplace_back(text));
}

void Executor::endLabel() {
    if (!labels_.empty()) labels_.pop_back();
    jobs_.setLabel(labels_.empty() ? "" : labels_.back());
}

void Executor::waitUntil(FunctionRef<bool()> condition) {
    // What is waited for may hang on one of this queue's own jobs.
    while (!condition() && !jobs_.isIdle()) jobs_.finishOldest();
    // One that has failed will never signal, and this throws its exception.
    if (jobs_.isIdle()) finishJobs();
    const TraceSlice slice(jobs_.threads().trace(), TraceSlice::Kind::Idle, "blocked");
    // If jobs are left, the condition holds already. The queue must not count as resting while they run.
    if (!jobs_.isIdle()) return;
    monitor_.noteQueueRests();
    const VkResult result = monitor_.wait(kWaitForever, condition);
    monitor_.noteQueueWorks();
    if (result != VK_SUCCESS || monitor_.hasFailed()) throw Error(VK_ERROR_DEVICE_LOST, "the queue stopped waiting");
}

}  // namespace frisket
