// Turns the stack slots of jit::Variable into SSA values.
#pragma once

namespace llvm {
class Function;
}

namespace frisket::jit {

// LLVM's own promotion visits, for each variable, every block below its stores: quadratic in a long shader. This
// searches back from each load, and stops at the nearest stores.
void promoteVariables(llvm::Function& function);

}  // namespace frisket::jit
