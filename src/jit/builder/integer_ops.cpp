// The operations of jit/builder/arithmetic.h that only integers have.
#include "jit/builder/builder.h"

namespace frisket::jit {
namespace {

Value unary(Op op, Value a) {
    require(a.type().isInteger(), infoOf(op).name, a);
    return emit(op, {a});
}

Value binary(Op op, Value a, Value b) {
    require(unify({&a, &b}).isInteger(), infoOf(op).name, a);
    return emit(op, {a, b});
}

}  // namespace

Value addSaturated(Value a, Value b) { return binary(Op::AddSaturated, a, b); }
Value subtractSaturated(Value a, Value b) { return binary(Op::SubtractSaturated, a, b); }
Value multiplyHigh(Value a, Value b) { return binary(Op::MultiplyHigh, a, b); }
Value multiplyHighRounded(I16s a, I16s b) { return binary(Op::MultiplyHighRounded, a, b); }

Value multiplyAddPairs(I16s a, I16s b) {
    require(unify({&a, &b}).lanes % 2 == 0, "multiplyAddPairs", a);
    return binary(Op::MultiplyAddPairs, bitcast(a, kI32), bitcast(b, kI32));
}

Value popcount(Value a) { return unary(Op::Popcount, a); }
Value countLeadingZeros(Value a) { return unary(Op::CountLeadingZeros, a); }
Value countTrailingZeros(Value a) { return unary(Op::CountTrailingZeros, a); }
Value reverseBits(Value a) { return unary(Op::ReverseBits, a); }

}  // namespace frisket::jit
