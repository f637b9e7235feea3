// The routine that resolves the samples of a tile into one.
#pragma once

#include <vulkan/vulkan_core.h>

#include "jit/routine.h"

namespace frisket {

// Both point at the planes of one aspect in a tile.
using ResolveFn = void(const void* source, void* destination);

jit::RoutinePtr compileResolve(VkFormat format, VkImageAspectFlagBits aspect, uint32_t samples,
                               VkResolveModeFlagBits mode);

}  // namespace frisket
