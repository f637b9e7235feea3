#include "jit/backend/llvm_initializers.h"

#include <span>

using Initializer = void (*)();

// icd/llvm_initializers.ld defines these. Without that script both are null.
extern "C" [[gnu::weak, gnu::visibility("hidden")]] const Initializer kLlvmInitializersBegin[];
extern "C" [[gnu::weak, gnu::visibility("hidden")]] const Initializer kLlvmInitializersEnd[];

namespace frisket::jit {

void runLlvmInitializers() {
    for (const Initializer initializer : std::span(&kLlvmInitializersBegin[0], &kLlvmInitializersEnd[0])) initializer();
}

}  // namespace frisket::jit
