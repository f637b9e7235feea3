// The functions of GLSL.std.450 that work component by component.
#include <spirv/unified1/GLSL.std.450.h>

#include <cmath>
#include <numbers>

#include "jit/builder/math.h"
#include "shader/lower/lowering.h"
#include "shader/ops/operation.h"

namespace frisket {
namespace {

using namespace jit;

// FMin and FMax may give anything for a NaN, but shaders write max(0.0, x) to get rid of one, as they can on a GPU.
Value floatMin(Value a, Value b) { return knownBits(a) ? min(b, a) : min(a, b); }
Value floatMax(Value a, Value b) { return knownBits(a) ? max(b, a) : max(a, b); }
Value numberMin(Value a, Value b) { return select(isNan(b), a, min(a, b)); }
Value numberMax(Value a, Value b) { return select(isNan(b), a, max(a, b)); }

// Minimum, maximum and clamp. Unless a fast-math mode lacks NSZ, either of two zeros will do.
class Extremes {
public:
    using Choose = Value (*)(Value, Value);

    Extremes(const Operation& op, Choose lesser, Choose greater) : op_(op), lesser_(lesser), greater_(greater) {
        const auto mode = op.emitter.decoration(op.instruction.result, spv::DecorationFPFastMathMode);
        ordersZeros_ = mode && (*mode & spv::FPFastMathModeNSZMask) == 0;
    }

    bool emitMin() const {
        return op_.map([&](Value a, Value b) { return lesser(a, b); });
    }
    bool emitMax() const {
        return op_.map([&](Value a, Value b) { return greater(a, b); });
    }
    bool emitClamp() const {
        return op_.map([&](Value a, Value low, Value high) { return lesser(greater(a, low), high); });
    }

private:
    static Mask hasSignBit(Value a) { return bitcast(a, kI32.withBits(a.bits())) < 0; }

    Value lesser(Value a, Value b) const {
        return ordersZeros_ ? select(a == b, select(hasSignBit(a), a, b), lesser_(a, b)) : lesser_(a, b);
    }
    Value greater(Value a, Value b) const {
        return ordersZeros_ ? select(a == b, select(hasSignBit(a), b, a), greater_(a, b)) : greater_(a, b);
    }

    const Operation& op_;
    Choose lesser_;
    Choose greater_;
    bool ordersZeros_;
};

Value floatSign(Value a) { return select(a > 0, 1, select(a < 0, -1, zero(a.type()))); }

// Exact at both ends, which x + (y - x) * a is not.
Value mix(const Operation& op, Value x, Value y, Value a) {
    const Value fromX = x * (1 - a);
    return op.multiplyAdd(y, a, fromX);
}

Value smoothStep(Value low, Value high, Value x) {
    const Value width = high - low;
    const Value t = clamp((x - low) / width, 0, 1);
    const Value square = t * t;
    return square * fma(t, -2, 3);  // Doubling is exact, so fusing changes no bit.
}

// A half is taken apart and scaled as a float, in which its denormals are normal.
Value widened(Value a) { return a.bits() == 16 ? Value(toFloat(a)) : a; }

struct FloatLayout {
    explicit FloatLayout(Value a)
        : integer(kI32.withBits(a.bits())), mantissaBits(a.bits() == 64 ? 52 : 23), bias(a.bits() == 64 ? 1023 : 127) {}

