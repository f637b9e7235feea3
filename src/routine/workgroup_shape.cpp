#include "routine/workgroup_shape.h"

#include <algorithm>
#include <bit>

#include "base/bits.h"
#include "base/settings.h"
#include "jit/builder/ops.h"
#include "shader/codegen/scalar_values.h"
#include "shader/ir/subgroup_sharing.h"
#include "shader/program/program.h"
#include "shader/spirv/module.h"

namespace frisket {
namespace {

using ir::LanePattern;
using jit::U32s;
using jit::Value;

// As in a blur. Each iteration is one long chain of dependent instructions, from a coordinate to a weighted texel, and
// the CPU cannot look far enough ahead to overlap it with the next.
bool samplesInALoop(const ir::Body& body) {
    return std::ranges::any_of(body.blocks, [](const ir::Block& block) {
        return block.loop != ir::kNone &&
               std::ranges::any_of(block.nodes, [](const ir::Node& node) { return node.op == ir::Op::Image; });
    });
}

// Several registers of lanes are as many such chains side by side. Arrays in memory would take as much more cache.
bool gainsByMoreLanes(const ShaderProgram& program) {
    return !program.reflection().seesSubgroupSize && program.body().arrays.empty() && samplesInALoop(program.body());
}

// The most lanes, up to four registers, that a workgroup fills with none left over.
uint32_t widestLanes(const ShaderProgram& program) {
    uint32_t lanes = std::min(4 * program.lanes(), kMaxFragmentLanes);
    while (lanes > program.lanes() && countInvocations(program) % lanes != 0) lanes /= 2;
    return lanes;
}

uint32_t lanesOf(const ShaderProgram& program) {
    if (program.module().hasCooperativeMatrices) return program.subgroupSize();
    if (gainsByMoreLanes(program)) return widestLanes(program);
    const bool couldShare = program.reflection().seesSubgroupSize && program.lanes() > program.subgroupSize();
    return couldShare && ir::losesBySharingVectors(program.body()) ? program.subgroupSize() : program.lanes();
}

// The decoration may be on the variable, or on a member of its block.
bool hasVolatileVariable(const Module& module) {
    for (const auto& [id, variable] : module.variables) {
        if (module.decorations.find(id, spv::DecorationVolatile)) return true;
        const ShaderType* block = variable.type->element;
        while (block != nullptr && block->isArray()) block = block->element;
        for (uint32_t member = 0; block != nullptr && member < block->members.size(); ++member) {
            if (module.decorations.find(block->id, spv::DecorationVolatile, member)) return true;
        }
    }
    return false;
}

// A workgroup that waits in a loop for an earlier one would wait for ever if the two ran in step.
bool mayWaitForAnotherWorkgroup(const ShaderProgram& program) {
    bool loops = false, synchronizes = hasVolatileVariable(program.module());
    for (const ir::Block& block : program.body().blocks) {
        loops |= block.loop != ir::kNone;
        for (const ir::Node& node : block.nodes) synchronizes |= node.op == ir::Op::Atomic || node.op == ir::Op::Fence;
    }
    return loops && synchronizes;
}

bool workgroupsMayShareAVector(const ShaderProgram& program) {
    const Reflection& shader = program.reflection();
    return program.stage() == VK_SHADER_STAGE_COMPUTE_BIT && program.body().sharedBytes == 0 &&
           !shader.seesSubgroupSize && !program.module().hasCooperativeMatrices &&
           !shader.hasMode(spv::ExecutionModeDerivativeGroupLinearKHR) && !mayWaitForAnotherWorkgroup(program);
}

// One coordinate of the point with this index in a grid, where x runs fastest.
Value coordinateOf(Value index, const WorkgroupShape::Extent& grid, uint32_t axis) {
    if (grid[axis] == 1) return jit::zero(jit::kU32);
    for (uint32_t lower = 0; lower < axis; ++lower) index = index / grid[lower];
    return index % grid[axis];
}

}  // namespace

uint32_t countInvocations(const ShaderProgram& program) {
    const auto [width, height, depth] = program.reflection().workgroupSize;
    return width * height * depth;
}

WorkgroupShape::WorkgroupShape(const ShaderProgram& program)
    : size_(program.reflection().workgroupSize),
      lanes_(lanesOf(program)),
      hasQuads_(program.reflection().hasMode(spv::ExecutionModeDerivativeGroupQuadsKHR)) {
    if (hasQuads_) {
        if (size_[0] % 2 == 0 && size_[1] % 2 == 0) return;
        rejectShader("a workgroup whose derivatives use quads needs an even width and height");
    }
    if (invocations() < lanes_ && std::has_single_bit(invocations()) && workgroupsMayShareAVector(program)) {
        workgroupsInAVector_ = lanes_ / invocations();
        box_ = Extent{size_[0] * workgroupsInAVector_, size_[1], size_[2]};
        return;
    }
    box_ = findBoxInOrder();
    const bool seesOrder = program.reflection().seesSubgroupSize ||
                           program.reflection().hasMode(spv::ExecutionModeDerivativeGroupLinearKHR);
    const std::optional<Extent> otherBox = box_ || seesOrder ? std::nullopt : findCheapestBox();
    isInOrder_ = !otherBox;
    if (otherBox) box_ = otherBox;
}

// A box that holds the same invocations as filling the vectors in order would.
std::optional<WorkgroupShape::Extent> WorkgroupShape::findBoxInOrder() const {
    Extent box{1, 1, 1};
    uint32_t lanesLeft = lanes_, invocationsLeft = invocations();
    for (uint32_t axis = 0; lanesLeft > 1; ++axis) {
        const bool takesAllLanes = size_[axis] == invocationsLeft || size_[axis] % lanesLeft == 0;
        if (!takesAllLanes && !std::has_single_bit(size_[axis])) return std::nullopt;
        box[axis] = takesAllLanes ? lanesLeft : size_[axis];
        lanesLeft /= box[axis];
        invocationsLeft /= size_[axis];
    }
    return box;
}

// Each row of a box takes a load or store of its own.
std::optional<WorkgroupShape::Extent> WorkgroupShape::findCheapestBox() const {
    constexpr uint32_t kVectorCostInRows = 4;
    const uint32_t maxVectors = divideRoundingUp(invocations(), lanes_) * 3 / 2;
    std::optional<Extent> cheapest;
    uint32_t lowestCost = UINT32_MAX;
    for (uint32_t width = lanes_; width > 1; width /= 2) {
        for (uint32_t height = lanes_ / width; height > 0; height /= 2) {
            const Extent box{width, height, lanes_ / width / height};
            const uint32_t cost = countBoxes(box) * (kVectorCostInRows + lanes_ / width);
            if (countBoxes(box) > maxVectors || cost >= lowestCost) continue;
            cheapest = box;
            lowestCost = cost;
        }
    }
    return cheapest;
}

uint32_t WorkgroupShape::countBoxes(const Extent& box) const {
    uint32_t count = 1;
    for (uint32_t axis = 0; axis < box.size(); ++axis) count *= divideRoundingUp(size_[axis], box[axis]);
    return count;
}

uint32_t WorkgroupShape::vectors() const { return box_ ? countBoxes(*box_) : divideRoundingUp(invocations(), lanes_); }

U32s WorkgroupShape::laneInWorkgroup(U32s vector) const {
    return vector * lanes_ + jit::laneIndices(jit::kU32.withLanes(lanes_));
}

jit::Mask WorkgroupShape::mask(U32s vector) const {
    jit::Mask mask = jit::constant(jit::kBool.withLanes(lanes_), true);
    if (workgroupsInAVector_ > 1) return mask;
    if (!box_) return invocations() % lanes_ == 0 ? mask : laneInWorkgroup(vector) < invocations();
    for (uint32_t axis = 0; axis < size_.size(); ++axis) {
        if (size_[axis] % (*box_)[axis] != 0)
            mask &= spreadOverLanes(localId(vector, axis), localIdPattern(axis), lanes_) < size_[axis];
    }
    return mask;
}

Value WorkgroupShape::localId(U32s vector, uint32_t axis) const {
    if (!box_) return coordinateOf(hasQuads_ ? localIndex(vector) : laneInWorkgroup(vector), size_, axis);
    Extent boxes;
    for (uint32_t i = 0; i < boxes.size(); ++i) boxes[i] = divideRoundingUp(size_[i], (*box_)[i]);
    return coordinateOf(vector, boxes, axis) * (*box_)[axis];
}

LanePattern WorkgroupShape::localIdPattern(uint32_t axis) const {
    if (!box_) {
        if (size_[axis] == 1) return LanePattern::constant(0);
        // No row starts within a group of this many lanes.
        const uint32_t together = hasQuads_ ? 1 : 1U << std::countr_zero(size_[0]);
        return (LanePattern() + LanePattern::counting(axis == 0 ? together : 1)).forgetting(~(together - 1));
    }
    const uint32_t side = workgroupsInAVector_ > 1 ? size_[axis] : (*box_)[axis];
    uint32_t repeats = 1;
    for (uint32_t lower = 0; lower < axis; ++lower) repeats *= (*box_)[lower];
    return LanePattern::multipleOf(size_[axis] <= side ? 0 : side) + LanePattern::counting(side, repeats);
}

Value WorkgroupShape::localIndex(U32s vector) const {
    if (isInOrder_) return vector * lanes_;
    if (box_) return (localId(vector, 2) * size_[1] + localId(vector, 1)) * size_[0] + localId(vector, 0);
    const U32s lane = laneInWorkgroup(vector);
    const uint32_t width = size_[0];
    const U32s quad = lane / 4;
    const U32s x = quad % (width / 2) * 2 + lane % 2;
    const U32s row = quad / (width / 2) * 2 + lane / 2 % 2;
    return row * width + x;
}

LanePattern WorkgroupShape::localIndexPattern() const {
    if (isInOrder_) return LanePattern::multipleOf(vectors() == 1 ? 0 : lanes_) + LanePattern::counting(lanes_);
    const LanePattern row = localIdPattern(2) * LanePattern::constant(size_[1]) + localIdPattern(1);
    return row * LanePattern::constant(size_[0]) + localIdPattern(0);
}

}  // namespace frisket
