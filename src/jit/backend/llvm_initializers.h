// LLVM's static initializers register some thousand options, which takes an eighth of the driver's start. A program
// whose routines are all quick or cached never needs them, so they wait for the first compilation. Private to jit/.
#pragma once

namespace frisket::jit {

// Call it once, before LLVM compiles anything. It does nothing where the linker has left them to run at load time.
void runLlvmInitializers();

}  // namespace frisket::jit
