#include "texture/operation/blit.h"

#include "base/float_mode.h"
#include "base/settings.h"
#include "jit/builder/function.h"
#include "jit/routine.h"
#include "texture/filter/filter.h"
#include "texture/image_layout.h"
#include "texture/operation/resolve.h"

#include <algorithm>
#include <cmath>

namespace frisket {
namespace {

using namespace jit;

enum class Reading : uint8_t { Consecutive, Nearest, Linear, LinearAcrossSlices };

struct BlitKey {
    VkFormat source;
    VkFormat destination;
    Reading reading;
    uint8_t samples;
    uint16_t writtenChannels;
    DepthStencilResolve resolve;
};

// One row of the destination, and where its texels come from.
struct BlitRow {
    const ImageDescriptor* source;
    const std::byte* sourceTexels;  // the first one, for Reading::Consecutive
    std::byte* destinationTexels;
    int64_t samplePitchBytes;
    int32_t width;
    float uAtStart;
    float uPerTexel;
    float v;
    float w;
};

using RowFunction = void(const BlitRow*);

Type wordType(const FormatInfo& format) { return kU32.withBits(8 * std::min<unsigned>(format.blockBytes, 4)); }

TexelWords loadConsecutive(const FormatInfo& format, Pointer address, Mask mask) {
    const unsigned count = format.wordCount();
    const Value all = loadMasked(wordType(format).withLanes(mask.lanes() * count), address, repeatEach(mask, count));
    TexelWords words;
    for (unsigned word = 0; word < count; ++word) {
        words.push_back(convert(shuffle(all, mask.lanes(), [&](unsigned lane) { return lane * count + word; }), kU32));
    }
    return words;
}

void storeConsecutive(const FormatInfo& format, Pointer address, const TexelWords& words, Mask mask) {
    const unsigned count = format.wordCount();
    const Value all = shuffle(concat(words), mask.lanes() * count,
                              [&](unsigned index) { return index % count * mask.lanes() + index / count; });
    storeMasked(address, convert(all, wordType(format)), repeatEach(mask, count));
}

// One channel of depth or stencil, in its place in the word. Integers and unorm codes are combined as they are stored.
U32s resolveInWord(const ChannelInfo& channel, VkResolveModeFlagBits mode, const std::vector<TexelWords>& samples) {
    const bool isFloat = channel.numeric == Numeric::Sfloat;
    std::vector<Value> values;
    values.reserve(samples.size());
    for (const TexelWords& words : samples) {
        const U32s word = words[0];
        values.push_back(isFloat ? bitcast(word, kF32)
                                 : Value((word >> channel.shiftBits) & ((1u << channel.bits) - 1)));
    }
    return U32s(bitcast(resolveChannel(mode, values, SampleOrder::InTurn), kU32)) << channel.shiftBits;
}

class RowGenerator {
public:
    RowGenerator(const BlitKey& key, Pointer row)
        : key_(key),
          source_(formatInfo(key.source)),
          destination_(formatInfo(key.destination)),
          row_(row),
          image_(imageKey(key), JIT_FIELD(row, BlitRow, source)) {}

    void emit() const {
        const I32s width = JIT_FIELD(row_, BlitRow, width);
        forRange(I32s(0), width, settings().lanes, [&](Value first) {
            const I32s x = laneIndices(kI32.withLanes(settings().lanes)) + first;
            const Pointer address = JIT_FIELD(row_, BlitRow, destinationTexels) + first * destination_.blockBytes;
            TexelWords words = readTexels(first, x, x < width);
            if (key_.writtenChannels != 0xf) {
                const uint32_t written = channelBitMasks(destination_, key_.writtenChannels)[0];
                words[0] = (words[0] & written) | (loadConsecutive(destination_, address, x < width)[0] & ~written);
            }
            storeConsecutive(destination_, address, words, x < width);
        });
    }

private:
    static ImageKey imageKey(const BlitKey& key) {
        const bool isVolume = key.reading == Reading::LinearAcrossSlices;
        return {.format = key.source,
                .viewType = static_cast<uint32_t>(isVolume ? VK_IMAGE_VIEW_TYPE_3D : VK_IMAGE_VIEW_TYPE_2D_ARRAY)};
    }

