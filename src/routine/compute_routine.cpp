#include "routine/compute_routine.h"

#include <algorithm>

#include "base/bits.h"
#include "base/error.h"
#include "base/thread_pool.h"
#include "jit/routine.h"
#include "shader/codegen/workgroup.h"
#include "shader/ir/subgroup_sharing.h"
#include "shader/spirv/instruction.h"

namespace frisket {
namespace {

using jit::U32s;
using jit::Value;

// Runs `count` workgroups along x. The coordinates do not include the dispatch's base.
using RunWorkgroups = void(const Resources*, const Dispatch*, uint32_t x, uint32_t y, uint32_t z, uint32_t count);

// Batches are small enough that workers finish together, and large enough that handing them out costs nothing.
constexpr uint64_t kBatchesPerWorker = 64;
constexpr uint64_t kMinBatchInvocations = 256;

uint32_t lanesOf(const ShaderProgram& program) {
    const bool couldShare = program.reflection().seesSubgroupSize && program.lanes() > program.subgroupSize();
    return couldShare && ir::losesBySharingVectors(program.body()) ? program.subgroupSize() : program.lanes();
}

uint32_t countInvocations(const std::array<uint32_t, 3>& size) { return size[0] * size[1] * size[2]; }

// A workgroup's invocations fill one vector after another, in the order of LocalInvocationIndex unless they form quads.
struct WorkgroupShape {
    explicit WorkgroupShape(const ShaderProgram& program)
        : size(program.reflection().workgroupSize),
          lanes(lanesOf(program)),
          subgroupSize(program.subgroupSize()),
          hasQuads(program.reflection().hasMode(spv::ExecutionModeDerivativeGroupQuadsKHR)) {
        if (hasQuads && (size[0] % 2 != 0 || size[1] % 2 != 0)) {
            rejectShader("a workgroup whose derivatives use quads needs an even width and height");
        }
    }

    uint32_t invocations() const { return countInvocations(size); }
    uint32_t vectors() const { return divideRoundingUp(invocations(), lanes); }
    // Then x rises by one from lane to lane, and y and z are uniform.
    bool keepsVectorsInRows() const { return !hasQuads && (size[0] % lanes == 0 || size[0] == invocations()); }

    std::array<uint32_t, 3> size;
    uint32_t lanes;
    uint32_t subgroupSize;
    // Every four lanes are a 2x2 quad, as in a fragment shader. A workgroup that is four wide has these lanes:
    //
    //     0 1 4 5
    //     2 3 6 7
    bool hasQuads;
};

class ComputeIo final : public ShaderIo {
public:
    ComputeIo(const WorkgroupShape& shape, jit::Pointer dispatch, const std::array<Value, 3>& group, U32s vector)
        : shape_(shape), dispatch_(dispatch), group_(group), firstLane_(vector * shape.lanes) {}

    Value builtIn(spv::BuiltIn builtIn, uint32_t element) override {
        const uint32_t axis = element % 3;
        switch (builtIn) {
            case spv::BuiltInNumWorkgroups: return dispatchField(offsetof(Dispatch, groupCount), axis);
            case spv::BuiltInWorkgroupId: return groupId(axis);
            case spv::BuiltInWorkgroupSize: return shape_.size[axis];
            case spv::BuiltInLocalInvocationId: return localId(axis);
            case spv::BuiltInGlobalInvocationId: return groupId(axis) * shape_.size[axis] + localId(axis);
            case spv::BuiltInLocalInvocationIndex: return shape_.hasQuads ? localIndex() : Value(firstLane_);
            case spv::BuiltInNumSubgroups: return divideRoundingUp(shape_.invocations(), shape_.subgroupSize);
            case spv::BuiltInSubgroupId:
                return (shape_.lanes == shape_.subgroupSize ? firstLane_ : laneInWorkgroup()) / shape_.subgroupSize;
            default: rejectShader(formatText("a compute shader has no built-in %u", builtIn));
        }
    }

    int32_t laneStride(spv::BuiltIn builtIn, uint32_t element) const override {
        const bool isId = builtIn == spv::BuiltInLocalInvocationId || builtIn == spv::BuiltInGlobalInvocationId;
        if (builtIn == spv::BuiltInLocalInvocationIndex) return shape_.hasQuads ? 0 : 1;
        return isId && element == 0 && shape_.keepsVectorsInRows() ? 1 : 0;
    }

private:
    Value dispatchField(size_t offsetBytes, uint32_t axis) const {
        return jit::loadInvariant(jit::kU32, dispatch_ + (offsetBytes + axis * sizeof(uint32_t)));
    }

