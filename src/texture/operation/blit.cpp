#include "texture/operation/blit.h"

#include "base/float_mode.h"
#include "base/settings.h"
#include "jit/builder/function.h"
#include "jit/routine.h"
#include "texture/filter/filter.h"
#include "texture/filter/fixed_point_filter.h"
#include "texture/image_layout.h"
#include "texture/operation/resolve.h"

#include <algorithm>
#include <bit>
#include <cmath>

namespace frisket {
namespace {

using namespace jit;

// The last three give the same bits as Linear, for formats of bytes. Where that loads the taps of each lane apart,
// these load whole vectors of the source's two rows, and then move each texel to the lanes that need it.
enum class Reading : uint8_t {
    Consecutive,
    Nearest,
    Linear,
    LinearAcrossSlices,
    Halving,        // as for the next mip level
    FromOneVector,  // magnifying: the left taps of all lanes lie within as many texels as there are lanes
    FromTwoVectors,
};

struct BlitKey {
    VkFormat source;
    VkFormat destination;
    Reading reading;
    uint8_t samples;
    uint8_t writtenChannels;
    bool isNarrow;  // A row does not fill one vector. Only then are loads and stores masked, which is slow.
    DepthStencilResolve resolve;
};

// One row of the destination, and where its texels come from.
struct BlitRow {
    const ImageDescriptor* source;
    const std::byte* sourceTexels;  // the first one; for Reading::Halving, of the lower row
    std::byte* destinationTexels;
    int64_t samplePitchBytes;
    int64_t rowPitchBytes;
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
    const Type type = wordType(format).withLanes(mask.lanes() * count);
    const Value all = knownBits(mask) == 1 ? load(type, address) : loadMasked(type, address, repeatEach(mask, count));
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
    if (knownBits(mask) == 1) return store(address, convert(all, wordType(format)));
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

bool isWordOfBytes(const FormatInfo& format) {
    return hasByteChannels(format) && std::has_single_bit(format.blockBytes);
}

// As from RGBA to BGRA.
bool onlyReordersBytes(const FormatInfo& source, const FormatInfo& destination) {
    const auto isAlike = [](const ChannelInfo& a, const ChannelInfo& b) {
        return a.bits == b.bits && a.numeric == b.numeric;
    };
    return hasByteChannels(source) && source.blockBytes == 4 &&
           std::ranges::equal(source.channels, destination.channels, isAlike);
}

U32s reorderBytes(const FormatInfo& source, const FormatInfo& destination, U32s words) {
    std::array<unsigned, 4> sourceBytes{};
    for (unsigned channel = 0; channel < 4; ++channel)
        sourceBytes[destination.channels[channel].shiftBits / 8] = source.channels[channel].shiftBits / 8;
    const auto sourceOf = [&](unsigned byte) { return byte / 4 * 4 + sourceBytes[byte % 4]; };
    return bitcast(shuffle(bitcast(words, kU8), 4 * words.lanes(), sourceOf), kU32);
}

// The first tap of a linear filter, with kWeightBits of fraction, as a sampler that clamps to the edge finds it.
I32s firstTapAt(F32s position, I32s size) {
    const F32s fixed = position * static_cast<float>(kWeightOne) - 0.5f * kWeightOne;
    return roundToInt(clamp(fixed, 0.0f, toFloat((size - 1) << kWeightBits)));
}

class RowGenerator {
public:
    RowGenerator(const BlitKey& key, Pointer row)
        : key_(key),
          source_(formatInfo(key.source)),
          destination_(formatInfo(key.destination)),
          row_(row),
          image_(imageKey(key), JIT_FIELD(row, BlitRow, source)),
          sourceTexels_(JIT_FIELD(row, BlitRow, sourceTexels)),
          uAtStart_(broadcast(JIT_FIELD(row, BlitRow, uAtStart), settings().lanes)),
          uPerTexel_(broadcast(JIT_FIELD(row, BlitRow, uPerTexel), settings().lanes)),
          rows_(key.reading >= Reading::Halving ? findTwoRows() : TwoRows{}) {}

    void emit() const {
        const I32s width = JIT_FIELD(row_, BlitRow, width);
        const unsigned lanes = settings().lanes;
        forRange(I32s(0), width, lanes, [&](I32s next) {
            // The last vector moves back to end with the row, and writes some texels for a second time.
            const I32s first = key_.isNarrow ? next : I32s(min(next, width - lanes));
            const I32s x = laneIndices(kI32.withLanes(lanes)) + first;
            const Mask mask = key_.isNarrow ? Mask(x < width) : allLanes();
            const Pointer address = JIT_FIELD(row_, BlitRow, destinationTexels) + first * destination_.blockBytes;
            TexelWords words = readTexels(first, x, mask);
            if (key_.writtenChannels != 0xf) {
                const uint32_t written = channelBitMasks(destination_, key_.writtenChannels)[0];
                words[0] = (words[0] & written) | (loadConsecutive(destination_, address, mask)[0] & ~written);
            }
            storeConsecutive(destination_, address, words, mask);
        });
    }

private:
    static Mask allLanes() { return constant(kBool.withLanes(settings().lanes), true); }

