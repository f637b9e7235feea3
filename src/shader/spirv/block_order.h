// The order in which a function's blocks are compiled, and in which diverged lanes run them.
#pragma once

#include "shader/spirv/module.h"

namespace frisket {

// Puts the blocks into the order that SpirvFunction promises, and drops those that nothing refers to.
void orderBlocks(std::vector<SpirvBlock>& blocks);

}  // namespace frisket
