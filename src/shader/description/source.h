// One stage of a pipeline as the application gives it.
#pragma once

#include <vulkan/vulkan_core.h>

#include <cstdint>
#include <span>
#include <string_view>
#include <vector>

#include "shader/description/binding_mapping.h"

namespace frisket {

inline constexpr VkShaderStageFlags kRayStages =
    VK_SHADER_STAGE_RAYGEN_BIT_KHR | VK_SHADER_STAGE_ANY_HIT_BIT_KHR | VK_SHADER_STAGE_CLOSEST_HIT_BIT_KHR |
    VK_SHADER_STAGE_MISS_BIT_KHR | VK_SHADER_STAGE_INTERSECTION_BIT_KHR | VK_SHADER_STAGE_CALLABLE_BIT_KHR;
inline constexpr VkShaderStageFlags kMeshStages = VK_SHADER_STAGE_TASK_BIT_EXT | VK_SHADER_STAGE_MESH_BIT_EXT;
// VK_SHADER_STAGE_ALL_GRAPHICS is older than mesh shaders.
inline constexpr VkShaderStageFlags kGraphicsStages = VK_SHADER_STAGE_ALL_GRAPHICS | kMeshStages;
inline constexpr VkShaderStageFlags kWorkgroupStages = VK_SHADER_STAGE_COMPUTE_BIT | kMeshStages;

struct ShaderSource {
    VkShaderStageFlagBits stage = VK_SHADER_STAGE_VERTEX_BIT;
    std::span<const uint32_t> spirv;
    std::string_view entryPoint = "main";
    const VkSpecializationInfo* specialization = nullptr;
    uint32_t requiredSubgroupSize = 0;     // 0 for the device's own.
    std::vector<BindingMapping> mappings;  // For a stage that uses descriptor heaps.
};

}  // namespace frisket
