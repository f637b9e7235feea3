#include "texture/test_texture.h"

#include "base/float_mode.h"
#include "jit/builder/function.h"
#include "jit/routine.h"
#include "texture/operation/texture_routine_table.h"

#include <cmath>
#include <cstring>

namespace frisket::test {
namespace {

using Caller = void(const CombinedImageSamplerDescriptor*, uint32_t* vectors, uint32_t maskBits);

jit::RoutinePtr callerFor(TextureOp op, const Operands& example, uint32_t lanes, Knowledge knowledge) {
    Hasher key;
    key.add(op).add(lanes).add(knowledge.usedResults).add(knowledge.hasUniformLod);
    for (const auto& operand : example.bits) key.add(operand.first);
    return jit::RoutineCache::get(key.finish(), "texture-caller", [&] {
        const jit::Function function(jit::signatureOf<Caller>());
        const auto vector = [&](uint32_t index) { return function.argument(1) + 4 * lanes * index; };
        TextureInstruction instruction{.op = op, .mask = jit::bitsToMask(function.argument(2), lanes)};
        instruction.usedResults = knowledge.usedResults;
        for (const auto& [index, bits] : example.bits) {
            const bool isScalar =
                knowledge.hasUniformLod && (Operand(index) == Operand::Lod || Operand(index) == Operand::Bias);
            instruction.operands[index] = jit::load(jit::kU32.withLanes(isScalar ? 1 : lanes), vector(index));
        }
        const Color color = emitTextureCall(instruction, function.argument(0),
                                            JIT_ADDRESS(function.argument(0), CombinedImageSamplerDescriptor, sampler));
        for (uint32_t channel = 0; channel < 4; ++channel) jit::store(vector(channel), color[channel]);
    });
}

}  // namespace

TestTexture::TestTexture(const ImageShape& shape, VkImageViewType type, VkImageAspectFlags aspect,
                         std::optional<YcbcrConversion> conversion)
    : layout(shape),
      memory(layout.sizeBytes()),
      view(makeImageDescriptor(
          layout, {memory.data()},
          {type, shape.format, {}, {aspect, 0, shape.mipLevels, 0, shape.arrayLayers}, conversion})) {
    Random random(shape.format);
    for (size_t offset = 0; offset < memory.size(); offset += 4) {
        const FormatInfo& format = formatInfo(shape.format);
        uint32_t word = format.isFloat() ? std::bit_cast<uint32_t>(random.real(0, 1)) : random.bits();
        if (format.isFloat() && format.firstChannel().bits == 16) word = (random.bits() & 0x0bff0bff) | 0x30003000;
        std::memcpy(&memory[offset], &word, 4);
    }
}

Surface TestTexture::surface(uint32_t level, VkImageAspectFlags aspect) {
    return layout.surface({memory.data()}, aspect, level);
}

Texel TestTexture::texel(int x, int y, int layerOrSlice, uint32_t level, uint32_t sample) {
    const FormatInfo& format = formatInfo(layout.shape().format);
    const std::byte* bytes = surface(level).row(y, layerOrSlice, sample) + ptrdiff_t{x} * format.blockBytes;
    Texel texel = {0, 0, 0, 1};
    for (uint32_t channel = 0; channel < 4 && format.hasChannel(channel); ++channel) {
        double value = static_cast<int>(bytes[channel]) / 255.0;
        if (format.firstChannel().bits == 32) value = reinterpret_cast<const float*>(bytes)[channel];
        if (format.firstChannel().bits == 16) {
            const uint16_t half = reinterpret_cast<const uint16_t*>(bytes)[channel];
            value = std::ldexp(1024 + (half & 1023), (half >> 10) - 25);
        }
        texel[channel] = value;
        if (format.isSrgb() && channel < 3)
            texel[channel] = value <= 0.04045 ? value / 12.92 : std::pow((value + 0.055) / 1.055, 2.4);
    }
    return texel;
}

std::vector<Words> execute(const ImageDescriptor* view, const VkSamplerCreateInfo& sampler, TextureOp op,
                           const std::vector<Operands>& invocations, uint32_t lanes, Knowledge knowledge) {
    const CombinedImageSamplerDescriptor descriptor{view ? *view : ImageDescriptor{}, makeSamplerDescriptor(sampler)};
    const jit::RoutinePtr caller = callerFor(op, invocations[0], lanes, knowledge);
    const FloatModeGuard floatMode;
    const TextureRoutineTable::Pin pin;
    std::vector<Words> results;
    for (size_t first = 0; first < invocations.size(); first += lanes) {
        const size_t count = std::min<size_t>(lanes, invocations.size() - first);
        // Lanes that are masked off hold NaN.
        std::vector<uint32_t> vectors(lanes * static_cast<size_t>(Operand::Count), 0x7fffffff);
        for (size_t lane = 0; lane < count; ++lane) {
            for (const auto& [index, bits] : invocations[first + lane].bits) vectors[index * lanes + lane] = bits;
        }
        caller->entry<Caller>()(&descriptor, vectors.data(), ~0u >> (32 - count));
        for (size_t lane = 0; lane < count; ++lane) {
            results.push_back(
                {vectors[lane], vectors[lanes + lane], vectors[2 * lanes + lane], vectors[3 * lanes + lane]});
        }
    }
    return results;
}

VkSamplerCreateInfo samplerWith(VkFilter filter, VkSamplerAddressMode mode) {
    return {.magFilter = filter,
            .minFilter = filter,
            .mipmapMode = filter == VK_FILTER_LINEAR ? VK_SAMPLER_MIPMAP_MODE_LINEAR : VK_SAMPLER_MIPMAP_MODE_NEAREST,
            .addressModeU = mode,
            .addressModeV = mode,
            .addressModeW = mode,
            .maxLod = VK_LOD_CLAMP_NONE,
            .borderColor = VK_BORDER_COLOR_FLOAT_OPAQUE_WHITE};
}

}  // namespace frisket::test
