// Generation: inputs, outputs and the other nodes that go through the ShaderIo.
#include "shader/codegen/generator.h"
#include "shader/codegen/workgroup.h"
#include "shader/spirv/opcodes.h"

namespace frisket {
namespace {

using ir::Op;
using jit::Value;

// The first word of a subgroup mask: no subgroup needs a second.
uint32_t subgroupMask(spv::BuiltIn builtIn, uint32_t invocation, uint32_t subgroupSize) {
    const uint32_t all = (1U << subgroupSize) - 1;
    const uint32_t own = 1U << invocation;
    const uint32_t lower = own - 1;
    switch (builtIn) {
        case spv::BuiltInSubgroupEqMask: return own;
        case spv::BuiltInSubgroupGeMask: return all & ~lower;
        case spv::BuiltInSubgroupGtMask: return all & ~(lower | own);
        case spv::BuiltInSubgroupLeMask: return lower | own;
        default: return lower;
    }
}

Value subgroupBuiltIn(const ShaderInvocation& invocation, spv::BuiltIn builtIn, uint32_t element,
                      ir::LanePattern& pattern) {
    const jit::Type vector = jit::kU32.withLanes(invocation.mask.lanes());
    const uint32_t size = invocation.program.subgroupSize();
    if (builtIn == spv::BuiltInSubgroupSize) return size;
    if (builtIn == spv::BuiltInSubgroupLocalInvocationId) {
        pattern = ir::LanePattern::counting(size);
        return 0;
    }
    if (element != 0) return 0;
    return jit::makeVector(vector, [&](unsigned lane) { return subgroupMask(builtIn, lane % size, size); });
}

Value readBuiltIn(const ShaderInvocation& invocation, spv::BuiltIn builtIn, uint32_t element,
                  ir::LanePattern& pattern) {
    if (builtIn == spv::BuiltInDeviceIndex) return 0;
    if (isSubgroupBuiltIn(builtIn)) return subgroupBuiltIn(invocation, builtIn, element, pattern);
    pattern = invocation.io.lanePattern(builtIn, element);
    return invocation.io.builtIn(builtIn, element);
}

InterpolationPoint interpolationPoint(const Components& operands) {
    if (operands.empty()) return {};
    if (operands.size() == 1) return {.kind = InterpolationPoint::Kind::Sample, .sample = operands[0]};
    return {.kind = InterpolationPoint::Kind::Offset, .offsetX = operands[0], .offsetY = operands[1]};
}

}  // namespace

Components Generator::emitPrologueNode(const ir::Node& node, ir::LanePattern& pattern) {
    switch (node.op) {
        case Op::Input: return {invocation_.io.input(node.slot)};
        case Op::BuiltIn: {
            const Value value = readBuiltIn(invocation_, node.builtIn, node.element, pattern);
            return {resultType(node).isBool() == value.type().isBool() ? value : jit::convert(value, resultType(node))};
        }
        case Op::PushConstants: return {JIT_FIELD(invocation_.resources, Resources, pushConstants)};
        case Op::SharedMemory: return {workgroup_->shared.start() + node.sharedOffsetBytes};
        case Op::ShaderRecord: return {invocation_.io.shaderRecord()};
        case Op::TaskPayload: return {invocation_.io.taskPayload()};
        case Op::Table: return {jit::constantTable(body_.tables[node.table])};
        default: return emitBinding(node, jit::zero(jit::kI32), invocation_.mask);
    }
}

Components Generator::emitIoNode(const ir::Node& node) {
    ShaderIo& io = invocation_.io;
    const Components operands = inputs(node);
    switch (node.op) {
        case Op::Input: return {io.vertexInput(node.slot, operands[0])};
        case Op::BuiltIn: return {io.vertexBuiltIn(node.builtIn, node.element, operands[0])};
        case Op::Interpolate: return {io.interpolate(node.slot, interpolationPoint(operands))};
        case Op::ReadAttachment: {
            const std::optional<Value> sample = operands.empty() ? std::nullopt : std::optional(operands[0]);
            const std::array<Value, 4> texel =
                io.inputAttachment(node.attachment, resultType(node).isInteger(), sample);
            return {texel.begin(), texel.end()};
        }
        case Op::RayCall: {
            RayCall call{node.instruction->opcode, operands, values_->mask()};
            if (node.array != ir::kNone) {
                call.payload = arrays_.at(node.array).start();
                call.payloadBytes = arrays_.at(node.array).sizeBytes();
            }
            return io.rayCall(call);
        }
        case Op::IsHelper: return {~live()};
        case Op::Discard: live_->store(live() & ~values_->mask()); break;
        case Op::EmitVertex: io.emitVertex(collectOutputs(operands), values_->mask(), node.stream); break;
        case Op::EndPrimitive: io.endPrimitive(values_->mask(), node.stream); break;
        default:
            for (size_t i = 0; i < outputs_.size(); ++i) outputs_[i].store(operands[i]);
    }
    return {};
}

ShaderOutputs Generator::collectOutputs(const Components& values) const {
    ShaderOutputs outputs{.live = live_ ? live_->load() : invocation_.mask};
    for (size_t i = 0; i < values.size(); ++i) {
        const ir::InterfaceWord& word = body_.outputs[i];
        const Value value = jit::broadcast(values[i], lanes_);
        if (word.builtIn == spv::BuiltInMax) {
            outputs.words.push_back({word.slot, value});
        } else {
            outputs.builtIns.push_back({word.builtIn, word.element, value});
        }
    }
    return outputs;
}

}  // namespace frisket
