// A vertex attribute as a pipeline or a command describes it.
#pragma once

#include "routine/graphics_state.h"

namespace frisket::api {

// An attribute of 64-bit channels is entered as 32-bit words, in one location or two.
void addAttribute(VertexInputState& input, const VkVertexInputAttributeDescription& attribute);

}  // namespace frisket::api
