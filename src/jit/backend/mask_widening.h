// The last step before code generation on a CPU without mask registers. Private to jit/.
#pragma once

namespace llvm {
class Function;
}

namespace frisket::jit {

// Rewrites logic on vectors of booleans as logic on lanes of all ones or all zeros, as wide as the comparisons that
// made them. Left alone, LLVM squeezes every mask into 128 bits and unpacks it again at each use. On NEON
// a selection becomes such logic too.
// `shaderLanes` is the most that a shader has, in its wide routine.
void widenMasks(llvm::Function& function, unsigned vectorBits, unsigned shaderLanes);

}  // namespace frisket::jit
