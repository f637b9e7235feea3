// The conversions of jit/builder/arithmetic.h.
#include <cmath>
#include <cstdint>

#include "base/error.h"
#include "jit/builder/builder.h"

namespace frisket::jit {
namespace {

// How far the exponent's bias and the mantissa move between a half and a float.
constexpr uint32_t kBiasDifference = (127 - 15) << 23;
constexpr unsigned kMantissaShift = 23 - 10;

F32s halfToFloatByBits(U16s half) {
    const I32s bits = convert(half, kI32);
    const I32s magnitude = bits & 0x7fff;
    const I32s normal = (magnitude << kMantissaShift) + kBiasDifference;
    const I32s denormal = bitcast(toFloat(magnitude) * 0x1p-24f, kI32);
    const I32s result = select(magnitude < 0x400, denormal, select(magnitude < 0x7c00, normal, normal | 0x7f800000));
    return bitcast(result | ((bits & 0x8000) << 16), kF32);
}

U16s floatToHalfByBits(F32s a) {
    const I32s magnitude = bitcast(abs(a), kI32);
    const I32s roundingBias = 0xfff + ((magnitude >> kMantissaShift) & 1);
    const I32s normal = min((magnitude - kBiasDifference + roundingBias) >> kMantissaShift, 0x7c00);
    const I32s denormal = roundToInt(abs(a) * 0x1p24f);
    const I32s result = select(isNan(a), 0x7e00, select(abs(a) < 0x1p-14f, denormal, normal));
    return convert(result | ((bitcast(a, kI32) >> 16) & 0x8000), kU16);
}

// Rounds toward zero, and sets the lowest bit if anything was lost. Rounding that float to a half then gives the same
// as rounding the double to a half at once.
F32s narrowToOdd(F64s a) {
    const F32s nearest = toFloat(a);
    const F64s back = convert(nearest, kF64);
    const U32s towardZero = bitcast(nearest, kU32) - convert(abs(back) > abs(a), kU32);
    return bitcast(towardZero | convert(back != a, kU32), kF32);
}

Value toHalf(Value a) { return bitcast(floatToHalf(a.type().scalar() == kF64 ? narrowToOdd(a) : toFloat(a)), kF16); }

uint64_t highestOf(Type integer) { return ~uint64_t{0} >> (64 - integer.bits + (integer.kind == Kind::Int)); }

Value floatToInteger(Value a, Type result) {
    const bool isSigned = result.kind == Kind::Int;
    const double limit = std::ldexp(1.0, result.bits - isSigned);
    const Value inRange = cast(Op::Convert, max(a, isSigned ? -limit : 0.0), result);
    const Value saturated = select(a >= limit, highestOf(result), inRange);
    return isSigned ? select(isNan(a), 0, saturated) : saturated;
}

Value fromFloat(Value a, Type result) {
    if (a.bits() == 16) return convert(halfToFloat(bitcast(a, kU16)), result);
    if (result.isInteger()) return floatToInteger(a, result);
    require(result.isFloat(), "conversion to a pointer", a);
    return cast(Op::Convert, a, result);
}

Value fromInteger(Value a, Type result) {
    if (result.kind == Kind::Pointer) return cast(Op::Bitcast, convert(a, kU64), result);
    return result.isInteger() && result.bits == a.bits() ? a.as(result) : cast(Op::Convert, a, result);
}

// `op` is TruncateToInt or RoundToInt. Other CPUs saturate, and so does LLVM's idea of a constant.
I32s floatToInt(Op op, F32s a) {
    const Type result = kI32.withLanes(a.lanes());
    if ((kIsX86 || kIsAarch64) && !isConstant(a)) return cast(op, a, result);
    const F32s whole = op == Op::TruncateToInt ? a : F32s(roundEven(a));
    return select(abs(a) < 0x1p31f, cast(Op::Convert, whole, result), INT32_MIN);
}

}  // namespace

Value convert(Value a, Type element) {
    const Type result = element.withLanes(a.lanes());
    a = a.as(a.type());
    require(a.isValid() && result.kind != Kind::Void, "convert", a);
    if (a.type() == result) return a;
    if (result.isBool()) return a != 0;
    if (a.type().isBool() && result.isFloat()) return select(a, constant(result, 1), 0);
    if (a.type().kind == Kind::Pointer) return convert(cast(Op::Bitcast, a, kU64.withLanes(a.lanes())), result);
    if (result.scalar() == kF16) return toHalf(a);
    return a.type().isFloat() ? fromFloat(a, result) : fromInteger(a, result);
}

Value convertSaturated(Value a, Type element) {
    if (!a.type().isInteger() || !element.isInteger()) return convert(a, element);
    if (a.type().kind == Kind::Int && element.kind == Kind::Uint) a = max(a, 0);
    if (a.type().kind == Kind::Int && element.kind == Kind::Int && element.bits < a.bits()) {
        a = max(a, ~highestOf(element));
    }
    if (highestOf(element) < highestOf(a.type())) a = min(a, highestOf(element));
    return convert(a, element);
}

I32s truncateToInt(F32s a) { return floatToInt(Op::TruncateToInt, a); }
I32s roundToInt(F32s a) { return floatToInt(Op::RoundToInt, a); }

Value bitcast(Value a, Type element) {
    if (a.type().kind == Kind::Pointer) return bitcast(convert(a, kU64), element);
    if (element.kind == Kind::Pointer) return convert(bitcast(a, kU64), kPointer);
    const unsigned totalBits = a.bits() * a.lanes();
    if (element.bits == 0 || totalBits % element.bits != 0) {
        fail(VK_ERROR_UNKNOWN, "%s does not divide into lanes of %u bits", describeType(a.type()).c_str(),
             element.bits);
    }
    require(!a.type().isBool() && !element.isBool(), "bitcast", a);
    const Type result = element.withLanes(totalBits / element.bits);
    return signless(result) == signless(a.type()) ? Value(a.id(), result) : cast(Op::Bitcast, a, result);
}

F32s halfToFloat(Value halfBits) {
    const U16s bits = halfBits.type().scalar() == kF16 ? bitcast(halfBits, kU16) : convert(halfBits, kU16);
    if (target().isSse2()) return halfToFloatByBits(bits);
    return cast(Op::HalfToFloat, bits, kF32.withLanes(bits.lanes()));
}

U16s floatToHalf(F32s a) {
    return target().isSse2() ? floatToHalfByBits(a) : U16s(cast(Op::FloatToHalf, a, kU16.withLanes(a.lanes())));
}

}  // namespace frisket::jit