    Value groupId(uint32_t axis) const { return group_[axis] + dispatchField(offsetof(Dispatch, baseGroup), axis); }

    U32s laneInWorkgroup() const { return firstLane_ + jit::laneIndices(jit::kU32.withLanes(shape_.lanes)); }

    Value localIndex() const {
        const U32s lane = laneInWorkgroup();
        if (!shape_.hasQuads) return lane;
        const uint32_t width = shape_.size[0];
        const U32s quad = lane / 4;
        const U32s x = quad % (width / 2) * 2 + lane % 2;
        const U32s row = quad / (width / 2) * 2 + lane / 2 % 2;
        return row * width + x;
    }

    Value localId(uint32_t axis) const {
        if (shape_.size[axis] == 1) return jit::zero(jit::kU32);
        Value index = shape_.keepsVectorsInRows() ? Value(firstLane_) : localIndex();
        for (uint32_t lower = 0; lower < axis; ++lower) index = index / shape_.size[lower];
        return index % shape_.size[axis];
    }

    const WorkgroupShape& shape_;
    jit::Pointer dispatch_;
    std::array<Value, 3> group_;
    U32s firstLane_;  // The number of lanes in the workgroup's earlier vectors.
};

class ComputeGenerator {
public:
    ComputeGenerator(const ShaderProgram& program, const ResourceLayout& layout)
        : program_(program),
          layout_(layout),
          shape_(program),
          function_(jit::signatureOf<RunWorkgroups>()),
          shared_(program) {}

    void generate() {
        const Value firstX = function_.argument(2);
        jit::forRange(firstX, firstX + function_.argument(5), [&](Value x) {
            group_ = {x, function_.argument(3), function_.argument(4)};
            shared_.clear();
            forEachVector(program_, shared_, shape_.vectors(),
                          [&](const Workgroup& workgroup) { runVector(workgroup); });
        });
    }

private:
    void runVector(const Workgroup& workgroup) {
        const U32s vector = workgroup.vector;
        Value mask = jit::constant(jit::kBool.withLanes(shape_.lanes), true);
        if (shape_.invocations() % shape_.lanes != 0) {
            mask = vector * shape_.lanes + jit::laneIndices(jit::kU32.withLanes(shape_.lanes)) < shape_.invocations();
        }
        ComputeIo io(shape_, function_.argument(1), group_, vector);
        emitWorkgroupShader({program_, layout_, io, function_.argument(0), mask}, workgroup);
    }

    const ShaderProgram& program_;
    const ResourceLayout& layout_;
    WorkgroupShape shape_;
    jit::Function function_;
    WorkgroupMemory shared_;
    std::array<Value, 3> group_;
};

}  // namespace

ComputeRoutine::ComputeRoutine(const ShaderProgram& program, const ResourceLayout& layout)
    : invocationsPerWorkgroup_(countInvocations(program.reflection().workgroupSize)),
      subgroupSize_(program.subgroupSize()) {
    routine_ = jit::RoutineCache::get(program.hashWith(layout), "compute",
                                      [&] { ComputeGenerator(program, layout).generate(); });
}

void ComputeRoutine::dispatch(ThreadPool& pool, const Resources& resources, const Dispatch& dispatch) const {
    const uint64_t width = dispatch.groupCount[0];
    const uint64_t height = dispatch.groupCount[1];
    const uint64_t groupCount = width * height * dispatch.groupCount[2];
    if (groupCount == 0) return;
    RunWorkgroups* const run = routine_->entry<RunWorkgroups>();
    const uint64_t batchGroups = std::max(divideRoundingUp(groupCount, pool.workerCount() * kBatchesPerWorker),
                                          kMinBatchInvocations / invocationsPerWorkgroup_);
    pool.parallelFor(static_cast<uint32_t>(divideRoundingUp(groupCount, batchGroups)), [&](uint32_t batch, uint32_t) {
        const uint64_t end = std::min((batch + 1) * batchGroups, groupCount);
        for (uint64_t group = batch * batchGroups; group < end;) {
            const uint64_t row = group / width;
            const uint64_t count = std::min(end, (row + 1) * width) - group;
            run(&resources, &dispatch, group % width, row % height, row / height, count);
            throwDeferredFailure();
            group += count;
        }
    });
}

}  // namespace frisket