    TexelWords readTexels(I32s first, I32s x, Mask mask) const {
        if (key_.reading == Reading::Consecutive) {
            const Pointer address = JIT_FIELD(row_, BlitRow, sourceTexels) + first * source_.blockBytes;
            return key_.samples > 1 ? resolve(address, mask) : convertTexels(loadConsecutive(source_, address, mask));
        }
        SamplerKey sampler;
        sampler.unnormalizedCoordinates = true;
        const SamplePoint point = findPoint(x, mask);
        if (key_.reading == Reading::Nearest) {
            const Footprint nearest = findFootprint(image_, sampler, point, 0, FootprintKind::Nearest);
            return convertTexels(image_.load(nearest.taps[0].offsetBytes));
        }
        sampler.magLinear = sampler.minLinear = true;
        return packTexel(destination_, filterTexels(image_, {sampler}, point, {}));
    }

    SamplePoint findPoint(I32s x, Mask mask) const {
        const F32s u = fma(toFloat(x), JIT_FIELD(row_, BlitRow, uPerTexel), JIT_FIELD(row_, BlitRow, uAtStart));
        const F32s w = JIT_FIELD(row_, BlitRow, w);
        SamplePoint point{.position = {u, broadcast(JIT_FIELD(row_, BlitRow, v), x.lanes()), broadcast(w, x.lanes())},
                          .active = mask};
        if (!image_.isVolume()) point.layer = truncateToInt(w);
        return point;
    }

    TexelWords resolve(Pointer firstSample, Mask mask) const {
        std::vector<TexelWords> samples;
        for (int sample = 0; sample < key_.samples; ++sample) {
            const Pointer address = firstSample + JIT_FIELD(row_, BlitRow, samplePitchBytes) * sample;
            samples.push_back(loadConsecutive(source_, address, mask));
        }
        if (source_.isColor()) return packTexel(destination_, averageColor(source_, samples, SampleOrder::InTurn));
        U32s resolved = zero(samples[0][0].type());
        if (source_.hasDepth())
            resolved |= resolveInWord(source_.channels[kDepthChannel], key_.resolve.depthMode, samples);
        if (source_.hasStencil())
            resolved |= resolveInWord(source_.channels[kStencilChannel], key_.resolve.stencilMode, samples);
        return {resolved};
    }

    TexelWords convertTexels(const TexelWords& words) const {
        if (key_.source == key_.destination) return words;
        Color color = unpackTexel(source_, words);
        for (unsigned channel = 0; channel < 4; ++channel) {
            const ChannelInfo& target = destination_.channels[channel];
            if (target.bits == 0 || target.bits == 32) continue;
            const int32_t values = 1 << target.bits;
            if (target.numeric == Numeric::Uint) color[channel] = min(U32s(color[channel]), values - 1);
            if (target.numeric == Numeric::Sint)
                color[channel] = clamp(I32s(color[channel]), -values / 2, values / 2 - 1);
        }
        return packTexel(destination_, color);
    }

