// The rules of a routine's IR. Both tiers rely on them, and a malformed shader could otherwise break them.
#pragma once

#include "jit/ir/code.h"

namespace frisket::jit {

// Throws an Error that names the first instruction whose types do not fit, or that uses a value which is not computed
// on every path to it.
void verifyCode(const Code& code);

}  // namespace frisket::jit
