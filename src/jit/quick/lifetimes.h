// How long each value of a routine needs its place in the frame. Private to jit/.
#pragma once

#include <vector>

#include "jit/ir/code.h"

namespace frisket::jit {

// For each value, the instruction after which nothing can use it. A value from outside a loop that is used inside
// lives to the loop's end, since the loop may come round again.
std::vector<ValueId> findLastUses(const Code& code);

}  // namespace frisket::jit
