// The limits of images, which more than one part of the API has to agree on.
#pragma once

#include <vulkan/vulkan_core.h>

namespace frisket::api {

constexpr uint32_t kMaxImageDimension2D = 16384;
constexpr uint32_t kMaxImageDimension3D = 4096;
constexpr uint32_t kMaxImageDimensionCube = 32768;
constexpr uint32_t kMaxImageArrayLayers = 2048;
constexpr VkSampleCountFlags kSampleCounts = VK_SAMPLE_COUNT_1_BIT | VK_SAMPLE_COUNT_2_BIT | VK_SAMPLE_COUNT_4_BIT |
                                             VK_SAMPLE_COUNT_8_BIT | VK_SAMPLE_COUNT_16_BIT;

}  // namespace frisket::api
