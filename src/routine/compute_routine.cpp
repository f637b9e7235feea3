#include "routine/compute_routine.h"

#include <algorithm>

#include "base/bits.h"
#include "base/error.h"
#include "base/jobs/contended_loop.h"
#include "base/jobs/loop_in_shares.h"
#include "base/jobs/thread_pool.h"
#include "base/jobs/workers.h"
#include "jit/routine.h"
#include "routine/workgroup_inputs.h"
#include "shader/codegen/deferred_atomics.h"
#include "shader/codegen/scalar_values.h"
#include "shader/codegen/workgroup.h"

namespace frisket {
namespace {

using jit::Value;

// Runs `count` workgroups along x. The coordinates do not include the dispatch's base.
using RunWorkgroups = void(const Resources*, const Dispatch*, uint32_t x, uint32_t y, uint32_t z, uint32_t count);

// Batches are small enough that workers finish together, and large enough that handing them out costs nothing.
constexpr uint64_t kBatchesPerWorker = 64;
constexpr uint64_t kMinBatchInvocations = 256;
// For a dispatch that is expected to be over before another thread could join it.
constexpr uint64_t kMinBriefBatchInvocations = 2048;

class ComputeGenerator {
public:
    ComputeGenerator(const ShaderProgram& program, const ResourceLayout& layout, MemorySharing sharing)
        : program_(program),
          layout_(layout),
          sharing_(sharing),
          shape_(program),
          function_(jit::signatureOf<RunWorkgroups>()),
          shared_(program, shape_.lanes()),
          deferredAtomics_(DeferredAtomics::plan(program.body())) {}

    void generate() {
        const Value firstX = function_.argument(2);
        endX_ = firstX + function_.argument(5);
        jit::forRange(firstX, endX_, shape_.workgroupsInAVector(), [&](Value x) {
            group_ = {x, function_.argument(3), function_.argument(4)};
            shared_.clear();
            forEachVector(program_, shared_, shape_.vectors(),
                          [&](const Workgroup& workgroup) { runVector(workgroup); });
        });
        if (deferredAtomics_) deferredAtomics_->flush();
    }

private:
    void runVector(Workgroup workgroup) {
        if (deferredAtomics_) workgroup.deferredAtomics = &*deferredAtomics_;
        if (sharing_.canSkipLocks()) workgroup.ownsMemory = JIT_FIELD(function_.argument(1), Dispatch, ownsMemory);
        WorkgroupInputs io(shape_, program_.subgroupSize(), function_.argument(1), group_, workgroup.vector);
        jit::Mask mask = shape_.mask(workgroup.vector);
        if (shape_.workgroupsInAVector() > 1)
            mask &= jit::U32s(spreadOverLanes(group_[0], shape_.workgroupPattern(), shape_.lanes())) < jit::U32s(endX_);
        emitWorkgroupShader({program_, layout_, io, function_.argument(0), mask}, workgroup);
    }

    const ShaderProgram& program_;
    const ResourceLayout& layout_;
    MemorySharing sharing_;
    WorkgroupShape shape_;
    jit::Function function_;
    WorkgroupMemory shared_;
    std::optional<DeferredAtomics> deferredAtomics_;
    std::array<Value, 3> group_;  // Lane 0's.
    Value endX_;
};

}  // namespace

ComputeRoutine::ComputeRoutine(const ShaderProgram& program, const ResourceLayout& layout)
    : resourceUse_({&program}, layout),
      invocationsPerWorkgroup_(countInvocations(program)),
      subgroupSize_(program.subgroupSize()),
      sharing_(MemorySharing::of(program.body())) {
    routine_ = jit::RoutineCache::get(program.hashWith(layout), "compute",
                                      [&] { ComputeGenerator(program, layout, sharing_).generate(); });
}

void ComputeRoutine::dispatch(ThreadPool& pool, const Resources& resources, const Dispatch& dispatch) const {
    const uint64_t width = dispatch.groupCount[0];
    const uint64_t height = dispatch.groupCount[1];
    const uint64_t groupCount = width * height * dispatch.groupCount[2];
    if (groupCount == 0) return;
    RunWorkgroups* const run = routine_->entry<RunWorkgroups>();
    const uint64_t minInvocations = pool.workers().context().isBrief ? kMinBriefBatchInvocations : kMinBatchInvocations;
    const uint64_t batchGroups = std::max(divideRoundingUp(groupCount, pool.workerCount() * kBatchesPerWorker),
                                          minInvocations / invocationsPerWorkgroup_);
    const auto batchCount = static_cast<uint32_t>(divideRoundingUp(groupCount, batchGroups));
    const auto runBatch = [&](uint32_t batch, const Dispatch& ofBatch) {
        const uint64_t end = std::min((batch + 1) * batchGroups, groupCount);
        for (uint64_t group = batch * batchGroups; group < end;) {
            const uint64_t row = group / width;
            const uint64_t count = std::min(end, (row + 1) * width) - group;
            run(&resources, &ofBatch, group % width, row % height, row / height, count);
            throwDeferredFailure();
            group += count;
        }
    };
    if (sharing_.contends) {
        parallelForUnlessContended(pool, batchCount, [&](uint32_t batch, bool isAlone) {
            if (!isAlone || !sharing_.canSkipLocks()) return runBatch(batch, dispatch);
            const QueueCensus::SoleUse soleUse(pool.workers().queues());
            runBatch(batch, {dispatch.baseGroup, dispatch.groupCount, soleUse.isGranted()});
        });
    } else if (sharing_.mayWait) {
        // A workgroup that waits for an earlier one needs that to have begun.
        pool.parallelFor(batchCount, [&](uint32_t batch, uint32_t) { runBatch(batch, dispatch); });
    } else {
        parallelForInShares(pool, batchCount, [&](uint32_t batch, uint32_t) { runBatch(batch, dispatch); });
    }
}

}  // namespace frisket
