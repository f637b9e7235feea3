// The operators, and the operations that integers and floats share.
#include "jit/builder/arithmetic.h"

#include "jit/builder/builder.h"

namespace frisket::jit {
namespace {

bool isHalf(Type type) { return type.isFloat() && type.bits == 16; }
bool isPointer(Value value) { return value.type().kind == Kind::Pointer; }
uint64_t allOnes(Type type) { return ~uint64_t{0} >> (type.bits < 64 ? 64 - type.bits : 0); }

// Without the fence LLVM narrows a comparison to halves again, and then makes it a lane at a time.
Value widenForGood(Value half) {
    const Value wide = toFloat(half);
    return LLVMIsConstant(toLlvm(wide)) ? wide : intrinsic("llvm.arithmetic.fence", wide.type(), {wide.type()}, {wide});
}

// A float has more than twice a half's precision, so rounding twice gives the correctly rounded result.
Value floatBinary(LLVMOpcode opcode, Value a, Value b) {
    if (isHalf(a.type())) return convert(binary(opcode, toFloat(a), toFloat(b)), kF16);
    return binary(opcode, a, b);
}

Value arithmetic(const char* name, LLVMOpcode integerOpcode, LLVMOpcode floatOpcode, Value a, Value b) {
    const Type type = unify({&a, &b});
    require(type.isInteger() || type.isFloat(), name, a);
    return type.isFloat() ? floatBinary(floatOpcode, a, b) : binary(integerOpcode, a, b);
}

// A scalar base stays scalar, which lets a gather use it as one.
Value offsetPointer(Value pointer, Value offset) {
    require(offset.type().isInteger(), "a pointer's offset", offset);
    if (knownBits(offset) == 0 && offset.isScalar()) return pointer;
    const bool extendsItself = offset.type().kind == Kind::Int && offset.bits() == 32;
    LLVMValueRef index = toLlvm(extendsItself ? offset : convert(offset, kI64));
    const unsigned lanes = pointer.isScalar() ? offset.lanes() : pointer.lanes();
    require(offset.isScalar() || offset.lanes() == lanes, "a pointer's offset", offset);
    return fromLlvm(LLVMBuildGEP2(builder(), toLlvm(kU8), toLlvm(pointer), &index, 1, ""), kPointer.withLanes(lanes));
}

bool isSafeDivisor(Value divisor) {
    const std::optional<uint64_t> known = knownBits(divisor);
    return known && *known != 0 && (divisor.type().kind == Kind::Uint || *known != allOnes(divisor.type()));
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
    return cast(a.type().kind == Kind::Int ? LLVMFPToSI : LLVMFPToUI, convert(a, real) / convert(b, real), a.type());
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
    const bool isSigned = a.type().kind == Kind::Int;
    return binary(wantRemainder ? (isSigned ? LLVMSRem : LLVMURem) : (isSigned ? LLVMSDiv : LLVMUDiv), a, b);
}

// Known masks are folded here, so that generators can see through them and leave code out.
Value bitwise(LLVMOpcode opcode, Value a, Value b) {
    const Type type = unify({&a, &b});
    require(type.isInteger() || type.isBool(), "a bitwise operation", a);
    if (LLVMIsConstant(toLlvm(a))) std::swap(a, b);
    const std::optional<uint64_t> known = knownBits(b);
    if (known == 0) return opcode == LLVMAnd ? b : a;
    if (known == allOnes(type) && type.bits <= 64 && opcode != LLVMXor) return opcode == LLVMAnd ? a : b;
    return binary(opcode, a, b);
}

Value shift(Value a, Value count, bool left) {
    require(a.type().isInteger() && count.type().isInteger(), "a shift", a.type().isInteger() ? count : a);
    a = a.as(a.type());
    count = convert(count, a.type()) & (a.bits() - 1);
    unify({&a, &count});
    if (knownBits(count) == 0) return a;
    return binary(left ? LLVMShl : a.type().kind == Kind::Int ? LLVMAShr : LLVMLShr, a, count);
}

Mask compare(Value a, Value b, LLVMIntPredicate ifSigned, LLVMIntPredicate ifUnsigned, LLVMRealPredicate ifFloat) {
    const Type type = unify({&a, &b});
    if (isHalf(type)) return compare(widenForGood(a), widenForGood(b), ifSigned, ifUnsigned, ifFloat);
    LLVMValueRef result = type.isFloat() ? LLVMBuildFCmp(builder(), ifFloat, toLlvm(a), toLlvm(b), "")
                                         : LLVMBuildICmp(builder(), type.kind == Kind::Int ? ifSigned : ifUnsigned,
                                                         toLlvm(a), toLlvm(b), "");
    return fromLlvm(result, kBool.withLanes(type.lanes));
}

}  // namespace

Value operator+(Value a, Value b) {
    if (isPointer(a)) return offsetPointer(a, b);
    if (isPointer(b)) return offsetPointer(b, a);
    return arithmetic("+", LLVMAdd, LLVMFAdd, a, b);
}

Value operator-(Value a, Value b) {
    if (isPointer(a)) return isPointer(b) ? convert(a, kI64) - convert(b, kI64) : a + -convert(b, kI64);
    return arithmetic("-", LLVMSub, LLVMFSub, a, b);
}

Value operator*(Value a, Value b) { return arithmetic("*", LLVMMul, LLVMFMul, a, b); }

Value operator/(Value a, Value b) {
    return unify({&a, &b}).isFloat() ? floatBinary(LLVMFDiv, a, b) : divideIntegers(a, b, false);
}

Value operator%(Value a, Value b) {
    return unify({&a, &b}).isFloat() ? a - b * trunc(a / b) : divideIntegers(a, b, true);
}

Value operator-(Value a) {
    if (!a.type().isFloat()) return 0 - a.as(a.type());
    if (isHalf(a.type())) return bitcast(bitcast(a, kU16) ^ 0x8000, kF16);
    return fromLlvm(LLVMBuildFNeg(builder(), toLlvm(a), ""), a.type());
}

Value operator&(Value a, Value b) { return bitwise(LLVMAnd, a, b); }
Value operator|(Value a, Value b) { return bitwise(LLVMOr, a, b); }
Value operator^(Value a, Value b) { return bitwise(LLVMXor, a, b); }
Value operator~(Value a) { return a.as(a.type()) ^ -1; }
Value operator<<(Value a, Value count) { return shift(a, count, true); }
Value operator>>(Value a, Value count) { return shift(a, count, false); }

Mask operator==(Value a, Value b) { return compare(a, b, LLVMIntEQ, LLVMIntEQ, LLVMRealOEQ); }
Mask operator!=(Value a, Value b) { return compare(a, b, LLVMIntNE, LLVMIntNE, LLVMRealUNE); }
Mask operator<(Value a, Value b) { return compare(a, b, LLVMIntSLT, LLVMIntULT, LLVMRealOLT); }
Mask operator<=(Value a, Value b) { return compare(a, b, LLVMIntSLE, LLVMIntULE, LLVMRealOLE); }
Mask operator>(Value a, Value b) { return compare(a, b, LLVMIntSGT, LLVMIntUGT, LLVMRealOGT); }
Mask operator>=(Value a, Value b) { return compare(a, b, LLVMIntSGE, LLVMIntUGE, LLVMRealOGE); }
Mask isNan(Value a) { return compare(a, a, LLVMIntNE, LLVMIntNE, LLVMRealUNO); }

Value select(Mask condition, Value ifTrue, Value ifFalse) {
    Type type = unify({&ifTrue, &ifFalse});
    if (!condition.isScalar()) type = type.withLanes(condition.lanes());
    ifTrue = broadcast(ifTrue, type.lanes);
    ifFalse = broadcast(ifFalse, type.lanes);
    if (const std::optional<uint64_t> known = knownBits(condition)) return *known ? ifTrue : ifFalse;
    return fromLlvm(LLVMBuildSelect(builder(), toLlvm(condition), toLlvm(ifTrue), toLlvm(ifFalse), ""), type);
}

Value min(Value a, Value b) {
    const Type type = unify({&a, &b});
    if (!type.isInteger() || (knownBits(a) && knownBits(b))) return select(a < b, a, b);
    return intrinsic(type.kind == Kind::Int ? "llvm.smin" : "llvm.umin", type, {type}, {a, b});
}

Value max(Value a, Value b) {
    const Type type = unify({&a, &b});
    if (!type.isInteger() || (knownBits(a) && knownBits(b))) return select(a > b, a, b);
    return intrinsic(type.kind == Kind::Int ? "llvm.smax" : "llvm.umax", type, {type}, {a, b});
}

Value abs(Value a) {
    const Type type = a.type();
    if (type.kind == Kind::Uint) return a;
    if (type.kind == Kind::Int) return intrinsic("llvm.abs", type, {type}, {a, false});
    require(type.isFloat(), "abs", a);
    if (isHalf(type)) return bitcast(bitcast(a, kU16) & 0x7fff, kF16);
    return intrinsic("llvm.fabs", type, {type}, {a});
}

}  // namespace frisket::jit
