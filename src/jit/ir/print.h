// A routine's IR as text, for dumps and error messages.
#pragma once

#include <string>

#include "jit/ir/code.h"

namespace frisket::jit {

// Such as "%7 = Add 8 x float32 %5 %6".
std::string printInstruction(const Code& code, ValueId id);
std::string printCode(const Code& code);

}  // namespace frisket::jit
