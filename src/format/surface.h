// One mip level of an image in memory, as the code below api/ sees it.
#pragma once

#include <vulkan/vulkan_core.h>

#include <atomic>
#include <cstddef>
#include <cstdint>

namespace frisket {

// Rows are linear, and each sample is a whole plane of its own. D24S8 is one surface of packed words, with stencil in
// the top byte. D16S8 and D32S8 are two surfaces each: one of depth, and one of format S8.
struct Surface {
    std::byte* data = nullptr;
    VkFormat format = VK_FORMAT_UNDEFINED;
    uint32_t width = 0;
    uint32_t height = 0;
    uint32_t layers = 1;  // array layers, or the slices of a 3D image
    uint32_t samples = 1;
    size_t rowPitchBytes = 0;
    size_t samplePitchBytes = 0;
    size_t layerPitchBytes = 0;
    // Set only where the texels are the blocks of a compressed image: the flag that whoever draws to them must raise.
    std::atomic<bool>* blocksWritten = nullptr;

    std::byte* row(uint32_t y, uint32_t layer = 0, uint32_t sample = 0) const {
        return data + layer * layerPitchBytes + sample * samplePitchBytes + y * rowPitchBytes;
    }
};

}  // namespace frisket
