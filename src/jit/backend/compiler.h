// LLVM's optimiser and code generator. Private to jit/.
#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "jit/ir/code.h"

namespace frisket::jit {

// Turns the code into a relocatable object file. `label` names the files of FRISKET_DUMP_DIR.
// Thread-safe. LLVM starts up at the first call, so a program whose routines are all cached never pays for that.
std::vector<std::byte> compileToObject(const Code& code, const std::string& label);

void shutDownLlvm();

}  // namespace frisket::jit
