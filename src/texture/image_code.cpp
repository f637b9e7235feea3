#include "texture/image_code.h"

#include "jit/function.h"
#include "jit/ops.h"
#include "jit/records.h"

namespace frisket {
namespace {

using namespace jit;

const FormatInfo& storedFormatOf(const ImageKey& key, uint32_t plane) {
    const FormatInfo& format = formatInfo(key.format);
    if (format.isCompressed()) return formatInfo(format.decodedFormat);
    return formatInfo(format.planes[key.readsStencil ? format.planeOf(VK_IMAGE_ASPECT_STENCIL_BIT) : plane].format);
}

}  // namespace

ImageCode::ImageCode(const ImageKey& key, Pointer view, uint32_t plane)
    : key_(key),
      stored_(storedFormatOf(key, plane)),
      view_(view),
      plane_(JIT_ADDRESS(view, TextureView, planes) + plane * sizeof(TexturePlane)) {}

bool ImageCode::hasChannel(uint32_t channel) const {
    return stored_.isColor() ? stored_.hasChannel(channel) && formatInfo(key_.format).hasChannel(channel)
                             : channel == 0;
}

bool ImageCode::isCube() const {
    return key_.viewType == VK_IMAGE_VIEW_TYPE_CUBE || key_.viewType == VK_IMAGE_VIEW_TYPE_CUBE_ARRAY;
}

unsigned ImageCode::dimensions() const {
    if (key_.viewType == VK_IMAGE_VIEW_TYPE_1D || key_.viewType == VK_IMAGE_VIEW_TYPE_1D_ARRAY) return 1;
    return isVolume() ? 3 : 2;
}

Pointer ImageCode::data() const { return JIT_FIELD(plane_, TexturePlane, data); }
I32s ImageCode::levelCount() const { return JIT_FIELD(view_, TextureView, levelCount); }
I32s ImageCode::layerCount() const { return JIT_FIELD(view_, TextureView, layerCount); }
I32s ImageCode::samplePitchBytes() const { return JIT_FIELD(plane_, TexturePlane, samplePitchBytes); }

I32s ImageCode::baseSize(unsigned axis) const {
    if (axis == 0) return JIT_FIELD(plane_, TexturePlane, width);
    return axis == 1 ? JIT_FIELD(plane_, TexturePlane, height) : JIT_FIELD(plane_, TexturePlane, depth);
}

LevelCode ImageCode::level(I32s index) const {
    const auto lookUp = [&](Pointer table) -> I32s {
        if (!key_.hasMipmaps) return loadInvariant(kI32, table);
        if (index.isScalar()) return loadInvariant(kI32, table + index * 4);
        return permute(loadInvariant(kI32.withLanes(TexturePlane::LevelTable().size()), table), index);
    };
    const auto size = [&](unsigned axis) -> I32s {
        if (!key_.hasMipmaps) return baseSize(axis);
        return max(baseSize(axis) >> index, 1);
    };
    return {.size = {size(0), size(1), size(2)},
            .offsetBytes = key_.hasMipmaps ? lookUp(JIT_ADDRESS(plane_, TexturePlane, offsetBytes)) : I32s(0),
            .rowPitchBytes = lookUp(JIT_ADDRESS(plane_, TexturePlane, rowPitchBytes)),
            .layerPitchBytes = lookUp(JIT_ADDRESS(plane_, TexturePlane, layerPitchBytes))};
}

TexelWords ImageCode::load(I32s offsetBytes, Mask mask) const {
    // Images end in padding, so a small texel can be read as a whole word. Buffers do not.
    if (key_.isBuffer && stored_.blockBytes < 4) {
        return {convert(gather(kU8.withBits(stored_.blockBytes * 8), data() + offsetBytes, mask), kU32)};
    }
    return gatherWords(data(), offsetBytes, stored_.wordCount(), mask);
}

std::array<TexelWords, 2> ImageCode::loadPair(I32s offsetBytes) const {
    if (stored_.blockBytes <= 2) {
        const U32s both = gatherWords(data(), offsetBytes, 1)[0];
        return {TexelWords{both}, TexelWords{both >> (stored_.blockBytes * 8)}};
    }
    const TexelWords both = gatherWords(data(), offsetBytes, 2 * stored_.wordCount());
    const auto middle = both.begin() + stored_.wordCount();
    return {TexelWords(both.begin(), middle), TexelWords(middle, both.end())};
}

// All workers read the view, so it is written only once.
void ImageCode::noteWritten() const {
    const Pointer flag = JIT_ADDRESS(view_, TextureView, wasWritten);
    ifThen(
        atomicLoad(kU8, flag, MemoryOrder::Relaxed) == 0, [&] { atomicStore(flag, U8s(1), MemoryOrder::Relaxed); },
        Likelihood::Unlikely);
}

Value ImageCode::channelConstant(int number) const { return constant(isInteger() ? kU32 : kF32, number); }

Color ImageCode::decode(const TexelWords& words) const {
    Color color;
    for (uint32_t channel = 0; channel < 4; ++channel) {
        color[channel] = hasChannel(channel)
                             ? unpackChannel(stored_, words, key_.readsStencil ? kStencilChannel : channel)
                             : channelConstant(channel == 3 ? 1 : 0);
    }
    return color;
}

Color ImageCode::swizzle(const Color& color) const {
    Color swizzled;
    for (uint32_t channel = 0; channel < 4; ++channel) {
        const uint8_t source = key_.swizzle[channel];
        swizzled[channel] = source >= VK_COMPONENT_SWIZZLE_R
                                ? color[source - VK_COMPONENT_SWIZZLE_R]
                                : channelConstant(source == VK_COMPONENT_SWIZZLE_ONE ? 1 : 0);
    }
    return swizzled;
}

}  // namespace frisket
