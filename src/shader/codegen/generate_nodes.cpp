// Generation: the nodes that compute, or touch memory.
#include "shader/codegen/atomics.h"
#include "shader/codegen/bindings.h"
#include "shader/codegen/generator.h"
#include "shader/codegen/workgroup.h"
#include "shader/spirv/opcodes.h"

namespace frisket {
namespace {

using ir::Op;
using jit::Value;

Components reinterpret(const Components& parts, jit::Type type, uint32_t resultCount) {
    if (parts.size() == 2) {
        const auto widen = [](Value word) { return jit::convert(reinterpretAs(word, jit::kU32), jit::kU64); };
        return {reinterpretAs(widen(parts[0]) | widen(parts[1]) << 32, type)};
    }
    if (resultCount == 1) return {reinterpretAs(parts[0], type)};
    const Value wide = reinterpretAs(parts[0], jit::kU64);
    return {jit::convert(wide, type), jit::convert(wide >> 32, type)};
}

}  // namespace

void Generator::emitNode(const ir::Node& node) {
    const Components results = computeNode(node);
    for (uint32_t i = 0; i < node.resultCount; ++i) {
        if (!results[i].isValid()) continue;
        Value result = reinterpretAs(results[i], resultType(node, i));
        const ir::Scalar scalar = node.firstResult + i;
        if (divergence_->stride(scalar) && !result.isScalar())
            result = jit::extract(result, jit::firstTrue(values_->mask()));
        values_->set(scalar, result);
    }
}

Components Generator::inputs(const ir::Node& node, size_t first) {
    Components values;
    values.reserve(node.inputs.size() - first);
    for (const ir::Scalar scalar : std::span(node.inputs).subspan(first)) values.push_back(values_->get(scalar));
    return values;
}

Components Generator::computeNode(const ir::Node& node) {
    const auto input = [&](size_t index) { return values_->get(node.inputs[index]); };
    switch (node.op) {
        case Op::Value:
        case Op::Image:
        case Op::TexelPointer: return emitInstruction(node);
        case Op::Select: {
            const Components operands = inputs(node);
            return {jit::select(operands[0], operands[1], operands[2])};
        }
        case Op::MultiplyAdd: {
            const Components operands = inputs(node);
            const Value factor = node.negatesProduct ? -operands[0] : operands[0];
            return {jit::fma(factor, operands[1], node.negatesAddend ? -operands[2] : operands[2])};
        }
        case Op::Convert: {
            const Value value = input(0);
            return {jit::convert(node.isUnsigned && value.type().isInteger() ? value.asUnsigned() : value,
                                 resultType(node))};
        }
        case Op::Reinterpret: return reinterpret(inputs(node), resultType(node), node.resultCount);
        case Op::SamePointer: {
            const Components operands = inputs(node);
            return {operands[0] == operands[1]};
        }
        case Op::StepAddress: {
            const bool hasStride = divergence_->stride(node.firstResult).has_value();
            const Value address = hasStride ? values_->base(node.inputs[0]) : input(0);
            const Value index = hasStride ? values_->base(node.inputs[1]) : input(1);
            return {address + jit::convert(index.asSigned(), jit::kI64) * node.strideBytes};
        }
        case Op::ImageDescriptor:
        case Op::SamplerDescriptor:
        case Op::Buffer: return emitBinding(node, input(0), values_->mask());
        case Op::Load:
        case Op::Store:
        case Op::Atomic: return emitMemoryNode(node);
        case Op::Fence: jit::fence(jit::MemoryOrder::SequentiallyConsistent); return {};
        case Op::LoadArray:
        case Op::StoreArray:
        case Op::ClearArray: return emitArrayNode(node);
        default: return emitIoNode(node);
    }
}

Components Generator::emitInstruction(const ir::Node& node) {
    const bool isPerComponent = node.op == Op::Value && isComponentwise(node.instruction->opcode);
    Components values(node.inputs.size());
    for (const ir::Operand& operand : node.operands) {
        for (uint32_t i = 0; i < operand.type->componentCount; ++i) {
            // A result that has a stride is computed for lane 0 alone.
            const bool hasStride = isPerComponent && i < node.resultCount && divergence_->stride(node.firstResult + i);
            const ir::Scalar scalar = node.inputs[operand.firstInput + i];
            values[operand.firstInput + i] = hasStride ? values_->base(scalar) : values_->get(scalar);
        }
    }
    const bool mayStore = node.op != Op::Value || node.traits.writesMemory;
    const Emitter::Shader shader{module_, body_, lanes_, invocation_.program.subgroupSize()};
    return Emitter(shader, node, values_->mask(), mayStore ? live() : jit::Mask(true)).emit(values);
}

Components Generator::emitBinding(const ir::Node& node, Value index, jit::Mask mask) const {
    const BoundDescriptor descriptor(invocation_.layout, invocation_.resources, node.set, node.binding, index);
    if (node.op != Op::Buffer) return {node.op == Op::ImageDescriptor ? descriptor.image() : descriptor.sampler()};
    const BoundDescriptor::Buffer buffer = descriptor.buffer(mask);
    return {buffer.base, buffer.sizeBytes};
}

MemoryAccess Generator::describeAccess(const ir::Node& node, jit::Mask mask) {
    const Value base = values_->base(node.inputs[0]);
    return {.space = node.space,
            .base = node.space == ir::Space::Physical ? jit::bitcast(base, jit::kPointer) : base,
            .baseStride = values_->stride(node.inputs[0]).value_or(0),
            .offset = values_->base(node.inputs[1]),
            .stride = values_->stride(node.inputs[1]),
            .limit = values_->get(node.inputs[2]),
            .mask = mask,
            .isRobust = invocation_.layout.robustBufferAccess,
            .sharedBytes = body_.sharedBytes};
}

Components Generator::emitMemoryNode(const ir::Node& node) {
    if (node.op == Op::Load) {
        std::vector<jit::Type> types;
        for (const ir::ScalarInfo& info : std::span(body_.scalars).subspan(node.firstResult, node.resultCount)) {
            types.push_back(info.isUsed ? info.type : jit::kVoid);
        }
        return loadComponents(describeAccess(node, values_->mask()), node.offsets, types);
    }
    const bool onlyReads = node.op == Op::Atomic && node.instruction->opcode == spv::OpAtomicLoad;
    jit::Mask mask = onlyReads ? values_->mask() : jit::Mask(values_->mask() & live());
    Components operands = inputs(node, ir::kAddressInputs);
    if (node.isConditional) {
        mask = mask & operands.back();
        operands.pop_back();
    }
    const MemoryAccess access = describeAccess(node, mask);
    if (node.op == Op::Store) {
        storeComponents(access, node.offsets, operands);
        return {};
    }
    const jit::Type type = resultType(node);
    return {
        emitAtomic(node.instruction->opcode, type, laneAddresses(access, node.offsets[0], type.sizeBytes()), operands)};
}

Components Generator::emitArrayNode(const ir::Node& node) {
    const PrivateArray& array = arrays_.at(node.array);
    if (node.op == Op::ClearArray) {
        if (body_.arrays[node.array].isPatchOutput) {
            jit::ifThen(workgroup_->vector == 0, [&] { array.clear(); });
        } else {
            array.clear();
        }
        return {};
    }
    const Components operands = inputs(node);
    Components results(node.resultCount);
    for (uint32_t i = 0; i < node.offsets.size(); ++i) {
        if (node.op == Op::StoreArray) {
            array.store(operands[0], node.offsets[i], operands[i + 1], values_->mask());
        } else if (body_.scalars[node.firstResult + i].isUsed) {
            results[i] = array.load(resultType(node, i), operands[0], node.offsets[i]);
        }
    }
    return results;
}

}  // namespace frisket
