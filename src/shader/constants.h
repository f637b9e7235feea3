// The values of constants, specialisation constants and the operations on them.
#pragma once

#include "shader/module.h"
#include "shader/words.h"

namespace frisket {

Constant evaluateConstant(const Module& module, const RawInstruction& instruction,
                          const VkSpecializationInfo* specialization);

}  // namespace frisket
