// Generation: loads, stores and atomics. Those of several nodes share the address of the first (ir/neighbours.h).
#include "shader/codegen/atomics.h"
#include "shader/codegen/generator.h"
#include "shader/codegen/unbound_writes.h"
#include "shader/codegen/workgroup.h"
#include "shader/matrix/transfer.h"

namespace frisket {

MemoryAccess Generator::describeAccess(const ir::Node& node, jit::Mask mask) {
    return {.space = node.space,
            .base = values_->base(node.inputs[0]),
            .basePattern = values_->pattern(node.inputs[0]),
            .offset = values_->base(node.inputs[1]),
            .offsetPattern = values_->pattern(node.inputs[1]),
            .limit = values_->get(node.inputs[2]),
            .mask = mask,
            .isRobust = invocation_.layout.robustBufferAccess,
            .sharedBytes = body_.sharedBytes};
}

jit::Mask Generator::conditionOf(const ir::Node& node) {
    return node.isConditional ? jit::Mask(values_->get(node.inputs.back())) : jit::Mask(true);
}

MemoryAccess Generator::describeWrite(const ir::Node& node, jit::Mask condition) {
    const MemoryAccess access = describeAccess(node, values_->mask() & live() & condition);
    if (node.space == ir::Space::Shared) workgroup_->shared.noteWrite(access);
    return access;
}

Components Generator::writtenValues(const ir::Node& node) {
    Components values = inputs(node, ir::kAddressInputs);
    if (node.isConditional) values.pop_back();
    return values;
}

void Generator::emitLoads(std::span<const ir::Node* const> nodes, std::span<const uint32_t> offsets) {
    std::vector<jit::Type> types;
    types.reserve(offsets.size());
    for (const ir::Node* node : nodes) {
        for (const ir::ScalarInfo& info : std::span(body_.scalars).subspan(node->firstResult, node->resultCount))
            types.push_back(info.isUsed ? info.type : jit::kVoid);
    }
    const Components values = loadComponents(describeAccess(*nodes[0], values_->mask()), offsets, types);
    std::span<const jit::Value> rest = values;
    for (const ir::Node* node : nodes) {
        setResults(*node, rest);
        rest = rest.subspan(node->resultCount);
    }
}

void Generator::emitStores(std::span<const ir::Node* const> nodes, std::span<const uint32_t> offsets) {
    Components values;
    for (const ir::Node* node : nodes) {
        for (const jit::Value& value : writtenValues(*node)) values.push_back(value);
    }
    // A branch on a uniform condition leaves the mask as it is, which is often known to be full.
    const jit::Mask condition = conditionOf(*nodes[0]);
    const auto storeWhere = [&](jit::Mask lanes) {
        const MemoryAccess access = describeWrite(*nodes[0], lanes);
        storeComponents(access, offsets, values);
        undoUnboundStores(invocation_, access, offsets, values);
    };
    if (!condition.isScalar()) return storeWhere(condition);
    jit::ifThen(condition, [&] { storeWhere(true); }, jit::Likelihood::Likely);
}

jit::Value Generator::emitAtomicNode(const ir::Node& node) {
    const bool onlyReads = node.instruction->opcode == spv::OpAtomicLoad;
    MemoryAccess access = onlyReads ? describeAccess(node, values_->mask()) : describeWrite(node, conditionOf(node));
    if (!onlyReads) access.mask = boundLanesOfAtomic(invocation_, access, node.offsets);
    return emitAtomic(body_, node, access, writtenValues(node), workgroup_);
}

Components Generator::emitMatrixNode(const ir::Node& node) {
    Components operands = inputs(node);
    const jit::Value lane = jit::firstTrue(values_->mask());
    const auto agreed = [&](size_t index) { return jit::extract(operands[index], lane); };
    const bool isPhysical = node.space == ir::Space::Physical;
    matrix::Place place{isPhysical ? jit::bitcast(agreed(0), jit::kPointer) : agreed(0), agreed(1), agreed(3),
                        node.isColumnMajor};
    if (!isPhysical) place.limitBytes = agreed(2);
    const ShaderType& type = *node.matrix;
    if (node.op == ir::Op::LoadMatrix)
        return matrix::regroup(matrix::loadRows(place, resultType(node), type.rows, type.columns), lanes_);
    const std::span components = std::span(operands).subspan(ir::kAddressInputs + 1);
    for (jit::Value& component : components) component = jit::broadcast(component, lanes_);
    matrix::storeRows(place, matrix::regroup(components, type.columns));

    // To sparse buffers this is a store with a lane for each line, which reaches from its first element to its last.
    const uint32_t lineCount = node.isColumnMajor ? type.columns : type.rows;
    const MemoryAccess lines{.space = node.space,
                             .base = agreed(0),
                             .offset = agreed(1) + agreed(3) * jit::laneIndices(jit::kI32.withLanes(lineCount)),
                             .offsetPattern = ir::LanePattern::varying(),
                             .limit = agreed(2),
                             .mask = jit::constant(jit::kBool.withLanes(lineCount), true)};
    const uint32_t lastBytes = (type.rows * type.columns / lineCount - 1) * type.bits / 8;
    undoUnboundStores(invocation_, lines, std::array{0U, lastBytes}, components.first(2));
    return {};
}

}  // namespace frisket
