// Conversions between numbers, and OpBitcast.
#include "shader/lower/lowering.h"
#include "shader/ops/operation.h"

namespace frisket {
namespace {

using namespace jit;

// Vulkan allows no rounding modes but this and nearest even.
bool roundsTowardZero(const Operation& operation) {
    const auto mode = operation.emitter.decoration(operation.instruction.result, spv::DecorationFPRoundingMode);
    if (mode) return *mode == spv::FPRoundingModeRTZ;
    return operation.emitter.hasFloatMode(spv::ExecutionModeRoundingModeRTZ, operation.resultElement().bits);
}

// Where the nearest float lies further from zero, its neighbour has the next lower bit pattern. That holds for infinity
// too.
Value narrowTowardZero(Value a, Type element) {
    const Value nearest = convert(a, element);
    const Type integer = kU32.withBits(element.bits);
    const Mask overshot = abs(convert(nearest, a.type())) > abs(a);
    return bitcast(bitcast(nearest, integer) - convert(overshot, integer), element);
}

bool emitFloatConversion(const Operation& operation) {
    const Type element = operation.resultElement();
    const bool truncates = roundsTowardZero(operation);
    return operation.map([&](Value a) {
        return truncates && element.bits < a.bits() ? narrowTowardZero(a, element) : convert(a, element);
    });
}

bool emitFromInteger(const Operation& operation, Kind source) {
    return operation.map([&](Value a) {
        if (!a.type().isInteger()) operation.reject("its operand is no integer");
        return convert(a.as(a.type().withKind(source)), operation.resultElement());
    });
}

// SPIR-V leaves values out of range undefined, so the commonest case takes the single instruction.
bool emitToInteger(const Operation& operation, Kind kind) {
    if (!operation.resultElement().isInteger()) operation.reject("its result is no integer");
    const Type element = operation.resultElement().withKind(kind);
    return operation.map([&](Value a) -> Value {
        return element == kI32 && a.bits() <= 32 ? Value(truncateToInt(toFloat(a))) : convert(a, element);
    });
}

// The instruction must flush what would be a denormal half.
Value quantizeToHalf(Value a) { return select(abs(a) < 0x1p-14f, copySign(0.0f, a), halfToFloat(floatToHalf(a))); }

bool emitConversion(const Operation& op) {
    switch (op.instruction.opcode) {
        case spv::OpConvertFToU: return emitToInteger(op, Kind::Uint);
        case spv::OpConvertFToS: return emitToInteger(op, Kind::Int);
        case spv::OpUConvert:
        case spv::OpConvertUToF: return emitFromInteger(op, Kind::Uint);
        case spv::OpSConvert:
        case spv::OpConvertSToF: return emitFromInteger(op, Kind::Int);
        case spv::OpFConvert: return emitFloatConversion(op);
        case spv::OpQuantizeToF16: return op.map(&quantizeToHalf);
        case spv::OpBitcast: return op.define(regroupBits(op.operand(0), op.resultElement()));
        default: return false;
    }
}

// Only a cast between numbers that changes the count of components is left to emitConversion.
bool lowerBitcast(ir::Lowering& lowering, const Instruction& instruction) {
    if (instruction.opcode != spv::OpBitcast) return false;
    ir::Scalars parts = lowering.operand(instruction, 0);
    const std::vector<jit::Type> types = ir::scalarTypes(*instruction.type);
    if (parts.size() == types.size()) {
        for (size_t i = 0; i < parts.size(); ++i) parts[i] = lowering.builder().reinterpret({parts[i]}, types[i]);
        lowering.define(instruction, std::move(parts));
    } else if (instruction.type->kind == ShaderType::Kind::Pointer) {
        lowering.define(instruction, {lowering.builder().reinterpret(parts, jit::kI64)});
    } else if (lowering.definition(instruction.operand(0)).type->kind == ShaderType::Kind::Pointer) {
        lowering.define(instruction,
                        lowering.builder().splitIntoWords(lowering.builder().reinterpret(parts, jit::kI64)));
    } else {
        return false;
    }
    return true;
}

}  // namespace

const Family kConversionFamily{.lower = lowerBitcast, .emit = emitConversion};

Components regroupBits(const Components& components, Type element) {
    const Type target = kU32.withBits(element.bits);
    Components result;
    unsigned filledBits = 0;
    for (const Value& component : components) {
        const Value bits = bitcast(component, kU32.withBits(component.bits()));
        for (unsigned offset = 0; offset < bits.bits(); offset += element.bits) {
            const Value part = convert(bits >> offset, target) << filledBits;
            if (filledBits == 0) {
                result.push_back(part);
            } else {
                result.back() |= part;
            }
            filledBits = (filledBits + bits.bits()) % element.bits;
        }
    }
    for (Value& component : result) component = bitcast(component, element);
    return result;
}

}  // namespace frisket
