// The fast-math modes of SPV_KHR_float_controls2.
//
// They are permissions, and the compiler uses two. With AllowContract it may fuse a product with a sum, and with NSZ a
// minimum or maximum may take -0 and +0 for equal. Infinities and NaNs are kept, and nothing is reassociated, whatever
// a mode allows.
#pragma once

#include "shader/spirv/module.h"

namespace frisket {

// Decorates each instruction that gives floats with the mode that applies to it, if one does; and with NoContraction if
// that mode lacks AllowContract.
void applyFastMathModes(Module& module);

}  // namespace frisket
