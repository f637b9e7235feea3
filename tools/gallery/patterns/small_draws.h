// Runs of tiny draws that change one thing between them. Some patterns time running them, and others recording them.
#pragma once

#include "gallery/patterns/programs.h"

namespace gallery::patterns {

enum class Change : uint8_t {
    PushConstants,
    Scissor,
    Pipeline,
    DynamicState,  // six states that Vulkan 1.3 made dynamic, as a layer for OpenGL or Direct3D sets them
    DescriptorSet,
    DynamicOffset,
    PushDescriptors,
    VertexBuffer,
};

// Records draws of 8x8 pixels in the target's pass. The target must have depth.
using SmallDraws = std::function<void(VkCommandBuffer commands, uint32_t first, uint32_t count)>;

SmallDraws prepareSmallDraws(Device& device, const Target& target, Change change);

// The descriptors of material.frag, in that many different combinations.
std::vector<Slots> createMaterials(Device& device, uint32_t count);

}  // namespace gallery::patterns
