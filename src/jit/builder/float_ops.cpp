// The operations of jit/builder/arithmetic.h that only floats have.
#include "jit/builder/builder.h"

namespace frisket::jit {
namespace {

Value unary(Op op, Value a) {
    require(a.type().isFloat(), infoOf(op).name, a);
    return a.bits() == 16 ? convert(unary(op, toFloat(a)), kF16) : emit(op, {a});
}

// Adding 2^23 (for a double, 2^52) pushes the fraction out of the mantissa. Larger numbers have none.
Value roundByAdding(Value a) {
    if (a.bits() == 16) return convert(roundByAdding(toFloat(a)), kF16);
    const double firstWithoutFraction = a.bits() == 32 ? 0x1p23 : 0x1p52;
    const Value magnitude = abs(a);
    const Value rounded = (magnitude + firstWithoutFraction) - firstWithoutFraction;
    return select(magnitude < firstWithoutFraction, copySign(rounded, a), a);
}

}  // namespace

Value fma(Value a, Value b, Value c) {
    const Type type = unify({&a, &b, &c});
    if (!type.isFloat()) return a * b + c;
    if (type.bits == 16) return convert(fma(toFloat(a), toFloat(b), toFloat(c)), kF16);
    return target().isSse2() ? a * b + c : emit(Op::Fma, {a, b, c});
}

Value sqrt(Value a) { return unary(Op::Sqrt, a); }

Value roundEven(Value a) { return target().isSse2() ? roundByAdding(a) : unary(Op::RoundEven, a); }

Value floor(Value a) {
    if (!target().isSse2()) return unary(Op::Floor, a);
    const Value nearest = roundEven(a);
    return nearest - select(nearest > a, constant(a.type(), 1), 0);
}

Value ceil(Value a) { return target().isSse2() ? -floor(-a) : unary(Op::Ceil, a); }

Value trunc(Value a) { return target().isSse2() ? copySign(floor(abs(a)), a) : unary(Op::Trunc, a); }

Value copySign(Value magnitude, Value sign) {
    const Type type = unify({&magnitude, &sign});
    require(type.isFloat(), "copySign", sign);
    if (type.bits == 16) return bitcast(bitcast(abs(magnitude), kU16) | (bitcast(sign, kU16) & 0x8000), kF16);
    return emit(Op::CopySign, {magnitude, sign});
}

}  // namespace frisket::jit
