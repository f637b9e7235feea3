// Where a quick routine's frame lies: on the stack, or for each call on the heap if no stack could hold it. That takes
// some hundred thousand branches or loops, since each has variables of its own. Private to jit/quick.
#pragma once

#include "jit/snippets/snippet.h"

namespace frisket::jit {

// Completes a header whose sizes are known.
void chooseFrameMemory(QuickHeader& header);

}  // namespace frisket::jit
