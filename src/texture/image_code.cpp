#include "texture/image_code.h"

#include "jit/builder/function.h"
#include "jit/builder/ops.h"
#include "jit/builder/records.h"
#include "texture/image_layout.h"
#include "texture/per_quad.h"

namespace frisket {
namespace {

using namespace jit;

// The formats as which the luma and the chroma of a packed 4:2:2 format are read.
std::array<VkFormat, 2> lumaAndChromaFormats(const FormatInfo& format) {
    switch (format.firstChannel().bits) {
        case 8: return {VK_FORMAT_R8G8_UNORM, VK_FORMAT_R8G8B8A8_UNORM};
        case 10: return {VK_FORMAT_R10X6G10X6_UNORM_2PACK16, VK_FORMAT_R10X6G10X6B10X6A10X6_UNORM_4PACK16};
        case 12: return {VK_FORMAT_R12X4G12X4_UNORM_2PACK16, VK_FORMAT_R12X4G12X4B12X4A12X4_UNORM_4PACK16};
        default: return {VK_FORMAT_R16G16_UNORM, VK_FORMAT_R16G16B16A16_UNORM};
    }
}

const FormatInfo& storedFormatOf(const ImageKey& key, uint32_t plane) {
    const FormatInfo& format = formatInfo(key.format);
    if (format.isCompressed()) return formatInfo(format.decodedFormat);
    if (format.packsChromaPairs()) return formatInfo(lumaAndChromaFormats(format)[plane]);
    if (format.firstChannel().bits == 64) return formatInfo(VK_FORMAT_R32G32_UINT);
    return formatInfo(format.planes[key.readsStencil ? format.planeOf(VK_IMAGE_ASPECT_STENCIL_BIT) : plane].format);
}

// How many texels of the first plane share one of this plane, along an axis.
uint32_t subsampling(const FormatInfo& format, uint32_t plane, unsigned axis) {
    if (plane == 0) return 1;
    if (format.packsChromaPairs()) return axis == 0 ? format.blockWidth : 1;
    return axis == 0 ? format.planes[plane].widthDivisor : format.planes[plane].heightDivisor;
}

}  // namespace

ImageCode::ImageCode(const ImageKey& key, Pointer descriptor, uint32_t usedResults, uint32_t plane)
    : key_(key),
      stored_(storedFormatOf(key, plane)),
      descriptor_(descriptor),
      usedResults_(usedResults),
      plane_(plane) {}

bool ImageCode::hasChannel(uint32_t channel) const {
    if (!stored_.isColor()) return channel == 0;
    // The decoded copy of a compressed format may have an alpha channel that the format lacks.
    const FormatInfo& viewed = formatInfo(key_.format);
    return stored_.hasChannel(channel) && (!viewed.isCompressed() || viewed.hasChannel(channel));
}

bool ImageCode::needsChannel(uint32_t channel) const {
    if (!hasChannel(channel)) return false;
    // A Y'CbCr conversion mixes the channels.
    if (usedResults_ == kAllChannels || key_.ycbcrModel != VK_SAMPLER_YCBCR_MODEL_CONVERSION_RGB_IDENTITY) return true;
    for (uint32_t result = 0; result < 4; ++result) {
        if ((usedResults_ >> result & 1) != 0 && key_.swizzle(result) == VK_COMPONENT_SWIZZLE_R + channel) return true;
    }
    return false;
}

bool ImageCode::isCube() const {
    return key_.viewType == VK_IMAGE_VIEW_TYPE_CUBE || key_.viewType == VK_IMAGE_VIEW_TYPE_CUBE_ARRAY;
}

unsigned ImageCode::dimensions() const {
    if (key_.viewType == VK_IMAGE_VIEW_TYPE_1D || key_.viewType == VK_IMAGE_VIEW_TYPE_1D_ARRAY) return 1;
    return isVolume() ? 3 : 2;
}

Pointer ImageCode::data() const {
    if (plane_ == 0) return JIT_FIELD(descriptor_, ImageDescriptor, data);
    const Pointer chromaData = JIT_ADDRESS(descriptor_, ImageDescriptor, chromaData);
    return loadInvariant(kPointer, chromaData + (plane_ - 1) * sizeof(std::byte*));
}

Pointer ImageCode::wholeLevelFlags() const {
    const I32s offsetBytes = loadInvariant(kI32, JIT_ADDRESS(levelTables(), LevelTables, wholeFlagOffsetBytes));
    return Pointer(JIT_FIELD(descriptor_, ImageDescriptor, compressed.memory)) + offsetBytes;
}

I32s ImageCode::levelCount() const { return convert(JIT_FIELD(descriptor_, ImageDescriptor, levelCount), kI32); }
F32s ImageCode::minLod() const { return JIT_FIELD(descriptor_, ImageDescriptor, minLod); }

I32s ImageCode::layerCount() const {
    if (isVolume()) return 1;
    return convert(JIT_FIELD(descriptor_, ImageDescriptor, depthOrLayers), kI32);
}

// A layer is one plane of texels for each sample. Its pitch can be 2 GiB, which is no signed number.
I32s ImageCode::samplePitchBytes() const {
    return U32s(level(0).layerPitchBytes) >> std::countr_zero(uint32_t{key_.samples});
}

I32s ImageCode::baseSize(unsigned axis) const {
    if (axis == 2)
        return isVolume() ? I32s(convert(JIT_FIELD(descriptor_, ImageDescriptor, depthOrLayers), kI32)) : I32s(1);
    const I32s size = convert(
        axis == 0 ? JIT_FIELD(descriptor_, ImageDescriptor, width) : JIT_FIELD(descriptor_, ImageDescriptor, height),
        kI32);
    if (subsampling(formatInfo(key_.format), plane_, axis) == 1) return size;
    return (size + 1) >> 1;
}

Pointer ImageCode::levelTables() const {
    const uint32_t storedPlane = formatInfo(key_.format).packsChromaPairs() ? 0 : plane_;
    return JIT_FIELD(descriptor_, ImageDescriptor, levels) + storedPlane * sizeof(LevelTables);
}

LevelCode ImageCode::level(I32s index, unsigned lanes) const {
    const auto size = [&](unsigned axis) -> I32s {
        if (!key_.hasMipmaps) return baseSize(axis);
        return spreadOverQuads(max(baseSize(axis) >> index, 1), lanes);
    };
    LevelCode level{.size = {size(0), size(1), size(2)}, .offsetBytes = 0, .rowPitchBytes = 0, .layerPitchBytes = 0};
    if (key_.isBuffer) return level;

    const auto lookUp = [&](Pointer table) -> I32s {
        if (!key_.hasMipmaps) return loadInvariant(kI32, table);
        // A fetch may name any level, and is masked off later.
        if (index.isScalar()) return loadInvariant(kI32, table + (index & (LevelTables::kLevels - 1)) * 4);
        return spreadOverQuads(permute(loadInvariant(kI32.withLanes(LevelTables::kLevels), table), index), lanes);
    };
    const Pointer tables = levelTables();
    level.rowPitchBytes = lookUp(JIT_ADDRESS(tables, LevelTables, rowPitchBytes));
    level.layerPitchBytes = lookUp(JIT_ADDRESS(tables, LevelTables, layerPitchBytes));
    if (key_.hasMipmaps) level.offsetBytes = lookUp(JIT_ADDRESS(tables, LevelTables, offsetBytes));
    if (key_.skipsLayers) {
        level.offsetBytes += level.layerPitchBytes * convert(JIT_FIELD(descriptor_, ImageDescriptor, firstLayer), kI32);
    }
    return level;
}

TexelWords ImageCode::load(I32s offsetBytes, Mask mask) const {
    // Images end in padding, so a small texel can be read as a whole word. Buffers do not.
    if (!key_.isBuffer || stored_.blockBytes % 4 == 0)
        return gatherWords(data(), offsetBytes, stored_.wordCount(), mask);
    const uint32_t pieceBytes = stored_.blockBytes % 2 == 0 ? 2 : 1;
    TexelWords words(stored_.wordCount());
    for (uint32_t byte = 0; byte < stored_.blockBytes; byte += pieceBytes) {
        const U32s piece = convert(gather(kU8.withBits(pieceBytes * 8), data() + byte + offsetBytes, mask), kU32);
        words[byte / 4] = byte % 4 == 0 ? piece : U32s(words[byte / 4] | (piece << (byte % 4 * 8)));
    }
    return words;
}

// All workers read the flag, so it is written only once.
void ImageCode::noteWritten() const {
    const Pointer flag = JIT_FIELD(descriptor_, ImageDescriptor, blocksWritten);
    const auto raise = [&] {
        ifThen(atomicLoad(kU8, flag, MemoryOrder::Relaxed) == 0,
               [&] { atomicStore(flag, U8s(1), MemoryOrder::Relaxed); });
    };
    ifThen(flag != zero(kPointer), raise, Likelihood::Unlikely);
}

Value ImageCode::channelConstant(int number) const { return constant(isInteger() ? kU32 : kF32, number); }

Color ImageCode::decode(const TexelWords& words) const {
    Color color;
    for (uint32_t channel = 0; channel < 4; ++channel) {
        color[channel] = hasChannel(channel)
                             ? unpackChannel(stored_, words, key_.readsStencil ? kStencilChannel : channel)
                             : missingChannel(channel);
    }
    return color;
}

Color ImageCode::swizzle(const Color& color) const {
    Color swizzled;
    for (uint32_t channel = 0; channel < 4; ++channel) {
        const uint32_t source = key_.swizzle(channel);
        swizzled[channel] = source >= VK_COMPONENT_SWIZZLE_R
                                ? color[source - VK_COMPONENT_SWIZZLE_R]
                                : channelConstant(source == VK_COMPONENT_SWIZZLE_ONE ? 1 : 0);
    }
    return swizzled;
}

}  // namespace frisket