    static ImageKey imageKey(const BlitKey& key) {
        const bool isVolume = key.reading == Reading::LinearAcrossSlices;
        return {.format = key.source,
                .viewType = static_cast<uint32_t>(isVolume ? VK_IMAGE_VIEW_TYPE_3D : VK_IMAGE_VIEW_TYPE_2D_ARRAY)};
    }

    TexelWords readTexels(I32s first, I32s x, Mask mask) const {
        if (key_.reading == Reading::Consecutive) {
            const Pointer address = sourceTexels_ + first * source_.blockBytes;
            return key_.samples > 1 ? resolve(address, mask) : convertTexels(loadConsecutive(source_, address, mask));
        }
        if (key_.reading == Reading::Halving) return packTexel(destination_, halve(first));
        if (key_.reading > Reading::Halving) return packTexel(destination_, filterTwoRows(x));
        SamplerKey sampler;
        sampler.unnormalizedCoordinates = true;
        const SamplePoint point = findPoint(x, mask);
        if (key_.reading == Reading::Nearest) {
            const PartedValue offsets(kI32.withLanes(point.lanes()));
            const FootprintSearch search(image_, sampler, point, FootprintKind::Nearest);
            search.forEachPart(0, [&](const Footprint& nearest, const Part& part) {
                offsets.store(part, nearest.offsetBytes(0, part));
            });
            return convertTexels(image_.load(offsets.load()));
        }
        sampler.magLinear = sampler.minLinear = true;
        return packTexel(destination_, filterTexels(image_, {sampler}, point, {}));
    }

    F32s uOf(I32s x) const { return fma(toFloat(x), uPerTexel_, uAtStart_); }

    // The two rows of the source that a linear filter mixes.
    struct TwoRows {
        std::array<Pointer, 2> texels;
        I32s lowerWeight;
        I32s width;
    };

    TwoRows findTwoRows() const {
        const Value pitchBytes = JIT_FIELD(row_, BlitRow, rowPitchBytes);
        if (key_.reading == Reading::Halving) return {{sourceTexels_ - pitchBytes, sourceTexels_}, kWeightOne / 2};
        const Pointer view = JIT_FIELD(row_, BlitRow, source);
        const I32s height = convert(JIT_FIELD(view, ImageDescriptor, height), kI32);
        const I32s top = firstTapAt(JIT_FIELD(row_, BlitRow, v), height);
        const auto rowAt = [&](I32s y) -> Pointer { return image_.data() + convert(y, kI64) * pitchBytes; };
        return {{rowAt(top >> kWeightBits), rowAt(min((top >> kWeightBits) + 1, height - 1))},
                top & (kWeightOne - 1),
                convert(JIT_FIELD(view, ImageDescriptor, width), kI32)};
    }

    Color halve(I32s first) const {
        std::array<U32s, 4> texels;
        for (unsigned tap = 0; tap < texels.size(); ++tap)
            texels[tap] = loadEveryOther(rows_.texels[tap / 2] + first * (2 * source_.blockBytes), tap % 2);
        return filterFourTexels(source_, texels, kWeightOne / 2, rows_.lowerWeight);
    }

    Color filterTwoRows(I32s x) const {
        const I32s left = firstTapAt(uOf(x), rows_.width);
        std::array<U32s, 4> texels;
        for (unsigned tap = 0; tap < texels.size(); ++tap)
            texels[tap] = loadColumns(rows_.texels[tap / 2] + tap % 2 * source_.blockBytes, left >> kWeightBits);
        return filterFourTexels(source_, texels, left & (kWeightOne - 1), rows_.lowerWeight);
    }

    U32s loadVector(Pointer texels, unsigned index) const {
        return loadConsecutive(source_, texels + index * settings().lanes * source_.blockBytes, allLanes())[0];
    }

    U32s loadEveryOther(Pointer texels, unsigned first) const {
        return shuffle(loadVector(texels, 0), loadVector(texels, 1), settings().lanes,
                       [&](unsigned lane) { return first + 2 * lane; });
    }

    // At the end of a row the right-hand taps lie one beyond it, as those of a sampler may. There they have no weight.
    U32s loadColumns(Pointer row, I32s columns) const {
        const unsigned lanes = settings().lanes;
        const unsigned vectors = key_.reading == Reading::FromOneVector ? 1 : 2;
        const I32s start = min(extract(columns, 0), rows_.width - vectors * lanes);
        const auto from = [&](unsigned vector) {
            return permute(loadVector(row + start * source_.blockBytes, vector), columns - start);
        };
        return vectors == 1 ? from(0) : select(columns - start < lanes, from(0), from(1));
    }

    SamplePoint findPoint(I32s x, Mask mask) const {
        const F32s u = uOf(x);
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
        if (source_.isColor()) return resolveColor(samples);
        U32s resolved = zero(samples[0][0].type());
        if (source_.hasDepth())
            resolved |= resolveInWord(source_.channels[kDepthChannel], key_.resolve.depthMode, samples);
        if (source_.hasStencil())
            resolved |= resolveInWord(source_.channels[kStencilChannel], key_.resolve.stencilMode, samples);
        return {resolved};
    }

