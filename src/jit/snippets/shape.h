// The ways in which a register can hold a value of a quick routine's frame. Private to jit/.
#pragma once

#include <bit>
#include <cstdint>

#include "jit/ir/target.h"

namespace frisket::jit {

// Of the two runs of sizes, a larger shape holds the smaller ones in its low bytes.
enum class Shape : uint8_t {
    None,
    // In an integer register. A short vector or a mask is an integer too.
    Bits8,
    Bits16,
    Bits32,
    Bits64,
    // In a vector register.
    Float32,
    Float64,
    Vector128,
    Vector256,
    Vector512,
    Splat32,    // one word of the frame, in every lane
    MaskLanes,  // a mask of one byte, with all ones or all zeros in each 32-bit lane
};
inline constexpr unsigned kShapeCount = static_cast<unsigned>(Shape::MaskLanes) + 1;

constexpr bool isInVectorRegister(Shape shape) { return shape >= Shape::Float32; }

// In the frame.
constexpr unsigned bytesOf(Shape shape) {
    constexpr uint8_t kBytes[kShapeCount] = {0, 1, 2, 4, 8, 4, 8, 16, 32, 64, 4, 1};
    return kBytes[static_cast<unsigned>(shape)];
}

// Whether a register that has the one has the other too.
constexpr bool holds(Shape larger, Shape smaller) {
    return larger == smaller || (smaller < larger && larger <= Shape::Vector512 &&
                                 isInVectorRegister(smaller) == isInVectorRegister(larger));
}

// For bytes of no particular type. Their number is a power of two.
constexpr Shape shapeOfBytes(unsigned bytes) {
    constexpr Shape kShapes[] = {Shape::Bits8,     Shape::Bits16,    Shape::Bits32,   Shape::Bits64,
                                 Shape::Vector128, Shape::Vector256, Shape::Vector512};
    return kShapes[std::countr_zero(bytes)];
}

// None for a type that takes several registers.
constexpr Shape shapeOf(Type type, const Target& target) {
    if (type.sizeBytes() * 8 > target.vectorBits) return Shape::None;
    if (type.isFloat() && type.lanes == 1) return type.bits == 32 ? Shape::Float32 : Shape::Float64;
    // Without mask registers, this is what comparisons give and what selecting takes.
    if (type.isBool() && target.isa != Isa::Avx512 && type.lanes * 32U == target.vectorBits) return Shape::MaskLanes;
    return shapeOfBytes(type.sizeBytes());
}

// Values are kept in the vector registers 8 to 15, and in r8 to r15 but for r12 and r13 (x86-64) or in x0 to x7
// (AArch64). Instructions encode all of those alike, but for three bits. The other registers, which LLVM takes first,
// are for a snippet's own use.
inline constexpr unsigned kFirstKeptVector = 8, kFirstKeptInteger = kIsAarch64 ? 0 : 8, kKeptRegisters = 8;
inline constexpr unsigned kKeptIntegerRegisters = kIsAarch64 ? 0b1111'1111 : 0b1100'1111;

}  // namespace frisket::jit
