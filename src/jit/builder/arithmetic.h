// Lane-by-lane arithmetic, comparisons and conversions. The operands' Kind picks signed, unsigned or float.
#pragma once

#include <cstdint>
#include <optional>

#include "jit/builder/value.h"

namespace frisket::jit {

// `number` (a C++ number) in every lane of `type`.
Value constant(Type type, Value number);
// The bit pattern `bits` in every lane of `type`.
Value constantBits(Type type, uint64_t bits);
inline Value zero(Type type) { return constantBits(type, 0); }
// The bit pattern, zero-extended, if it is known while compiling and the same in every lane.
std::optional<uint64_t> knownBits(Value value);

// Integers wrap. Pointer + integer moves by bytes (the offset extends by its own signedness); pointer - pointer is I64.
Value operator+(Value a, Value b);
Value operator-(Value a, Value b);
Value operator*(Value a, Value b);
// An integer divisor of 0, or of -1 under the most negative dividend, counts as 1. % has the sign of the dividend.
Value operator/(Value a, Value b);
Value operator%(Value a, Value b);
Value operator-(Value a);

// For integers and masks.
Value operator&(Value a, Value b);
Value operator|(Value a, Value b);
Value operator^(Value a, Value b);
Value operator~(Value a);
inline Mask operator!(Value a) { return ~Mask(a); }
// The count, of any integer type, is taken modulo the width. >> is arithmetic for Kind::Int.
Value operator<<(Value a, Value count);
Value operator>>(Value a, Value count);

// As in C++, a NaN makes every comparison false except !=.
Mask operator==(Value a, Value b);
Mask operator!=(Value a, Value b);
Mask operator<(Value a, Value b);
Mask operator<=(Value a, Value b);
Mask operator>(Value a, Value b);
Mask operator>=(Value a, Value b);
Mask isNan(Value a);

// These rebind a C++ handle, or store to a Variable.
template <typename T>
concept Assignable = std::convertible_to<T&, Value> && !Number<T>;
// clang-format off
template <Assignable T> T& operator+=(T& a, Value b) { return a = a + b; }
template <Assignable T> T& operator-=(T& a, Value b) { return a = a - b; }
template <Assignable T> T& operator*=(T& a, Value b) { return a = a * b; }
template <Assignable T> T& operator&=(T& a, Value b) { return a = a & b; }
template <Assignable T> T& operator|=(T& a, Value b) { return a = a | b; }
template <Assignable T> T& operator^=(T& a, Value b) { return a = a ^ b; }
template <Assignable T> T& operator<<=(T& a, Value b) { return a = a << b; }
template <Assignable T> T& operator>>=(T& a, Value b) { return a = a >> b; }
// clang-format on

Value select(Mask condition, Value ifTrue, Value ifFalse);

// min is a < b ? a : b, and max is a > b ? a : b: with a NaN on either side they give b. So clamp turns NaN into `low`.
Value min(Value a, Value b);
Value max(Value a, Value b);
inline Value clamp(Value a, Value low, Value high) { return min(max(a, low), high); }
Value abs(Value a);

// Integers.
Value addSaturated(Value a, Value b);
Value subtractSaturated(Value a, Value b);
Value multiplyHigh(Value a, Value b);       // The upper half of the double-width product.
Value multiplyHighRounded(I16s a, I16s b);  // (a * b + 0x4000) >> 15
Value multiplyAddPairs(I16s a, I16s b);     // I32s of half the lanes: a[2i] * b[2i] + a[2i+1] * b[2i+1]
Value popcount(Value a);                    // Of each lane. countTrue counts a mask.
Value countLeadingZeros(Value a);           // The width, for 0.
Value countTrailingZeros(Value a);          // The width, for 0.
Value reverseBits(Value a);

// Floats. Nothing is contracted or reordered: fma is the only fused operation (and is not fused on a CPU without FMA).
Value fma(Value a, Value b, Value c);
Value sqrt(Value a);
Value floor(Value a);
Value ceil(Value a);
Value trunc(Value a);
Value roundEven(Value a);
Value copySign(Value magnitude, Value sign);

// Conversions keep the lane count: only the kind and width of `element` matter.
//
// Integers extend by the source's signedness, or are cut. A mask becomes 0 or 1, and a number becomes `!= 0`. Floats
// narrow to nearest even. A float becomes an integer by rounding toward zero and saturating, with NaN as 0.
Value convert(Value a, Type element);
// Integer to integer, clamped to the range of `element`.
Value convertSaturated(Value a, Type element);
// The one-instruction conversions, toward zero and to nearest even. NaN and values out of range give INT32_MIN.
I32s truncateToInt(F32s a);
I32s roundToInt(F32s a);
inline F32s toFloat(Value a) { return convert(a, kF32); }
// The same bits as lanes of `element`. The lane count follows from the total size: 16 x U32 gives 64 x U8.
Value bitcast(Value a, Type element);
// Between floats and half-precision bit patterns. halfToFloat takes integers of any width, and reads the low 16 bits.
F32s halfToFloat(Value halfBits);
U16s floatToHalf(F32s a);

}  // namespace frisket::jit
