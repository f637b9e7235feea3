// Descriptors as they lie in a descriptor set's memory: plain bytes, which mean the same wherever they are copied to.
// All-zero bytes are a null descriptor.
#pragma once

#include <vulkan/vulkan_core.h>

#include <atomic>
#include <cstddef>
#include <cstdint>

namespace frisket {

class ImageLayout;
struct LevelTables;

// A uniform or storage buffer.
struct BufferDescriptor {
    std::byte* data = nullptr;
    uint32_t sizeBytes = 0;
    uint32_t padding = 0;
};

// An acceleration structure.
struct StructureDescriptor {
    const std::byte* address = nullptr;
};

// What a sampler needs to have blocks decoded.
struct CompressedImage {
    const ImageLayout* layout;
    std::byte* memory;
};

// A sampled image, storage image, input attachment or texel buffer; texture/texture_view.h makes them. Sizes count the
// texels of the view's first level, and of its first plane.
struct ImageDescriptor {
    // The view's first texel. With mipmaps it is the image's first texel, from which LevelTables::offsetBytes count.
    std::byte* data = nullptr;
    uint32_t width = 0;
    uint16_t height = 0;
    uint16_t depthOrLayers = 0;  // the slices of a 3D view, and the layers of any other
    uint64_t key = 0;            // an ImageKey: all that selects code
    // Where the view's levels lie. The tables are the image's, shared by all its views. A texel buffer has none.
    const LevelTables* levels = nullptr;
    uint8_t levelCount = 0;
    uint8_t sampleCount = 0;
    uint16_t firstLayer = 0;
    float minLod = 0;
    union {
        std::byte* chromaData[2] = {};  // like `data`, for the other planes of a Y'CbCr format
        CompressedImage compressed;     // of a compressed format, and of a partially resident image
    };
    // Set only where the texels are the blocks of a compressed image: the flag that whoever writes them must raise.
    std::atomic<bool>* blocksWritten = nullptr;
    // All that a shader reaches through the view lies within this many units before and after `data`. It orders jobs.
    // With none after, it may lie anywhere.
    static constexpr size_t kReachUnitBytes = 64;
    uint32_t reachBefore = 0;
    uint32_t reachAfter = 0;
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

// A set may hold a million of each.
static_assert(sizeof(BufferDescriptor) == 16);
static_assert(sizeof(StructureDescriptor) == 8);
static_assert(sizeof(ImageDescriptor) == 72);
static_assert(sizeof(SamplerDescriptor) == 48);
static_assert(sizeof(CombinedImageSamplerDescriptor) == 120);

// Vulkan gives an image 64 bytes of a heap, and a sampler 32. So a heap holds an image's descriptor without its reach,
// which no shader reads, and the address of a sampler's descriptor.
constexpr uint32_t kHeapImageBytes = offsetof(ImageDescriptor, reachBefore);
constexpr uint32_t kHeapSamplerBytes = sizeof(const SamplerDescriptor*);
constexpr uint32_t kHeapBufferBytes = sizeof(BufferDescriptor);
static_assert(kHeapImageBytes == 64);

constexpr float kMaxSamplerLodBias = 16;
constexpr float kMaxSamplerAnisotropy = 16;

// Reads the reduction mode and the custom border colour from the pNext chain.
SamplerDescriptor makeSamplerDescriptor(const VkSamplerCreateInfo& info);

}  // namespace frisket
