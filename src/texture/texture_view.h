// An image view or a buffer view, as shaders see it.
#pragma once

#include "texture/descriptor.h"
#include "texture/image_layout.h"

#include <atomic>
#include <optional>

namespace frisket {

struct YcbcrConversion {
    VkSamplerYcbcrModelConversion model = VK_SAMPLER_YCBCR_MODEL_CONVERSION_RGB_IDENTITY;
    VkSamplerYcbcrRange range = VK_SAMPLER_YCBCR_RANGE_ITU_FULL;
    VkComponentMapping components{};
    VkChromaLocation xChromaOffset = VK_CHROMA_LOCATION_COSITED_EVEN;
    VkChromaLocation yChromaOffset = VK_CHROMA_LOCATION_COSITED_EVEN;
};

struct ViewShape {
    VkImageViewType type = VK_IMAGE_VIEW_TYPE_2D;
    VkFormat format = VK_FORMAT_UNDEFINED;
    VkComponentMapping components{};
    VkImageSubresourceRange range{};  // without VK_REMAINING_*
    std::optional<YcbcrConversion> conversion;
    float minLod = 0;  // counted from the view's first level
    // A 3D view with a count has only that many slices, from range.baseArrayLayer on.
    std::optional<uint32_t> sliceCount;
};

// The tables are indexed by the view's level. Sixteen entries make each one vector, so that lanes look up their levels
// with a permutation instead of a gather.
struct TexturePlane {
    using LevelTable = std::array<uint32_t, 16>;

    std::byte* data = nullptr;  // the view's first layer of its first level
    uint32_t width = 0;
    uint32_t height = 1;
    uint32_t depth = 1;
    uint32_t samplePitchBytes = 0;
    LevelTable offsetBytes{};
    LevelTable rowPitchBytes{};
    LevelTable layerPitchBytes{};
};

enum YcbcrFlag : uint8_t { kCositedX = 1, kCositedY = 2, kNarrowRange = 4 };

// All of a view that selects code.
struct ImageKey {
    VkFormat format = VK_FORMAT_UNDEFINED;
    uint8_t viewType = VK_IMAGE_VIEW_TYPE_1D;
    bool isBuffer = false;
    bool readsStencil = false;
    bool hasMipmaps = false;
    bool isPowerOfTwo = false;  // along every axis
    uint8_t samples = 1;
    std::array<uint8_t, 4> swizzle{};  // VkComponentSwizzle, never IDENTITY
    uint8_t ycbcrModel = VK_SAMPLER_YCBCR_MODEL_CONVERSION_RGB_IDENTITY;
    uint8_t ycbcrFlags = 0;  // of YcbcrFlag
    bool hasMinLod = false;
    std::array<uint8_t, 3> padding{};
};

struct TextureRoutine;

// Generated code reads these members. Descriptors point at the view, so it does not move.
class TextureView {
public:
    TextureView(const ImageLayout& layout, const ImageMemory& memory, const ViewShape& shape);
    TextureView(std::byte* data, VkFormat format, uint64_t rangeBytes);  // a texel buffer
    explicit TextureView(const Surface& surface);                        // the source of a blit
    ~TextureView();

    ImageDescriptor descriptor() const { return {this}; }

    // The routines that shaders have used with this view: a list that only grows, so that it is read without a lock.
    mutable std::atomic<const TextureRoutine*> routines = nullptr;
    // Set by each routine that writes. It matters only for the uncompressed view of a compressed image.
    mutable std::atomic<bool> wasWritten = false;
    ImageKey key;
    uint32_t levelCount = 1;
    uint32_t layerCount = 1;
    uint32_t sampleCount = 1;
    float minLod = 0;
    std::array<TexturePlane, kMaxPlanes> planes;
};

}  // namespace frisket
