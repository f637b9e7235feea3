// LLVM's optimiser and code generator. Private to jit/.
#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "jit/builder/module.h"

namespace frisket::jit {

// Turns the module, which it uses up, into a relocatable object file. `label` names the files of FRISKET_DUMP_DIR.
// Thread-safe. LLVM starts up at the first call, so a program whose routines are all cached never pays for that.
std::vector<std::byte> compileToObject(Module& module, const std::string& label);

void shutDownLlvm();

}  // namespace frisket::jit