    BlitKey key_;
    const FormatInfo& source_;
    const FormatInfo& destination_;
    Pointer row_;
    ImageCode image_;
};

using Axis = int32_t VkOffset3D::*;

int32_t lengthOf(const BlitBox& box, Axis axis) { return box.corners[1].*axis - box.corners[0].*axis; }

Reading chooseReading(const BlitBox& source, const BlitBox& destination, VkFilter filter) {
    // Without scaling, the centre of each texel falls on the centre of another, and the filter makes no difference.
    const auto isScaled = [&](Axis axis) { return std::abs(lengthOf(source, axis)) != lengthOf(destination, axis); };
    if (filter == VK_FILTER_LINEAR && isScaled(&VkOffset3D::z)) return Reading::LinearAcrossSlices;
    if (filter == VK_FILTER_LINEAR && (isScaled(&VkOffset3D::x) || isScaled(&VkOffset3D::y))) return Reading::Linear;
    return lengthOf(source, &VkOffset3D::x) == lengthOf(destination, &VkOffset3D::x) ? Reading::Consecutive
                                                                                     : Reading::Nearest;
}

uint16_t writtenChannels(const FormatInfo& format, VkImageAspectFlags aspects) {
    if ((format.aspects & ~aspects) == 0 || !(format.hasDepth() && format.hasStencil())) return 0xf;
    return 1 << ((aspects & VK_IMAGE_ASPECT_DEPTH_BIT) != 0 ? kDepthChannel : kStencilChannel);
}

// Routines address texels by 32-bit offsets, and a source may be larger than those reach. So the view starts at the
// first row and layer that a filter at (v, w) can touch.
void aimAt(const Surface& source, float v, float w, ImageDescriptor& view, BlitRow& row) {
    const auto top = static_cast<uint32_t>(v - 0.5f);
    const auto front = static_cast<uint32_t>(w - 0.5f);
    view.data = source.row(top, front);
    view.height = static_cast<uint16_t>(source.height - top);
    view.depthOrLayers = static_cast<uint16_t>(source.layers - front);
    row.v = v - static_cast<float>(top);
    row.w = w - static_cast<float>(front);
}

}  // namespace

Blit::Blit(const BlitBox& source, const BlitBox& destination, VkImageAspectFlags aspects, VkFilter filter,
           DepthStencilResolve resolve)
    : source_(source), destination_(destination) {
    for (const Axis axis : {&VkOffset3D::x, &VkOffset3D::y, &VkOffset3D::z}) {
        if (lengthOf(destination_, axis) >= 0) continue;
        std::swap(source_.corners[0].*axis, source_.corners[1].*axis);
        std::swap(destination_.corners[0].*axis, destination_.corners[1].*axis);
    }
    const FormatInfo& format = formatInfo(source.surface.format);
    const BlitKey key{source.surface.format,
                      destination.surface.format,
                      chooseReading(source_, destination_, filter),
                      static_cast<uint8_t>(resolvesToSampleZero(format) ? 1 : source.surface.samples),
                      writtenChannels(format, aspects),
                      resolve};
    routine_ = RoutineCache::get(Hasher().add(key).finish(), "blit", [&] {
        const Function function(signatureOf<RowFunction>());
        RowGenerator(key, function.argument(0)).emit();
    });
}

uint32_t Blit::rowCount() const {
    if (lengthOf(destination_, &VkOffset3D::x) == 0) return 0;
    return static_cast<uint32_t>(lengthOf(destination_, &VkOffset3D::y) * lengthOf(destination_, &VkOffset3D::z));
}

void Blit::run(uint32_t firstRow, uint32_t count) const {
    const auto scale = [&](Axis axis) {
        return static_cast<double>(lengthOf(source_, axis)) / lengthOf(destination_, axis);
    };
    const auto center = [&](Axis axis, uint32_t index, uint32_t size) {
        const double position = source_.corners[0].*axis + (index + 0.5) * scale(axis);
        return static_cast<float>(std::clamp(position, 0.5, size - 0.5));
    };
    const Surface& from = source_.surface;
    const Surface& to = destination_.surface;
    const VkOffset3D origin = destination_.corners[0];
    const auto height = static_cast<uint32_t>(lengthOf(destination_, &VkOffset3D::y));
    const LevelTables onlyLevel{.rowPitchBytes = {static_cast<uint32_t>(from.rowPitchBytes)},
                                .layerPitchBytes = {static_cast<uint32_t>(from.layerPitchBytes)}};
    ImageDescriptor view{.width = from.width, .levels = &onlyLevel, .levelCount = 1};
    BlitRow row{.source = &view,
                .samplePitchBytes = static_cast<int64_t>(from.samplePitchBytes),
                .width = lengthOf(destination_, &VkOffset3D::x),
                .uAtStart = static_cast<float>(source_.corners[0].x + 0.5 * scale(&VkOffset3D::x)),
                .uPerTexel = static_cast<float>(scale(&VkOffset3D::x))};
    RowFunction* function = routine_->entry<RowFunction>();
    const FloatModeGuard floatMode;
    for (uint32_t index = firstRow; index < firstRow + count; ++index) {
        const float v = center(&VkOffset3D::y, index % height, from.height);
        const float w = center(&VkOffset3D::z, index / height, from.layers);
        aimAt(from, v, w, view, row);
        row.sourceTexels = from.row(static_cast<uint32_t>(v), static_cast<uint32_t>(w)) +
                           source_.corners[0].x * formatInfo(from.format).blockBytes;
        row.destinationTexels =
            to.row(origin.y + index % height, origin.z + index / height) + origin.x * formatInfo(to.format).blockBytes;
        function(&row);
    }
}

}  // namespace frisket