    Type integer;
    int mantissaBits;
    int bias;
};

Operation::Pair splitExponent(Value x, Type exponentType) {
    const Value a = widened(x);
    const FloatLayout layout(a);
    const Value biased = bitcast(abs(a), layout.integer) >> layout.mantissaBits;
    const Mask isRegular = (biased != 0) & (biased != 2 * layout.bias + 1);
    const Value exponent = select(isRegular, biased - (layout.bias - 1), 0);
    const Value significand = bitcast(bitcast(a, layout.integer) - (exponent << layout.mantissaBits), a.type());
    return {convert(select(biased == 0, copySign(0, a), significand), x.type()), convert(exponent, exponentType)};
}

// Adds to the exponent's bits. What leaves the range of normal numbers is zero or infinite.
Value scaleByExponent(Value x, Value exponent) {
    const Value a = widened(x);
    const FloatLayout layout(a);
    const int infinite = 2 * layout.bias + 1;
    const Value biased = bitcast(abs(a), layout.integer) >> layout.mantissaBits;
    const Value step = clamp(convertSaturated(exponent.asSigned(), layout.integer), -infinite, infinite);
    const Value scaled = bitcast(bitcast(a, layout.integer) + (step << layout.mantissaBits), a.type());
    const Mask vanishes = (biased == 0) | (biased + step <= 0);
    const Value finite =
        select(vanishes, copySign(0, a), select(biased + step >= infinite, copySign(INFINITY, a), scaled));
    return convert(select(biased == infinite, a, finite), x.type());
}

bool emitFrexp(const Operation& op) {
    const Components x = op.operand(0);
    return op.definePairs(
        [&](size_t i) { return splitExponent(x[i], componentType(*op.resultType().members[1].type)); });
}

bool emitModf(const Operation& op) {
    const Components x = op.operand(0);
    return op.definePairs([&](size_t i) -> Operation::Pair {
        const Value whole = trunc(x[i]);
        return {copySign(select(abs(x[i]) == INFINITY, 0, x[i] - whole), x[i]), whole};
    });
}

// Each gives -1 where there is no such bit.
Value lowestSetBit(Value a) { return select(a == 0, -1, countTrailingZeros(a).asSigned()); }
Value highestSetBit(Value a) { return (a.bits() - 1) - countLeadingZeros(a).asSigned(); }
Value highestBitUnlikeSign(Value a) { return highestSetBit(a ^ (a.asSigned() >> (a.bits() - 1))); }

bool emitBitSearch(const Operation& op, Value (*search)(Value)) {
    return op.map([&](Value a) { return convert(search(a), op.resultElement()); });
}

// Multiplies in at least 32 bits, since the factor would lose too much precision as a half.
Value scaled(Value a, double factor) { return convert(widened(a) * factor, a.type()); }

bool emitGlslCommon(const Operation& op, uint32_t number) {
    switch (number) {
        case GLSLstd450Round:
        case GLSLstd450RoundEven: return op.map(&roundEven);
        case GLSLstd450Trunc: return op.map(&jit::trunc);
        case GLSLstd450Floor: return op.map(&jit::floor);
        case GLSLstd450Ceil: return op.map(&jit::ceil);
        case GLSLstd450Fract: return op.map([](Value a) { return a - floor(a); });
        case GLSLstd450FAbs: return op.map(&jit::abs);
        case GLSLstd450SAbs: return op.map([](Value a) { return abs(a.asSigned()); });
        case GLSLstd450FSign: return op.map(&floatSign);
        case GLSLstd450SSign: return op.map([](Value a) { return clamp(a.asSigned(), -1, 1); });

        case GLSLstd450Radians: return op.map([](Value a) { return scaled(a, std::numbers::pi / 180); });
        case GLSLstd450Degrees: return op.map([](Value a) { return scaled(a, 180 / std::numbers::pi); });
        case GLSLstd450Sin: return op.map(&jit::sin);
        case GLSLstd450Cos: return op.map(&jit::cos);
        case GLSLstd450Tan: return op.map(&jit::tan);
        case GLSLstd450Asin: return op.map(&jit::asin);
        case GLSLstd450Acos: return op.map(&jit::acos);
        case GLSLstd450Atan: return op.map(&jit::atan);
        case GLSLstd450Atan2: return op.map(&jit::atan2);
        case GLSLstd450Sinh: return op.map(&jit::sinh);
        case GLSLstd450Cosh: return op.map(&jit::cosh);
        case GLSLstd450Tanh: return op.map(&jit::tanh);
        case GLSLstd450Asinh: return op.map(&jit::asinh);
        case GLSLstd450Acosh: return op.map(&jit::acosh);
        case GLSLstd450Atanh: return op.map(&jit::atanh);

        case GLSLstd450Pow: return op.map(&jit::pow);
        case GLSLstd450Exp: return op.map(&jit::exp);
        case GLSLstd450Log: return op.map(&jit::log);
        case GLSLstd450Exp2: return op.map(&jit::exp2);
        case GLSLstd450Log2: return op.map(&jit::log2);
        case GLSLstd450Sqrt: return op.map(&jit::sqrt);
        case GLSLstd450InverseSqrt: return op.map([](Value a) { return convert(1 / sqrt(widened(a)), a.type()); });

        case GLSLstd450FMin: return Extremes(op, floatMin, floatMax).emitMin();
        case GLSLstd450FMax: return Extremes(op, floatMin, floatMax).emitMax();
        case GLSLstd450NMin: return Extremes(op, numberMin, numberMax).emitMin();
        case GLSLstd450NMax: return Extremes(op, numberMin, numberMax).emitMax();
        case GLSLstd450UMin: return op.map([](Value a, Value b) { return min(a.asUnsigned(), b); });
        case GLSLstd450UMax: return op.map([](Value a, Value b) { return max(a.asUnsigned(), b); });
        case GLSLstd450SMin: return op.map([](Value a, Value b) { return min(a.asSigned(), b); });
        case GLSLstd450SMax: return op.map([](Value a, Value b) { return max(a.asSigned(), b); });
        case GLSLstd450FClamp: return Extremes(op, jit::min, jit::max).emitClamp();
        case GLSLstd450NClamp: return Extremes(op, numberMin, numberMax).emitClamp();
        case GLSLstd450UClamp:
            return op.map([](Value a, Value low, Value high) { return clamp(a.asUnsigned(), low, high); });
        case GLSLstd450SClamp:
            return op.map([](Value a, Value low, Value high) { return clamp(a.asSigned(), low, high); });

        case GLSLstd450FMix: return op.map([&](Value x, Value y, Value a) { return mix(op, x, y, a); });
        case GLSLstd450Step:
            return op.map([](Value edge, Value a) { return select(a < edge, zero(a.type().scalar()), 1); });
        case GLSLstd450SmoothStep: return op.map(&smoothStep);
        case GLSLstd450Fma: return op.map(&jit::fma);
        case GLSLstd450ModfStruct: return emitModf(op);
        case GLSLstd450FrexpStruct: return emitFrexp(op);
        case GLSLstd450Ldexp: return op.map(&scaleByExponent);

        case GLSLstd450FindILsb: return emitBitSearch(op, lowestSetBit);
        case GLSLstd450FindUMsb: return emitBitSearch(op, highestSetBit);
        case GLSLstd450FindSMsb: return emitBitSearch(op, highestBitUnlikeSign);
        default: return false;
    }
}

// The pointer through which Modf or Frexp returns its second result. 0 for any other instruction.
Id secondResultPointer(const Instruction& instruction) {
    if (instruction.opcode != spv::OpExtInst) return 0;
    const uint32_t number = instruction.operand(1);
    return number == GLSLstd450Modf || number == GLSLstd450Frexp ? instruction.operand(3) : 0;
}

// Modf and Frexp become ModfStruct and FrexpStruct, which return both results, and a store of the second.
bool lowerTwoResults(ir::Lowering& lowering, const Instruction& instruction) {
    if (secondResultPointer(instruction) == 0) return false;
    const uint32_t structForm = instruction.operand(1) == GLSLstd450Modf ? GLSLstd450ModfStruct : GLSLstd450FrexpStruct;
    const ir::Pointer target = lowering.pointer(secondResultPointer(instruction));
    const uint32_t firstCount = instruction.type->componentCount;
    const ShaderType& both = lowering.builder().body().types.emplace_back(
        ShaderType{.kind = ShaderType::Kind::Struct,
                   .componentCount = firstCount + target.pointee->componentCount,
                   .members = {{instruction.type, 0}, {target.pointee, firstCount}}});
    const ir::Scalars results = lowering.addFamilyNode(lowering.builder().body().instructions.emplace_back(Instruction{
        spv::OpExtInst, &both, instruction.result, {instruction.operand(0), structForm, instruction.operand(2)}}));
    lowering.storeValue(target, {target.pointee, ir::Scalars(results.begin() + firstCount, results.end())});
    lowering.define(instruction, ir::Scalars(results.begin(), results.begin() + firstCount));
    return true;
}

}  // namespace

const Family kGlslCommonFamily{
    .lower = lowerTwoResults, .writtenPointer = secondResultPointer, .emitGlsl = emitGlslCommon};

}  // namespace frisket
