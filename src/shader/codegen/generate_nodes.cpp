// Generation: the nodes that compute, or touch private arrays.
#include "shader/codegen/bindings.h"
#include "shader/codegen/generator.h"
#include "shader/codegen/heaps.h"
#include "shader/codegen/workgroup.h"
#include "shader/ir/pattern_rules.h"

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

void Generator::emitNodes(ir::BlockIndex index) {
    const std::vector<ir::Node>& nodes = body_.blocks[index].nodes;
    const std::vector<ir::AccessGroup> groups = neighbours_->findGroups(index);
    std::vector<const ir::AccessGroup*> groupOf(groups.empty() ? 0 : nodes.size());
    for (const ir::AccessGroup& group : groups) {
        for (const ir::Node* node : group.nodes) groupOf[node - nodes.data()] = &group;
    }
    for (const ir::Node& node : nodes) {
        if (node.op != Op::Load && node.op != Op::Store) {
            setResults(node, computeNode(node));
            continue;
        }
        const auto emitAccess = node.op == Op::Load ? &Generator::emitLoads : &Generator::emitStores;
        const ir::AccessGroup* group = groups.empty() ? nullptr : groupOf[&node - nodes.data()];
        if (group == nullptr) {
            (this->*emitAccess)(std::array{&node}, node.offsets);
        } else if (group->place() == &node) {
            (this->*emitAccess)(group->nodes, group->offsets);
        }
    }
}

void Generator::setResults(const ir::Node& node, std::span<const Value> results) {
    for (uint32_t i = 0; i < node.resultCount; ++i) {
        if (!results[i].isValid()) continue;
        Value result = reinterpretAs(results[i], resultType(node, i));
        const ir::Scalar scalar = node.firstResult + i;
        if (divergence_->pattern(scalar).isScalar() && !result.isScalar())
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

// A result whose steps are all certain is computed for lane 0 alone.
Value Generator::inputFor(ir::Scalar result, ir::Scalar input) {
    return divergence_->pattern(result).isScalar() ? values_->base(input) : values_->get(input);
}

Components Generator::computeNode(const ir::Node& node) {
    const auto input = [&](size_t index) { return values_->get(node.inputs[index]); };
    switch (node.op) {
        case Op::Value:
        case Op::Image:
        case Op::TexelPointer: return emitInstruction(node);
        case Op::Select: {
            const auto operand = [&](size_t index) { return inputFor(node.firstResult, node.inputs[index]); };
            const Value condition = operand(0), ifTrue = operand(1);
            return {jit::select(condition, ifTrue, operand(2))};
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
            const Value address = inputFor(node.firstResult, node.inputs[0]);
            const Value index = inputFor(node.firstResult, node.inputs[1]);
            return {address + jit::convert(index.asSigned(), jit::kI64) * node.strideBytes};
        }
        case Op::ImageDescriptor:
        case Op::SamplerDescriptor:
        case Op::Structure:
        case Op::Buffer: return emitBinding(node, input(0), values_->mask());
        case Op::Atomic: return {emitAtomicNode(node)};
        case Op::LoadMatrix:
        case Op::StoreMatrix: return emitMatrixNode(node);
        case Op::Fence: jit::fence(jit::MemoryOrder::SequentiallyConsistent); return {};
        case Op::LoadArray:
        case Op::StoreArray:
        case Op::ClearArray: return emitArrayNode(node);
        default: return emitIoNode(node);
    }
}

Components Generator::emitInstruction(const ir::Node& node) {
    const bool isPerComponent = ir::worksByComponent(node);
    Components values(node.inputs.size());
    for (const ir::Operand& operand : node.operands) {
        // A scalar operand of a vector instruction serves several results, and is uniform for those that are scalars.
        const bool hasOwnResults = isPerComponent && operand.type->componentCount == node.resultCount;
        for (uint32_t i = 0; i < operand.type->componentCount; ++i) {
            const ir::Scalar scalar = node.inputs[operand.firstInput + i];
            values[operand.firstInput + i] =
                hasOwnResults ? inputFor(node.firstResult + i, scalar) : values_->get(scalar);
        }
    }
    const bool mayStore = node.op != Op::Value || node.traits.writesMemory;
    const Emitter::Shader shader{module_, body_, lanes_, invocation_.program.subgroupSize()};
    return Emitter(shader, node, values_->mask(), mayStore ? live() : jit::Mask(true)).emit(values);
}

Components Generator::emitBinding(const ir::Node& node, Value index, jit::Mask mask) const {
    if (node.mapping != ir::kNone) {
        const BindingMapping& mapping = body_.mappings[node.mapping];
        const Value data = mapping.readsShaderRecord() ? jit::bitcast(invocation_.io.shaderRecord(), jit::kPointer)
                                                       : JIT_FIELD(invocation_.resources, Resources, pushConstants);
        const MappedDescriptor mapped(mapping, invocation_.resources, data,
                                      index + (node.binding - mapping.firstBinding), mask);
        if (node.op == Op::ImageDescriptor) return {mapped.image(node.isCombined)};
        if (node.op == Op::SamplerDescriptor) return {mapped.sampler(node.isCombined)};
        if (node.op == Op::Structure) return {mapped.structure()};
        const MappedDescriptor::Buffer buffer = mapped.buffer();
        return {buffer.base, buffer.sizeBytes};
    }
    const BoundDescriptor descriptor(invocation_.layout, invocation_.resources, node.set, node.binding, index);
    if (node.op == Op::ImageDescriptor) return {descriptor.image()};
    if (node.op == Op::SamplerDescriptor) return {descriptor.sampler(node.isCombined)};
    if (node.op == Op::Structure) return {descriptor.structure(mask)};
    const BoundDescriptor::Buffer buffer = descriptor.buffer(mask);
    return {buffer.base, buffer.sizeBytes};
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
