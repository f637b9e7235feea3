// Operations that move values between lanes, and between masks and bits.
#pragma once

#include <cstdint>
#include <initializer_list>
#include <span>

#include "base/function_ref.h"
#include "jit/builder/value.h"

namespace frisket::jit {

// A scalar in every lane. A value that already has `lanes` lanes is returned as it is.
Value broadcast(Value a, unsigned lanes);
// 0, 1, 2... in the lanes of `type`.
Value laneIndices(Type type);
// Lane i is laneValue(i), a scalar or a C++ number. Constants give a constant.
Value makeVector(Type type, FunctionRef<Value(unsigned)> laneValue);

// A lane index is taken modulo the lane count. Extracting from a scalar gives the scalar.
Value extract(Value vector, Value lane);
Value insert(Value vector, Value lane, Value scalar);

// Lane i of the result is lane indices[i] of `a`, or of `a` followed by `b`.
Value shuffle(Value a, std::span<const int> indices);
Value shuffle(Value a, Value b, std::span<const int> indices);
inline Value shuffle(Value a, std::initializer_list<int> indices) { return shuffle(a, std::span(indices)); }
inline Value shuffle(Value a, Value b, std::initializer_list<int> indices) { return shuffle(a, b, std::span(indices)); }
Value shuffle(Value a, unsigned lanes, FunctionRef<unsigned(unsigned)> sourceLane);
Value shuffle(Value a, Value b, unsigned lanes, FunctionRef<unsigned(unsigned)> sourceLane);
// A shuffle whose indices are known only at run time. They are taken modulo the lane count, a power of two.
Value permute(Value a, Value indices);

Value slice(Value a, unsigned firstLane, unsigned lanes);
Value concat(Value a, Value b);
Value concat(std::span<const Value> parts);
Value interleave(Value a, Value b);         // a0 b0 a1 b1...
Value repeatEach(Value a, unsigned times);  // a0 a0 a1 a1...

// Bit i is lane i. The result is a scalar U32, or U64 for more than 32 lanes.
Value maskToBits(Mask mask);
Mask bitsToMask(Value bits, unsigned lanes);
// All ones where the mask is set, else zero.
Value maskToInteger(Mask mask, Type element);

// Scalars that sum up a vector.
Mask any(Mask mask);
Mask all(Mask mask);
Mask none(Mask mask);
U32s countTrue(Mask mask);
U32s firstTrue(Mask mask);  // At least the lane count, when no lane is set.
// Combines the upper half with the lower until one lane is left; the lane count is a power of two.
Value reduce(Value a, FunctionRef<Value(Value, Value)> combine);
Value reduceAdd(Value a);

}  // namespace frisket::jit
