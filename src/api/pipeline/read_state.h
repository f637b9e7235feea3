// Reads the structures of a graphics pipeline into a GraphicsState, as state/table.inc says.
#pragma once

#include "state/state_table.h"

namespace frisket::api {

StateSet readDynamicStates(const VkPipelineDynamicStateCreateInfo* info);

// Reads the pieces of one part that `structure`, which may be null, or its pNext chain gives. Dynamic pieces are left
// alone: what the application wrote for them is ignored, and may be garbage.
void readState(const void* structure, PipelinePart part, const StateSet& dynamicStates, GraphicsState& state);

}  // namespace frisket::api
