// The buffers and images of patterns: their contents, which are the same on every driver, and reading them back.
// Images rest in VK_IMAGE_LAYOUT_GENERAL.
#pragma once

#include "gallery/kit/device.h"
#include "gallery/kit/resources.h"
#include "gallery/patterns/pattern.h"

namespace gallery::patterns {

constexpr size_t kKibi = 1024;
constexpr size_t kMebi = 1024 * kKibi;
constexpr VkImageLayout kGeneral = VK_IMAGE_LAYOUT_GENERAL;
constexpr VkFormat kRgba8 = VK_FORMAT_R8G8B8A8_UNORM;
constexpr VkFormat kRgba16f = VK_FORMAT_R16G16B16A16_SFLOAT;
constexpr VkImageSubresourceLayers kFirstLevel{VK_IMAGE_ASPECT_COLOR_BIT, 0, 0, 1};

// As in shaders/patterns/common.glsl.
uint32_t hash(uint32_t seed);

// These have every usage. Floats and halves are from 0 to 1.
Buffer zeroWords(Device& device, size_t count);
Buffer randomWords(Device& device, size_t count);
Buffer randomFloats(Device& device, size_t count);
Buffer randomHalves(Device& device, size_t count);

// A square with all its mip levels.
ImageInfo mipmapped(uint32_t sizeTexels, VkFormat format = kRgba8);

// The texels of an image, ready to be copied: smooth waves, which differ by slice and fade by level. Compressed formats
// have random blocks.
struct Staging {
    Buffer buffer;
    std::vector<VkBufferImageCopy> levels;
};

Staging stageTexels(Device& device, const ImageInfo& info, uint32_t seed = 0);
void upload(VkCommandBuffer commands, const Staging& staging, const Image& image);
void clear(VkCommandBuffer commands, const Image& image, const VkClearColorValue& color);

// Both add the usages of transfers and sampling. A blank image is all zero.
Image blankImage(Device& device, ImageInfo info);
Image paintedImage(Device& device, ImageInfo info, uint32_t seed = 0);

// Later commands, and the host, see what earlier commands wrote.
void barrier(VkCommandBuffer commands);

Reader readBuffer(const Buffer& buffer, Values values);
// One level of each image, converted to RGBA8.
Reader readImages(Device& device, const std::vector<Image>& images, uint32_t level = 0);

// Each repetition records a command buffer, submits it and waits.
Workload submitting(Device& device, const std::function<void(VkCommandBuffer)>& record, const Reader& read,
                    size_t trafficBytes = 0);

}  // namespace gallery::patterns
