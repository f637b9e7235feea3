// The types that a module declares.
#pragma once

#include "shader/spirv/module.h"
#include "shader/spirv/words.h"

namespace frisket {

bool declaresType(spv::Op opcode);

// Call in the module's order, once its decorations are known: a type is made of earlier types and constants.
void addType(const RawInstruction& instruction, Module& module);

}  // namespace frisket
