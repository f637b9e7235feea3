// An image with a view of all of it, and a way to run one texture instruction on it.
#pragma once

#include "support/random.h"
#include "texture/operation/texture_instruction.h"
#include "texture/texture_view.h"

#include <bit>
#include <map>
#include <vector>

namespace frisket::test {

using Texel = std::array<double, 4>;
using Floats = std::array<float, 4>;
using Words = std::array<uint32_t, 4>;

struct TestTexture {
    // The image's bytes are random, except that floats lie between 0 and 1.
    TestTexture(const ImageShape& shape, VkImageViewType type, VkImageAspectFlags aspect = VK_IMAGE_ASPECT_COLOR_BIT,
                std::optional<YcbcrConversion> conversion = std::nullopt);

    Surface surface(uint32_t level = 0, VkImageAspectFlags aspect = VK_IMAGE_ASPECT_COLOR_BIT);
    // For formats of 8-bit unorm, sRGB or float channels in RGBA order.
    Texel texel(int x, int y, int layerOrSlice, uint32_t level = 0, uint32_t sample = 0);

    ImageLayout layout;
    std::vector<std::byte> memory;
    ImageDescriptor view;
};

// The operands of one invocation.
struct Operands {
    template <typename Number>
    Operands& with(Operand operand, std::initializer_list<Number> numbers) {
        auto index = static_cast<uint32_t>(operand);
        for (const Number number : numbers) bits[index++] = std::bit_cast<uint32_t>(number);
        return *this;
    }

    std::map<uint32_t, uint32_t> bits;
};

// What a shader's compiler may know about an instruction.
struct Knowledge {
    uint32_t usedResults = 0xf;
    bool hasUniformLod = false;  // each vector takes Lod or Bias from its first invocation
};

// Consecutive invocations share a vector. All have the same kinds of operand.
std::vector<Words> execute(const ImageDescriptor* view, const VkSamplerCreateInfo& sampler, TextureOp op,
                           const std::vector<Operands>& invocations, uint32_t lanes = 16, Knowledge knowledge = {});

inline Floats asFloats(const Words& words) { return std::bit_cast<Floats>(words); }

VkSamplerCreateInfo samplerWith(VkFilter filter, VkSamplerAddressMode mode = VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE);

}  // namespace frisket::test
