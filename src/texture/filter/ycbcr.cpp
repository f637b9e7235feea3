#include "texture/filter/ycbcr.h"

#include "jit/builder/ops.h"

namespace frisket {
namespace {

using namespace jit;

constexpr unsigned kCr = 0;
constexpr unsigned kLuma = 1;
constexpr unsigned kCb = 2;

// A cosited chroma sample lies on the first of its two luma samples instead of between them.
SamplePoint chromaPoint(const ImageCode& image, SamplePoint point, const LevelChoice& levels) {
    const FormatInfo& format = formatInfo(image.key().format);
    const PlaneInfo chroma = format.packsChromaPairs() ? PlaneInfo{.widthDivisor = 2} : format.planes[1];
    for (unsigned axis = 0; axis < 2; ++axis) {
        const bool isSubsampled = (axis == 0 ? chroma.widthDivisor : chroma.heightDivisor) == 2;
        if (!isSubsampled || (image.key().ycbcrFlags & (axis == 0 ? kCositedX : kCositedY)) == 0) continue;
        point.position[axis] += 0.5f / toFloat(image.level(levels.level, point.lanes()).size[axis]);
    }
    return point;
}

F32s expandRange(const ImageKey& key, F32s value, unsigned channel) {
    const FormatInfo& format = formatInfo(key.format);
    const unsigned source =
        key.swizzle(channel) >= VK_COMPONENT_SWIZZLE_R ? key.swizzle(channel) - VK_COMPONENT_SWIZZLE_R : 0;
    const double codes = 1 << format.channels[format.hasChannel(source) ? source : 0].bits;
    if ((key.ycbcrFlags & kNarrowRange) == 0) return channel == kLuma ? value : F32s(value - codes / 2 / (codes - 1));
    const double zeroCode = channel == kLuma ? 16 : 128;
    const double span = channel == kLuma ? 219 : 224;
    return fma(value, (codes - 1) / (span * codes / 256), -zeroCode / span);
}

// The shares of red and of blue in luma.
std::array<double, 2> lumaShares(uint8_t model) {
    if (model == VK_SAMPLER_YCBCR_MODEL_CONVERSION_YCBCR_709) return {0.2126, 0.0722};
    if (model == VK_SAMPLER_YCBCR_MODEL_CONVERSION_YCBCR_601) return {0.299, 0.114};
    return {0.2627, 0.0593};
}

}  // namespace

Color filterPlanes(const ImageCode& image, const SamplerCode& sampler, const SamplePoint& point,
                   const LevelChoice& levels) {
    const SamplePoint chromaAt = chromaPoint(image, point, levels);
    const Color luma = filterTexels(image.plane(0), sampler, point, levels);
    const Color chroma = filterTexels(image.plane(1), sampler, chromaAt, levels);
    const FormatInfo& format = formatInfo(image.key().format);
    if (format.packsChromaPairs()) {
        // A block is four components of one size, in the order of the format's name: G B G R, or B G R G.
        const auto place = [&](unsigned channel) {
            return format.channels[channel].shiftBits / (format.blockBytes * 2);
        };
        return {chroma[place(kCr)], luma[place(kLuma)], chroma[place(kCb)], F32s(1.0f)};
    }
    const bool hasThirdPlane = format.planeCount == 3;
    return {hasThirdPlane ? filterTexels(image.plane(2), sampler, chromaAt, levels)[0] : chroma[1], luma[0], chroma[0],
            F32s(1.0f)};
}

Color convertYcbcr(const ImageKey& key, const Color& color) {
    if (key.ycbcrModel == VK_SAMPLER_YCBCR_MODEL_CONVERSION_RGB_IDENTITY) return color;
    const F32s cr = expandRange(key, color[kCr], kCr);
    const F32s luma = expandRange(key, color[kLuma], kLuma);
    const F32s cb = expandRange(key, color[kCb], kCb);
    if (key.ycbcrModel == VK_SAMPLER_YCBCR_MODEL_CONVERSION_YCBCR_IDENTITY) return {cr, luma, cb, color[3]};
    const auto [red, blue] = lumaShares(key.ycbcrModel);
    const double green = 1 - red - blue;
    const double crToRed = 2 * (1 - red);
    const double cbToBlue = 2 * (1 - blue);
    return {fma(cr, crToRed, luma), fma(cr, -crToRed * red / green, fma(cb, -cbToBlue * blue / green, luma)),
            fma(cb, cbToBlue, luma), color[3]};
}

}  // namespace frisket
