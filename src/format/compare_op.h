// Generated code for a VkCompareOp, which the depth test, the stencil test and depth-comparing samplers share.
#pragma once

#include <vulkan/vulkan_core.h>

#include "jit/builder/value.h"

namespace frisket {

// The lanes in which "`reference` `op` `stored`" holds. The depth test's reference is the fragment's depth.
jit::Mask compare(VkCompareOp op, jit::Value reference, jit::Value stored);

}  // namespace frisket
