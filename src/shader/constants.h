// The values of constants, specialisation constants and the operations on them.
#pragma once

#include "shader/module.h"
#include "shader/words.h"

namespace frisket {

// OpUndef counts as one.
bool declaresConstant(spv::Op opcode);

Constant evaluateConstant(const Module& module, const RawInstruction& instruction,
                          const Specialization& specialization);

}  // namespace frisket
