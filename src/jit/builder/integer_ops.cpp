// The operations of jit/builder/arithmetic.h that only integers have.
#include "jit/builder/builder.h"

namespace frisket::jit {
namespace {

// The names of one x86 instruction for registers of 128, 256 and 512 bits.
struct X86Instruction {
    const char* names[3];
};

constexpr X86Instruction kMultiplyHighSigned{
    {"llvm.x86.sse2.pmulh.w", "llvm.x86.avx2.pmulh.w", "llvm.x86.avx512.pmulh.w.512"}};
constexpr X86Instruction kMultiplyHighUnsigned{
    {"llvm.x86.sse2.pmulhu.w", "llvm.x86.avx2.pmulhu.w", "llvm.x86.avx512.pmulhu.w.512"}};
constexpr X86Instruction kMultiplyHighRounded{
    {"llvm.x86.ssse3.pmul.hr.sw.128", "llvm.x86.avx2.pmul.hr.sw", "llvm.x86.avx512.pmul.hr.sw.512"}};
constexpr X86Instruction kMultiplyAddPairs{
    {"llvm.x86.sse2.pmadd.wd", "llvm.x86.avx2.pmadd.wd", "llvm.x86.avx512.pmaddw.d.512"}};

// LLVM finds these instructions in plain arithmetic only while all of it lies in one block, so they are named.
Value apply(const X86Instruction& instruction, Type resultElement, Value a, Value b) {
    const unsigned registerBits = registerBitsFor(a.type());
    const Type result = resultElement.withLanes(registerBits / resultElement.bits);
    return inPieces(a, b, registerBits / a.bits(), [&](Value x, Value y) {
        return intrinsic(instruction.names[registerBits / 256], result, {}, {x, y});
    });
}

bool isX86Vector(Type type) { return kIsX86 && type.lanes > 1; }

Type unifyIntegers(const char* operation, Value& a, Value& b) {
    const Type type = unify({&a, &b});
    require(type.isInteger(), operation, a);
    return type;
}

Value doubleWidthProduct(Value a, Value b) {
    const Type wide = a.type().withBits(a.bits() * 2);
    return convert(a, wide) * convert(b, wide);
}

Value unary(const char* name, Value a) {
    require(a.type().isInteger(), name, a);
    return intrinsic(name, a.type(), {a.type()}, {a});
}

Value countZeros(const char* name, Value a) {
    require(a.type().isInteger(), name, a);
    return intrinsic(name, a.type(), {a.type()}, {a, false});
}

}  // namespace

Value addSaturated(Value a, Value b) {
    const Type type = unifyIntegers("addSaturated", a, b);
    return intrinsic(type.kind == Kind::Int ? "llvm.sadd.sat" : "llvm.uadd.sat", type, {type}, {a, b});
}

Value subtractSaturated(Value a, Value b) {
    const Type type = unifyIntegers("subtractSaturated", a, b);
    return intrinsic(type.kind == Kind::Int ? "llvm.ssub.sat" : "llvm.usub.sat", type, {type}, {a, b});
}

Value multiplyHigh(Value a, Value b) {
    const Type type = unifyIntegers("multiplyHigh", a, b);
    if (isX86Vector(type) && type.bits == 16) {
        return apply(type.kind == Kind::Int ? kMultiplyHighSigned : kMultiplyHighUnsigned, type, a, b);
    }
    return convert(doubleWidthProduct(a, b) >> type.bits, type);
}

Value multiplyHighRounded(I16s a, I16s b) {
    if (isX86Vector(unify({&a, &b})) && !target().isSse2()) return apply(kMultiplyHighRounded, kI16, a, b);
    return convert((doubleWidthProduct(a, b) + 0x4000) >> 15, kI16);
}

Value multiplyAddPairs(I16s a, I16s b) {
    const Type type = unify({&a, &b});
    require(type.lanes % 2 == 0, "multiplyAddPairs", a);
    if (kIsX86) return apply(kMultiplyAddPairs, kI32, a, b);
    const Value products = doubleWidthProduct(a, b);
    return shuffle(products, type.lanes / 2, [](unsigned i) { return 2 * i; }) +
           shuffle(products, type.lanes / 2, [](unsigned i) { return 2 * i + 1; });
}

Value popcount(Value a) { return unary("llvm.ctpop", a); }
Value countLeadingZeros(Value a) { return countZeros("llvm.ctlz", a); }
Value countTrailingZeros(Value a) { return countZeros("llvm.cttz", a); }
Value reverseBits(Value a) { return unary("llvm.bitreverse", a); }

}  // namespace frisket::jit