    TexelWords resolveColor(const std::vector<TexelWords>& samples) const {
        const auto average = [&] {
            return packTexel(destination_, averageColor(source_, samples, SampleOrder::InTurn));
        };
        if (!isWordOfBytes(source_) || key_.source != key_.destination) return average();
        // Samples differ only along the edges of triangles.
        U32s differences = 0u;
        for (const TexelWords& words : samples) differences |= words[0] ^ samples[0][0];
        const Variable resolved(samples[0][0]);
        ifThen(any(differences != 0), [&] { resolved.store(average()[0]); });
        return {resolved.load()};
    }

    TexelWords convertTexels(const TexelWords& words) const {
        if (key_.source == key_.destination) return words;
        if (onlyReordersBytes(source_, destination_)) return {reorderBytes(source_, destination_, words[0])};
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
    // These are found ahead of the loop.
    Pointer sourceTexels_;
    F32s uAtStart_;
    F32s uPerTexel_;
    TwoRows rows_;
};

using Axis = int32_t VkOffset3D::*;

int32_t lengthOf(const BlitBox& box, Axis axis) { return box.corners[1].*axis - box.corners[0].*axis; }

bool isNarrow(const BlitBox& destination) {
    return lengthOf(destination, &VkOffset3D::x) < static_cast<int32_t>(settings().lanes);
}

Reading chooseLinearReading(const BlitBox& source, const BlitBox& destination) {
    const int32_t sourceTexels = lengthOf(source, &VkOffset3D::x), texels = lengthOf(destination, &VkOffset3D::x);
    if (!isWordOfBytes(formatInfo(source.surface.format)) || isNarrow(destination) || sourceTexels <= 0)
        return Reading::Linear;
    if (sourceTexels == 2 * texels &&
        std::abs(lengthOf(source, &VkOffset3D::y)) == 2 * lengthOf(destination, &VkOffset3D::y))
        return Reading::Halving;
    // From the first lane's tap to the last one's, with a margin for their rounding.
    const double spanTexels = (settings().lanes - 1.0) * sourceTexels / texels + 1.0 / 16;
    const auto fitsIn = [&](uint32_t loaded) { return spanTexels <= loaded - 1 && loaded <= source.surface.width; };
    if (fitsIn(settings().lanes)) return Reading::FromOneVector;
    return fitsIn(2 * settings().lanes) ? Reading::FromTwoVectors : Reading::Linear;
}

Reading chooseReading(const BlitBox& source, const BlitBox& destination, VkFilter filter) {
    // Without scaling, the centre of each texel falls on the centre of another, and the filter makes no difference.
    const auto isScaled = [&](Axis axis) { return std::abs(lengthOf(source, axis)) != lengthOf(destination, axis); };
    if (filter == VK_FILTER_LINEAR && isScaled(&VkOffset3D::z)) return Reading::LinearAcrossSlices;
    if (filter == VK_FILTER_LINEAR && (isScaled(&VkOffset3D::x) || isScaled(&VkOffset3D::y)))
        return chooseLinearReading(source, destination);
    return lengthOf(source, &VkOffset3D::x) == lengthOf(destination, &VkOffset3D::x) ? Reading::Consecutive
                                                                                     : Reading::Nearest;
}

uint8_t writtenChannels(const FormatInfo& format, VkImageAspectFlags aspects) {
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
                      isNarrow(destination_),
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
    const double yScale = scale(&VkOffset3D::y), zScale = scale(&VkOffset3D::z);
    const auto center = [](int32_t start, double step, uint32_t index, uint32_t size) {
        return static_cast<float>(std::clamp(start + (index + 0.5) * step, 0.5, size - 0.5));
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
                .rowPitchBytes = static_cast<int64_t>(from.rowPitchBytes),
                .width = lengthOf(destination_, &VkOffset3D::x),
                .uAtStart = static_cast<float>(source_.corners[0].x + 0.5 * scale(&VkOffset3D::x)),
                .uPerTexel = static_cast<float>(scale(&VkOffset3D::x))};
    RowFunction* function = routine_->entry<RowFunction>();
    const FloatModeGuard floatMode;
    const VkOffset3D start = source_.corners[0];
    const ptrdiff_t fromLeftBytes = ptrdiff_t{start.x} * formatInfo(from.format).blockBytes;
    const ptrdiff_t toLeftBytes = ptrdiff_t{origin.x} * formatInfo(to.format).blockBytes;
    for (uint32_t index = firstRow; index < firstRow + count; ++index) {
        const uint32_t z = index < height ? 0 : index / height, y = index - z * height;
        const float v = center(start.y, yScale, y, from.height);
        const float w = center(start.z, zScale, z, from.layers);
        aimAt(from, v, w, view, row);
        row.sourceTexels = from.row(static_cast<uint32_t>(v), static_cast<uint32_t>(w)) + fromLeftBytes;
        row.destinationTexels = to.row(origin.y + y, origin.z + z) + toLeftBytes;
        function(&row);
    }
}

}  // namespace frisket
