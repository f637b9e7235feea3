// The bind points, as indices of the arrays that hold something for each.
#pragma once

#include <vulkan/vulkan_core.h>

#include <cstddef>
#include <cstdint>

namespace frisket {

// Graphics, compute and ray tracing.
constexpr size_t kBindPointCount = 3;

constexpr size_t indexOfBindPoint(VkPipelineBindPoint bindPoint) {
    return bindPoint == VK_PIPELINE_BIND_POINT_RAY_TRACING_KHR ? 2 : bindPoint;
}

constexpr uint8_t bitOfBindPoint(VkPipelineBindPoint bindPoint) { return 1U << indexOfBindPoint(bindPoint); }

}  // namespace frisket
