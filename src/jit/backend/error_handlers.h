// Keeps a failure inside LLVM from ending the host's process. Private to jit/.
#pragma once

namespace frisket::jit {

// Makes LLVM throw where it would end the process. Call it before anything else of LLVM's, as often as you like.
void installErrorHandlers();

}  // namespace frisket::jit
