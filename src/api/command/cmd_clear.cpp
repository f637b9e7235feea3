// Clears outside a render pass.
#include <cstring>
#include <span>

#include "api/command/command_buffer.h"
#include "api/entry_points.h"
#include "api/resource/buffer.h"
#include "api/resource/image_region.h"
#include "api/resource/memory.h"
#include "base/float_mode.h"
#include "exec/device_address.h"
#include "exec/transfer_commands.h"
#include "format/texel.h"

namespace frisket::api {
namespace {

template <typename T>
TexelBytes bytesOf(const T& packed) {
    TexelBytes bytes{};
    std::memcpy(bytes.data(), &packed, sizeof(packed));
    return bytes;
}

uint32_t packDepthStencil(const FormatInfo& plane, const VkClearDepthStencilValue& value) {
    const uint32_t depth = plane.hasDepth() ? packDepth(plane.format, value.depth) : 0;
    const uint32_t stencil = plane.hasStencil() ? value.stencil & 0xff : 0;
    return depth | stencil << plane.channels[kStencilChannel].shiftBits;
}

// pack(format of a plane) gives the texel.
template <typename Pack>
void clearImage(VkCommandBuffer buffer, VkImage image, std::span<const VkImageSubresourceRange> ranges, Pack pack) {
    // Denormals are flushed, as in the clear of an attachment.
    const FloatModeGuard floatMode;
    for (const VkImageSubresourceRange& range : ranges) {
        forEachSubresource(*Image::from(image), range, [&](const ImageRegion& region, BoxSize size) {
            const TexelBytes texel = bytesOf(pack(region.format));
            // The padding of a row is part of the subresource. With it, a layer is one long run.
            const MemoryBox box = region.box(0);
            if (box.rowPitchBytes % box.texelBytes == 0) size.width = box.rowPitchBytes / box.texelBytes;
            for (uint32_t sample = 0; sample < region.surface.samples; ++sample) {
                commandsOf(buffer).add(FillCommand{texel, region.box(sample), size, region.part});
            }
        });
    }
}

void fillWords(VkCommandBuffer buffer, std::byte* destination, VkDeviceSize sizeBytes, uint32_t word) {
    static_assert(kMaxAllocationBytes / sizeof(word) <= UINT32_MAX);
    commandsOf(buffer).add(FillWordsCommand{destination, static_cast<uint32_t>(sizeBytes / sizeof(word)), word});
}

}  // namespace

void cmdFillBuffer(VkCommandBuffer buffer, VkBuffer destination, VkDeviceSize offsetBytes, VkDeviceSize sizeBytes,
                   uint32_t word) {
    const Buffer& target = *Buffer::from(destination);
    fillWords(buffer, target.data(offsetBytes), target.rangeBytes(offsetBytes, sizeBytes), word);
}

void cmdFillMemoryKHR(VkCommandBuffer buffer, const VkDeviceAddressRangeKHR* destination,
                      VkAddressCommandFlagsKHR /*flags*/, uint32_t word) {
    fillWords(buffer, bytesAt(destination->address), destination->size, word);
}

void cmdClearColorImage(VkCommandBuffer buffer, VkImage image, VkImageLayout /*layout*/, const VkClearColorValue* color,
                        uint32_t count, const VkImageSubresourceRange* ranges) {
    clearImage(buffer, image, std::span(ranges, count),
               [color](const FormatInfo& plane) { return packColor(plane.format, *color); });
}

void cmdClearDepthStencilImage(VkCommandBuffer buffer, VkImage image, VkImageLayout /*layout*/,
                               const VkClearDepthStencilValue* value, uint32_t count,
                               const VkImageSubresourceRange* ranges) {
    clearImage(buffer, image, std::span(ranges, count),
               [value](const FormatInfo& plane) { return packDepthStencil(plane, *value); });
}

}  // namespace frisket::api
