// Turns a routine's IR into a function of LLVM's. Private to jit/.
#pragma once

#include "jit/backend/module.h"
#include "jit/ir/code.h"

namespace frisket::jit {

// The function is named Module::kEntryName.
void lowerRoutine(const Code& code, const Module& module);

}  // namespace frisket::jit
