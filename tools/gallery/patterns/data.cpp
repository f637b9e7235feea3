#include "gallery/patterns/data.h"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <glm/gtc/packing.hpp>
#include <stdexcept>

#include "gallery/kit/commands.h"

namespace gallery::patterns {
namespace {

constexpr VkBufferUsageFlags kEveryUsage = VK_BUFFER_USAGE_TRANSFER_SRC_BIT | VK_BUFFER_USAGE_TRANSFER_DST_BIT |
                                           VK_BUFFER_USAGE_UNIFORM_BUFFER_BIT | VK_BUFFER_USAGE_STORAGE_BUFFER_BIT |
                                           VK_BUFFER_USAGE_INDEX_BUFFER_BIT | VK_BUFFER_USAGE_VERTEX_BUFFER_BIT |
                                           VK_BUFFER_USAGE_INDIRECT_BUFFER_BIT;

float randomFloat(uint32_t seed) { return static_cast<float>(hash(seed) >> 8) / (1 << 24); }

template <class Item, class Generator>
Buffer generate(Device& device, size_t count, Generator itemAt) {
    const Buffer buffer = createBuffer(device, count * sizeof(Item), kEveryUsage);
    Item* items = buffer.as<Item>().data();
    for (uint32_t index = 0; index < count; ++index) items[index] = itemAt(index);
    return buffer;
}

template <class Packed>
void put(uint8_t* to, Packed packed) {
    std::memcpy(to, &packed, sizeof(packed));
}

// How a block of a format is written. An uncompressed block is one texel.
struct Encoding {
    VkFormat format;
    uint32_t blockBytes;
    void (*write)(uint8_t* to, vec4 color);  // null if compressed
};

void writeRgba8(uint8_t* to, vec4 color) { put(to, glm::vec<4, uint8_t>(color * 255.0F + 0.5F)); }

constexpr Encoding kEncodings[] = {
    {kRgba8, 4, writeRgba8},
    {VK_FORMAT_R8G8B8A8_SRGB, 4, writeRgba8},
    {VK_FORMAT_R8_UNORM, 1, [](uint8_t* to, vec4 color) { *to = glm::packUnorm1x8(color.r); }},
    {VK_FORMAT_D16_UNORM, 2, [](uint8_t* to, vec4 color) { put(to, glm::packUnorm1x16(color.r)); }},
    {VK_FORMAT_D32_SFLOAT, 4, [](uint8_t* to, vec4 color) { put(to, color.r); }},
    {VK_FORMAT_B10G11R11_UFLOAT_PACK32, 4, [](uint8_t* to, vec4 color) { put(to, glm::packF2x11_1x10(vec3(color))); }},
    {kRgba16f, 8, [](uint8_t* to, vec4 color) { put(to, glm::packHalf4x16(color)); }},
    {VK_FORMAT_R32G32B32A32_SFLOAT, 16, [](uint8_t* to, vec4 color) { put(to, color); }},
    {VK_FORMAT_BC1_RGB_UNORM_BLOCK, 8, nullptr},
    {VK_FORMAT_BC3_UNORM_BLOCK, 16, nullptr},
    {VK_FORMAT_BC7_UNORM_BLOCK, 16, nullptr},
};

const Encoding& encodingOf(VkFormat format) {
    const Encoding* found = std::ranges::find(kEncodings, format, &Encoding::format);
    if (found == std::end(kEncodings)) throw std::runtime_error("cannot paint format " + std::to_string(format));
    return *found;
}

// Along one side of a level. Each channel has a whole number of periods, so that the image tiles.
std::vector<vec4> waves(uint32_t sizeTexels, uint32_t level, vec4 periodCounts, float phase) {
    std::vector<vec4> heights(sizeTexels);
    const float amplitude = 0.23F * std::pow(0.93F, static_cast<float>(level));
    for (uint32_t texel = 0; texel < sizeTexels; ++texel) {
        const float along = (static_cast<float>(texel) + 0.5F) / static_cast<float>(sizeTexels);
        heights[texel] = 0.25F + amplitude * glm::sin(kTurn * along * periodCounts + phase);
    }
    return heights;
}

void paintSlice(uint8_t* to, const Encoding& encoding, VkExtent3D size, uint32_t level, float phase) {
    const std::vector<vec4> across = waves(size.width, level, {7, 2, 4, 3}, phase);
    for (const vec4& down : waves(size.height, level, {1, 6, 3, 5}, -phase)) {
        for (const vec4& height : across) {
            encoding.write(to, down + height);
            to += encoding.blockBytes;
        }
    }
}

void writeRandomBlocks(const Buffer& buffer, VkFormat format, uint32_t seed) {
    const std::span<uint32_t> words = buffer.as<uint32_t>();
    for (uint32_t index = 0; index < words.size(); ++index) words[index] = hash(index + seed * 977);
    if (format != VK_FORMAT_BC7_UNORM_BLOCK) return;
    // The lowest set bit is the mode. These are the modes that encoders choose most.
    constexpr std::array kModes{6, 1, 6, 3, 5, 1};
    for (uint32_t index = 0; index < words.size(); index += 4) {
        words[index] = (words[index] | 1) << kModes[hash(index) % kModes.size()];
    }
}

Image createGeneralImage(Device& device, ImageInfo info) {
    info.usage |= VK_IMAGE_USAGE_TRANSFER_SRC_BIT | VK_IMAGE_USAGE_TRANSFER_DST_BIT | VK_IMAGE_USAGE_SAMPLED_BIT;
    info.alwaysGeneral = true;
    return createImage(device, info);
}

void appendPixels(Device& device, const Image& image, uint32_t level, std::vector<uint8_t>& bytes) {
    const VkExtent2D size{image.info.size.width >> level, image.info.size.height >> level};
    const Image converted = blankImage(device, {.size = size});
    const Buffer pixels = zeroWords(device, size_t{size.width} * size.height);
    device.run([&](VkCommandBuffer commands) {
        const VkOffset3D end{static_cast<int32_t>(size.width), static_cast<int32_t>(size.height), 1};
        const VkImageBlit blit{{VK_IMAGE_ASPECT_COLOR_BIT, level, 0, 1}, {{}, end}, kFirstLevel, {{}, end}};
        const VkBufferImageCopy copy{.imageSubresource = kFirstLevel, .imageExtent = {size.width, size.height, 1}};
        barrier(commands);
        vkCmdBlitImage(commands, image.handle, kGeneral, converted.handle, kGeneral, 1, &blit, VK_FILTER_NEAREST);
        barrier(commands);
        vkCmdCopyImageToBuffer(commands, converted.handle, kGeneral, pixels.handle, 1, &copy);
        barrier(commands);
    });
    bytes.insert(bytes.end(), pixels.as<uint8_t>().begin(), pixels.as<uint8_t>().end());
}

}  // namespace

uint32_t hash(uint32_t seed) {
    seed = (seed + 1) * 0x9e3779b1U;
    seed = (seed ^ seed >> 15) * 0x2c1b3c6dU;
    return seed ^ seed >> 13;
}

Buffer zeroWords(Device& device, size_t count) {
    return generate<uint32_t>(device, count, [](uint32_t) { return 0U; });
}

Buffer randomWords(Device& device, size_t count) { return generate<uint32_t>(device, count, hash); }

Buffer randomFloats(Device& device, size_t count) { return generate<float>(device, count, randomFloat); }

Buffer randomHalves(Device& device, size_t count) {
    constexpr uint32_t kOneEighth = 0x3000;
    constexpr uint32_t kOne = 0x3c00;
    return generate<uint16_t>(device, count, [](uint32_t index) {
        return static_cast<uint16_t>(kOneEighth + hash(index) % (kOne - kOneEighth));
    });
}

ImageInfo mipmapped(uint32_t sizeTexels, VkFormat format) {
    return {.size = {sizeTexels, sizeTexels},
            .format = format,
            .mipLevels = static_cast<uint32_t>(std::bit_width(sizeTexels))};
}

Staging stageTexels(Device& device, const ImageInfo& info, uint32_t seed) {
    const Encoding& encoding = encodingOf(info.format);
    const uint32_t blockTexels = encoding.write != nullptr ? 1 : 4;
    const auto sliceBytes = [&](VkExtent3D size) {
        const auto blocks = [&](uint32_t texels) { return size_t{(texels + blockTexels - 1) / blockTexels}; };
        return blocks(size.width) * blocks(size.height) * encoding.blockBytes;
    };
    Staging staging;
    size_t totalBytes = 0;
    for (uint32_t level = 0; level < info.mipLevels; ++level) {
        const VkExtent3D size{info.size.width >> level, info.size.height >> level, std::max(info.depth() >> level, 1U)};
        staging.levels.push_back({.bufferOffset = totalBytes,
                                  .imageSubresource = {Image{info}.aspects(), level, 0, info.layerCount()},
                                  .imageExtent = size});
        totalBytes += sliceBytes(size) * size.depth * info.layerCount();
    }
    staging.buffer = createBuffer(device, totalBytes, kEveryUsage);
    if (encoding.write == nullptr) {
        writeRandomBlocks(staging.buffer, info.format, seed);
        return staging;
    }
    for (const VkBufferImageCopy& level : staging.levels) {
        const VkExtent3D size = level.imageExtent;
        for (uint32_t slice = 0; slice < size.depth * info.layerCount(); ++slice) {
            paintSlice(&staging.buffer.as<uint8_t>()[level.bufferOffset + slice * sliceBytes(size)], encoding, size,
                       level.imageSubresource.mipLevel, static_cast<float>(seed) + 0.3F * static_cast<float>(slice));
        }
    }
    return staging;
}

void upload(VkCommandBuffer commands, const Staging& staging, const Image& image) {
    transition(commands, image, VK_IMAGE_LAYOUT_UNDEFINED, VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL);
    vkCmdCopyBufferToImage(commands, staging.buffer.handle, image.handle, VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL,
                           static_cast<uint32_t>(staging.levels.size()), staging.levels.data());
    transition(commands, image, VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL, image.restingLayout());
}

void clear(VkCommandBuffer commands, const Image& image, const VkClearColorValue& color) {
    const VkImageSubresourceRange all{VK_IMAGE_ASPECT_COLOR_BIT, 0, image.info.mipLevels, 0, image.info.layerCount()};
    transition(commands, image, VK_IMAGE_LAYOUT_UNDEFINED, kGeneral);
    vkCmdClearColorImage(commands, image.handle, kGeneral, &color, 1, &all);
    barrier(commands);
}

Image blankImage(Device& device, ImageInfo info) {
    const Image image = createGeneralImage(device, info);
    device.run([&](VkCommandBuffer commands) { clear(commands, image, {}); });
    return image;
}

Image paintedImage(Device& device, ImageInfo info, uint32_t seed) {
    const Image image = createGeneralImage(device, info);
    device.withTemporaries([&] {
        const Staging staging = stageTexels(device, info, seed);
        device.run([&](VkCommandBuffer commands) { upload(commands, staging, image); });
    });
    return image;
}

void barrier(VkCommandBuffer commands) {
    const VkMemoryBarrier memory{.sType = VK_STRUCTURE_TYPE_MEMORY_BARRIER,
                                 .srcAccessMask = VK_ACCESS_MEMORY_WRITE_BIT,
                                 .dstAccessMask = VK_ACCESS_MEMORY_READ_BIT | VK_ACCESS_MEMORY_WRITE_BIT};
    vkCmdPipelineBarrier(commands, VK_PIPELINE_STAGE_ALL_COMMANDS_BIT,
                         VK_PIPELINE_STAGE_ALL_COMMANDS_BIT | VK_PIPELINE_STAGE_HOST_BIT, 0, 1, &memory, 0, nullptr, 0,
                         nullptr);
}

Reader readBuffer(const Buffer& buffer, Values values) {
    return [bytes = buffer.as<uint8_t>(), values] { return Result{values, {bytes.begin(), bytes.end()}}; };
}

Reader readImages(Device& device, const std::vector<Image>& images, uint32_t level) {
    return [&device, images, level] {
        Result result{Values::Pixels};
        for (const Image& image : images) {
            device.withTemporaries([&] { appendPixels(device, image, level, result.bytes); });
        }
        return result;
    };
}

Workload submitting(Device& device, const std::function<void(VkCommandBuffer)>& record, const Reader& read,
                    size_t trafficBytes) {
    const auto repeat = [&device, record] {
        device.run([&](VkCommandBuffer commands) {
            record(commands);
            barrier(commands);
        });
    };
    return {repeat, read, trafficBytes};
}

}  // namespace gallery::patterns
