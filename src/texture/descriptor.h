// Descriptors as they lie in a descriptor set's memory. All-zero bytes are a null descriptor.
#pragma once

#include <vulkan/vulkan_core.h>

#include <cstddef>
#include <cstdint>

namespace frisket {

class TextureView;

// A uniform or storage buffer.
struct BufferDescriptor {
    std::byte* data = nullptr;
    uint32_t sizeBytes = 0;
    uint32_t padding = 0;
};

// A sampled image, storage image, input attachment or texel buffer. The view belongs to the VkImageView or
// VkBufferView (texture/texture_view.h).
struct ImageDescriptor {
    const TextureView* view = nullptr;
};

struct SamplerDescriptor {
    uint32_t key = 0;  // a SamplerKey: all that selects code
    float mipLodBias = 0;
    float minLod = 0;
    float maxLod = 0;
    float maxAnisotropy = 0;
    VkClearColorValue borderColor{};
    // The bias and the limits again, as they apply to a scale factor before its logarithm is taken.
    float biasFactor = 0;
    float minSquaredScale = 0;
    float maxSquaredScale = 0;
};

// Takes one descriptor for every format: the Y'CbCr conversion is the view's.
struct CombinedImageSamplerDescriptor {
    ImageDescriptor image;
    SamplerDescriptor sampler;
};

constexpr float kMaxSamplerLodBias = 16;
constexpr float kMaxSamplerAnisotropy = 16;

// Reads the reduction mode and the custom border colour from the pNext chain.
SamplerDescriptor makeSamplerDescriptor(const VkSamplerCreateInfo& info);

}  // namespace frisket
