// The operators, and the operations that integers and floats share.
#include "jit/builder/arithmetic.h"

#include <bit>

#include "jit/builder/builder.h"

namespace frisket::jit {
namespace {

bool isHalf(Type type) { return type.isFloat() && type.bits == 16; }
bool isPointer(Value value) { return value.type().kind == Kind::Pointer; }

// A half as a float whose origin LLVM cannot see. Otherwise it would compare halves again, one lane at a time.
Value widenOpaquely(Value half) {
    const Value wide = toFloat(half);
    return isConstant(wide) ? wide : emit(Op::Opaque, {wide});
}

// A float has more than twice a half's precision, so rounding twice gives the correctly rounded result.
Value floatBinary(Op op, Value a, Value b) {
    if (isHalf(a.type())) return convert(emit(op, {toFloat(a), toFloat(b)}), kF16);
    return emit(op, {a, b});
}

Value arithmetic(Op op, Value a, Value b) {
    const Type type = unify({&a, &b});
    require(type.isInteger() || type.isFloat(), infoOf(op).name, a);
    return type.isFloat() ? floatBinary(op, a, b) : emit(op, {a, b});
}

// A scalar base stays scalar, which lets a gather use it as one.
Value offsetPointer(Value pointer, Value offset) {
    require(offset.type().isInteger(), "a pointer's offset", offset);
    if (knownBits(offset) == 0 && offset.isScalar()) return pointer;
    const bool extendsItself = offset.type().kind == Kind::Int && offset.bits() == 32;
    if (!extendsItself) offset = convert(offset, kI64);
    const unsigned lanes = pointer.isScalar() ? offset.lanes() : pointer.lanes();
    require(offset.isScalar() || offset.lanes() == lanes, "a pointer's offset", offset);
    return emit(Op::OffsetPointer, offset.type().withLanes(lanes), kPointer.withLanes(lanes), {pointer, offset});
}

bool isSafeDivisor(Value divisor) {
    const std::optional<uint64_t> known = knownBits(divisor);
    return known && *known != 0 && (divisor.type().kind == Kind::Uint || *known != lowBitsMask(divisor.bits()));
}

Value safeDivisor(Value dividend, Value divisor) {
    Mask traps = divisor == 0;
    if (divisor.type().kind == Kind::Int) {
        traps |= (divisor == -1) & (dividend == constantBits(dividend.type(), uint64_t{1} << (dividend.bits() - 1)));
    }
    return select(traps, 1, divisor);
}

// CPUs divide integers a lane at a time but floats a vector at a time, and a wide enough float gives the exact
// quotient.
Value divideThroughFloats(Value a, Value b) {
    const Type real = a.bits() <= 16 ? kF32 : kF64;
    return cast(Op::Convert, convert(a, real) / convert(b, real), a.type());
}

Value divideIntegers(Value a, Value b, bool wantRemainder) {
    require(a.type().isInteger(), "division", a);
    if (!isSafeDivisor(b)) {
        b = safeDivisor(a, b);
        if (!a.isScalar() && a.bits() <= 32) {
            const Value quotient = divideThroughFloats(a, b);
            return wantRemainder ? a - quotient * b : quotient;
        }
    }
    const uint64_t known = knownBits(b).value_or(0);
    if (a.type().kind == Kind::Uint && std::has_single_bit(known)) {
        return wantRemainder ? a & (known - 1) : a >> std::countr_zero(known);
    }
    return emit(wantRemainder ? Op::Remainder : Op::Divide, {a, b});
}

// Known masks are folded here, so that generators can see through them and leave code out.
Value bitwise(Op op, Value a, Value b) {
    const Type type = unify({&a, &b});
    require(type.isInteger() || type.isBool(), "a bitwise operation", a);
    if (isConstant(a)) std::swap(a, b);
    const std::optional<uint64_t> known = knownBits(b);
    if (known == 0) return op == Op::And ? b : a;
    if (known == lowBitsMask(type.bits) && op != Op::Xor) return op == Op::And ? a : b;
    return emit(op, {a, b});
}

Value shift(Op op, Value a, Value count) {
    require(a.type().isInteger() && count.type().isInteger(), "a shift", a.type().isInteger() ? count : a);
    a = a.as(a.type());
    count = convert(count, a.type()) & (a.bits() - 1);
    unify({&a, &count});
    if (knownBits(count) == 0) return a;
    return emit(op, {a, count});
}

// The first operand's signedness decides, even where the two then change places.
Mask compare(Op op, Value a, Value b, bool isReversed = false) {
    const Type type = unify({&a, &b});
    if (isHalf(type)) return compare(op, widenOpaquely(a), widenOpaquely(b), isReversed);
    if (isReversed) std::swap(a, b);
    if (!type.isBool()) return emit(op, type, kBool.withLanes(type.lanes), {a, b});
    if (op == Op::Equal || op == Op::NotEqual) return op == Op::Equal ? ~(a ^ b) : a ^ b;
    return op == Op::Less ? ~a & b : ~a | b;
}

Value minOrMax(Op op, Value a, Value b) {
    const Type type = unify({&a, &b});
    if (type.isInteger() || (type.isFloat() && !isHalf(type))) return emit(op, {a, b});
    return select(op == Op::Min ? a < b : a > b, a, b);
}

}  // namespace

Value operator+(Value a, Value b) {
    if (isPointer(a)) return offsetPointer(a, b);
    if (isPointer(b)) return offsetPointer(b, a);
    return arithmetic(Op::Add, a, b);
}

Value operator-(Value a, Value b) {
    if (isPointer(a)) return isPointer(b) ? convert(a, kI64) - convert(b, kI64) : a + -convert(b, kI64);
    return arithmetic(Op::Subtract, a, b);
}

Value operator*(Value a, Value b) { return arithmetic(Op::Multiply, a, b); }

Value operator/(Value a, Value b) {
    return unify({&a, &b}).isFloat() ? floatBinary(Op::Divide, a, b) : divideIntegers(a, b, false);
}

Value operator%(Value a, Value b) {
    return unify({&a, &b}).isFloat() ? a - b * trunc(a / b) : divideIntegers(a, b, true);
}

Value operator-(Value a) {
    if (!a.type().isFloat()) return 0 - a.as(a.type());
    if (isHalf(a.type())) return bitcast(bitcast(a, kU16) ^ 0x8000, kF16);
    return emit(Op::Negate, {a});
}

Value operator&(Value a, Value b) { return bitwise(Op::And, a, b); }
Value operator|(Value a, Value b) { return bitwise(Op::Or, a, b); }
Value operator^(Value a, Value b) { return bitwise(Op::Xor, a, b); }
Value operator~(Value a) { return a.as(a.type()) ^ -1; }
Value operator<<(Value a, Value count) { return shift(Op::ShiftLeft, a, count); }
Value operator>>(Value a, Value count) { return shift(Op::ShiftRight, a, count); }

Mask operator==(Value a, Value b) { return compare(Op::Equal, a, b); }
Mask operator!=(Value a, Value b) { return compare(Op::NotEqual, a, b); }
Mask operator<(Value a, Value b) { return compare(Op::Less, a, b); }
Mask operator<=(Value a, Value b) { return compare(Op::LessOrEqual, a, b); }
Mask operator>(Value a, Value b) { return compare(Op::Less, a, b, /*isReversed=*/true); }
Mask operator>=(Value a, Value b) { return compare(Op::LessOrEqual, a, b, /*isReversed=*/true); }

Mask isNan(Value a) {
    const Type mask = kBool.withLanes(a.lanes());
    if (!a.type().isFloat()) return zero(mask);
    return cast(Op::IsNan, isHalf(a.type()) ? widenOpaquely(a) : a, mask);
}

Value select(Mask condition, Value ifTrue, Value ifFalse) {
    Type type = unify({&ifTrue, &ifFalse});
    if (!condition.isScalar()) type = type.withLanes(condition.lanes());
    ifTrue = broadcast(ifTrue, type.lanes);
    ifFalse = broadcast(ifFalse, type.lanes);
    if (const std::optional<uint64_t> known = knownBits(condition)) return *known ? ifTrue : ifFalse;
    return emit(Op::Select, type, type, {condition, ifTrue, ifFalse});
}

Value min(Value a, Value b) { return minOrMax(Op::Min, a, b); }
Value max(Value a, Value b) { return minOrMax(Op::Max, a, b); }

Value abs(Value a) {
    const Type type = a.type();
    if (type.kind == Kind::Uint) return a;
    require(type.isInteger() || type.isFloat(), "abs", a);
    if (isHalf(type)) return bitcast(bitcast(a, kU16) & 0x7fff, kF16);
    return emit(Op::Abs, {a});
}

}  // namespace frisket::jit
