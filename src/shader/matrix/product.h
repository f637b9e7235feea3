// The product of cooperative matrices: a * b + c.
#pragma once

#include "shader/matrix/rows.h"

namespace frisket::matrix {

// Gives 32-bit floats. Each starts as its element of `c`, and takes one fused multiply-add for each term, in rising
// order. So the result does not depend on the width of the vectors.
Rows multiplyAddFloats(const Rows& a, const Rows& b, const Rows& c);

// `a` and `b` have 8 bits, and `c` has 32. Each is signed if its type is. Only the addition of `c` can saturate.
Rows multiplyAddBytes(const Rows& a, const Rows& b, const Rows& c, bool saturates);

}  // namespace frisket::matrix
