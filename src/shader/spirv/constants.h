// The values of constants, specialisation constants and the operations on them.
#pragma once

#include "shader/spirv/module.h"
#include "shader/spirv/words.h"

namespace frisket {

// OpUndef counts as one.
bool declaresConstant(spv::Op opcode);

Constant evaluateConstant(const Module& module, const RawInstruction& instruction,
                          const Specialization& specialization);

}  // namespace frisket
