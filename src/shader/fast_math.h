// The fast-math modes of SPV_KHR_float_controls2.
//
// They are permissions, and the compiler uses only one of them: it may fuse a product with a sum. Infinities, NaNs and
// the sign of zero are kept, and nothing is reassociated, whatever a mode allows.
#pragma once

#include "shader/module.h"

namespace frisket {

// Decorates every instruction NoContraction whose mode lacks AllowContract.
void applyFastMathModes(Module& module);

}  // namespace frisket
