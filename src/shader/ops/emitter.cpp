#include "shader/ops/emitter.h"

#include <algorithm>

#include "base/error.h"
#include "jit/builder/function.h"
#include "shader/ir/ir.h"
#include "shader/spirv/grammar.h"
#include "shader/spirv/module.h"

namespace frisket {
namespace {

using jit::Value;

constexpr int32_t kLargestTexelBytes = 8;

bool isVaryingPointer(const Value& value) { return value.type().kind == jit::Kind::Pointer && !value.isScalar(); }

}  // namespace

jit::Type componentType(const ShaderType& type) {
    const ShaderType& scalar = type.scalar();
    const jit::Type integer = scalar.isSigned ? jit::kI32 : jit::kU32;
    switch (scalar.kind) {
        case ShaderType::Kind::Bool: return jit::kBool;
        case ShaderType::Kind::Int: return integer.withBits(scalar.bits);
        case ShaderType::Kind::Float: return jit::kF32.withBits(scalar.bits);
        default: rejectShader(formatText("type %%%u is used as a number", type.id));
    }
}

Value reinterpretAs(Value value, jit::Type type) {
    if (value.isLiteral()) return jit::constant(type, value);
    if (value.bits() != type.bits)
        rejectShader(formatText("a value has %u bits where %u belong", value.bits(), type.bits));
    const bool becomesPointer = type.kind == jit::Kind::Pointer && value.type().isInteger();
    return value.type().isFloat() == type.isFloat() && !becomesPointer ? value.as(type) : jit::bitcast(value, type);
}

size_t Emitter::find(Id id) const {
    const auto found = std::ranges::find(node_.operands, id, &ir::Operand::id);
    if (found == node_.operands.end()) rejectShader(formatText("%%%u is no operand of its instruction", id));
    return found - node_.operands.begin();
}

const ShaderType& Emitter::typeOf(Id id) const { return *node_.operands[find(id)].type; }

std::optional<uint64_t> Emitter::constant(Id id) const {
    const ir::Operand& operand = node_.operands[find(id)];
    if (operand.type->componentCount == 0) return std::nullopt;
    const ir::ScalarInfo& info = shader_.body.scalars[node_.inputs[operand.firstInput]];
    return info.isConstant ? std::optional(info.bits) : std::nullopt;
}

std::optional<uint32_t> Emitter::decoration(Id id, spv::Decoration decoration) const {
    return shader_.module.decorations.find(id, decoration);
}

bool Emitter::hasFloatMode(spv::ExecutionMode mode, uint32_t bits) const {
    return std::ranges::any_of(shader_.module.modes, [&](const ModeDeclaration& declaration) {
        return declaration.mode == mode && declaration.operands == std::vector{bits};
    });
}

jit::Type Emitter::resultType(uint32_t index) const { return shader_.body.scalars[node_.firstResult + index].type; }

bool Emitter::isResultUsed(uint32_t index) const {
    return index < node_.resultCount && shader_.body.scalars[node_.firstResult + index].isUsed;
}

Value Emitter::storeMask() const { return mask_ & live_; }

Components Emitter::emit(const Components& inputs) {
    const bool needsLoop = node_.op != ir::Op::Value && std::ranges::any_of(inputs, isVaryingPointer);
    return needsLoop ? emitForEachDescriptor(inputs) : emitOnce(inputs);
}

Components Emitter::emitOnce(const Components& inputs) {
    operands_.clear();
    operands_.reserve(node_.operands.size());
    for (const ir::Operand& operand : node_.operands) {
        const auto first = inputs.begin() + operand.firstInput;
        Components& components = operands_.emplace_back(first, first + operand.type->componentCount);
        const ShaderType& scalar = operand.type->scalar();
        if (scalar.kind != ShaderType::Kind::Int || scalar.isSigned) continue;
        for (Value& component : components) {
            if (component.type().isInteger()) component = component.asUnsigned();
        }
    }

    const Instruction& instruction = *node_.instruction;
    if (node_.op == ir::Op::TexelPointer) {
        const TexelPointers texels =
            emitTexelPointers(*this, *node_.operands[0].type, inputs[0], operands_[1], operands_[2].at(0));
        results_ = {texels.pointers, jit::select(texels.inBounds, jit::constant(jit::kI32, kLargestTexelBytes), 0)};
    } else if (!(node_.op == ir::Op::Image ? emitImageInstruction : emitValueInstruction)(*this, instruction)) {
        rejectUnsupported(instruction.opcode);
    }
    if (results_.size() != node_.resultCount)
        rejectShader(formatText("%%%u does not have the type that it declares", instruction.result));
    for (uint32_t i = 0; i < results_.size(); ++i) results_[i] = reinterpretAs(results_[i], resultType(i));
    return std::move(results_);
}

// A loop in the routine. Each iteration serves the first lane that is left, and all lanes that have its descriptors.
Components Emitter::emitForEachDescriptor(const Components& inputs) {
    std::vector<jit::Variable> merged;
    for (uint32_t i = 0; i < node_.resultCount; ++i) merged.emplace_back(jit::zero(resultType(i).withLanes(lanes())));
    const jit::Variable remaining(mask_);
    jit::doWhile([&] {
        mask_ = remaining.load();
        const Value lane = jit::firstTrue(mask_);
        Components narrowed = inputs;
        for (Value& input : narrowed) {
            if (!isVaryingPointer(input)) continue;
            const Value descriptor = jit::extract(input, lane);
            mask_ = mask_ & (input == descriptor);
            input = descriptor;
        }
        const Components results = emitOnce(narrowed);
        for (size_t i = 0; i < merged.size(); ++i) merged[i].store(results[i], mask_);
        remaining.store(remaining.load() & ~mask_);
        return jit::any(remaining.load());
    });
    return {merged.begin(), merged.end()};
}

}  // namespace frisket
