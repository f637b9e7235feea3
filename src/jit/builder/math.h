// Transcendental functions as inline vector code, for 16- and 32-bit floats, within the precision that Vulkan asks.
#pragma once

#include "jit/builder/value.h"

namespace frisket::jit {

Value exp2(Value x);
Value log2(Value x);
Value exp(Value x);
Value log(Value x);
Value pow(Value x, Value y);

Value sin(Value x);
Value cos(Value x);
Value tan(Value x);
Value asin(Value x);
Value acos(Value x);
Value atan(Value x);
Value atan2(Value y, Value x);

Value sinh(Value x);
Value cosh(Value x);
Value tanh(Value x);
Value asinh(Value x);
Value acosh(Value x);
Value atanh(Value x);

}  // namespace frisket::jit
