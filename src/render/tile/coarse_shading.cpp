#include "render/tile/coarse_shading.h"

#include <algorithm>
#include <bit>
#include <functional>
#include <numeric>

#include "base/unaligned.h"
#include "format/format_info.h"

namespace frisket {
namespace {

// Of CoarseQuads::rows and of the colour routine's rows alike.
constexpr size_t kCoverageRow = 0;

// Where a cell of a block lies among the coarse fragments of one rate.
struct CoarseCell {
    uint8_t fragment;  // its quad times 4, plus its lane
    uint8_t pixel;     // counted back from the fragment's last, as SampleMask does
};

constexpr auto kCoarseCells = [] {
    std::array<std::array<CoarseCell, kBlockPixels>, ShadingRate::kCodes> cells{};
    for (uint8_t code = 0; code < ShadingRate::kCodes; ++code) {
        const uint32_t width = ShadingRate{code}.width(), height = ShadingRate{code}.height();
        for (uint32_t cell = 0; cell < kBlockPixels; ++cell) {
            const uint32_t x = cellX(cell), y = cellY(cell);
            // The fragments are numbered like the cells in the top left corner of a block.
            cells[code][cell] = {static_cast<uint8_t>(cellAt(x / width, y / height)),
                                 static_cast<uint8_t>(width * height - 1 - (y % height * width + x % width))};
        }
    }
    return cells;
}();

// From a pixel's bits of SampleMask to its coverage as routines hold it (see coverageBitOf).
uint32_t pixelCoverage(uint32_t sampleMask) {
    static constexpr auto kOfByte = [] {
        std::array<uint32_t, 1U << kSamplesPerWord> coverage{};
        for (uint32_t byte = 0; byte < coverage.size(); ++byte) {
            for (uint32_t sample = 0; sample < kSamplesPerWord; ++sample)
                coverage[byte] |= (byte >> sample & 1) << coverageBitOf(sample);
        }
        return coverage;
    }();
    const uint32_t lower = kOfByte[sampleMask % kOfByte.size()], upper = kOfByte[sampleMask / kOfByte.size()];
    return lower | upper << coverageBitOf(kSamplesPerWord);
}

using FragmentMasks = std::array<uint32_t, kBlockPixels>;

FragmentMasks gatherCoverage(const uint64_t* masks, uint32_t samples, ShadingRate rate) {
    FragmentMasks gathered{};
    const auto add = [&](uint64_t cells, uint32_t sampleBits) {
        for (; cells != 0; cells &= cells - 1) {
            const auto [fragment, pixel] = kCoarseCells[rate.code][std::countr_zero(cells)];
            gathered[fragment] |= sampleBits << pixel * samples;
        }
    };
    // Most pixels are covered whole.
    const uint64_t whole = std::reduce(masks, masks + samples, UINT64_MAX, std::bit_and());
    add(whole, (1U << samples) - 1);
    for (uint32_t sample = 0; sample < samples; ++sample) add(masks[sample] & ~whole, 1U << sample);
    return gathered;
}

// A texel beyond the attachment is zero, as robustFragmentShadingRateAttachmentAccess promises.
uint32_t attachmentRate(const RateAttachment& rates, uint32_t xPixels, uint32_t yPixels, uint32_t layer) {
    const Surface& surface = rates.surface;
    const uint32_t x = xPixels / std::max(rates.texelSizePixels.width, 1U);
    const uint32_t y = yPixels / std::max(rates.texelSizePixels.height, 1U);
    if (surface.layers == 1) layer = 0;
    if (x >= surface.width || y >= surface.height || layer >= surface.layers) return 0;
    return std::to_integer<uint32_t>(surface.row(y, layer)[size_t{x} * formatInfo(surface.format).blockBytes]);
}

}  // namespace

CoarseShading::Counts CoarseShading::shade(const DrawPlan& plan, const Resources* resources,
                                           const CoveredBlocks& covered, const uint64_t* rasterCoverage) {
    plan_ = &plan;
    resources_ = resources;
    counts_ = {};
    blocks_.clear();
    quadCount_ = 0;
    uint64_t queuedBlocks = 0;
    for (uint32_t i = 0; i < covered.count; ++i) {
        const CoveredBlock block = covered.blocks[i];
        const uint64_t pixels = covered.pixels(i);
        if (pixels == 0) continue;
        const ShadingRate rate = rateOf(block);
        const uint64_t blockBit = uint64_t{1} << place::block(block.place);
        const bool mayFit = quadCount_ + kBlockQuads / (rate.width() * rate.height()) <= CoarseQuads::kCapacity;
        if (!mayFit || (plan.routines.coarse->shadesInTurn && (queuedBlocks & blockBit) != 0)) {
            shadeQueued();
            queuedBlocks = 0;
        }
        queuedBlocks |= blockBit;
        const size_t firstMask = size_t{i} * covered.samples;
        queue({block, pixels, rate}, covered.coverage + firstMask,
              rasterCoverage ? rasterCoverage + firstMask : nullptr);
    }
    shadeQueued();
    return counts_;
}

ShadingRate CoarseShading::rateOf(CoveredBlock block) const {
    const CoarseRules& rules = *plan_->routines.coarse;
    uint32_t ofPrimitive = 0, ofAttachment = 0;
    if (rules.readsPrimitiveRate) {
        const auto& interpolants =
            *reinterpret_cast<const Interpolants*>(tile_.bins + block.primitive + sizeof(Primitive));
        const size_t slot = plan_->routines.vertex->varyings.shadingRateSlot();
        ofPrimitive =
            loadUnaligned<uint32_t>(tile_.bins + interpolants.provokingVertex + slot * VaryingLayout::kSlotBytes);
    }
    if (rules.readsAttachment) {
        const uint32_t number = place::block(block.place);
        ofAttachment = attachmentRate(
            plan_->subpass.shadingRates, static_cast<uint32_t>(tile_.xPixels) + blockX(number) * kBlockSidePixels,
            static_cast<uint32_t>(tile_.yPixels) + blockY(number) * kBlockSidePixels, tile_.layer);
    }
    return rules.rates[ofPrimitive % ShadingRate::kCodes][ofAttachment % ShadingRate::kCodes];
}

void CoarseShading::queue(QueuedBlock queued, const uint64_t* masks, const uint64_t* rasterMasks) {
    const ShadingRate rate = queued.rate;
    const FragmentMasks coverage = gatherCoverage(masks, plan_->samples, rate);
    const FragmentMasks rasterCoverage = rasterMasks ? gatherCoverage(rasterMasks, plan_->samples, rate) : coverage;
    for (uint32_t y = 0; y * rate.height() < kBlockSidePixels; y += 2) {
        for (uint32_t x = 0; x * rate.width() < kBlockSidePixels; x += 2) {
            const uint32_t first = cellAt(x, y);
            const auto invocations = std::count_if(&coverage[first], &coverage[first] + kQuadPixels, std::identity());
            if (invocations == 0) continue;
            counts_.invocations += invocations;
            fragments_.queue.primitive[quadCount_] = queued.block.primitive;
            fragments_.queue.place[quadCount_] = queued.block.place + place::at(x * rate.width(), y * rate.height()) +
                                                 (uint32_t{rate.code} << place::kRateShift);
            std::copy_n(&coverage[first], kQuadPixels, &fragments_.coverage[size_t{quadCount_} * kQuadPixels]);
            std::copy_n(&rasterCoverage[first], kQuadPixels,
                        &fragments_.rasterCoverage[size_t{quadCount_} * kQuadPixels]);
            queued.queuedQuads[first / kQuadPixels] = quadCount_++;
        }
    }
    blocks_.push_back(queued);
}

void CoarseShading::shadeQueued() {
    if (quadCount_ == 0) return;
    // The last vector is padded with uncovered copies of a quad, which have valid inputs.
    for (; quadCount_ % plan_->routines.packing.quadsPerVector != 0; ++quadCount_) {
        fragments_.queue.primitive[quadCount_] = fragments_.queue.primitive[0];
        fragments_.queue.place[quadCount_] = fragments_.queue.place[0];
        std::fill_n(&fragments_.coverage[size_t{quadCount_} * kQuadPixels], kQuadPixels, 0);
        std::fill_n(&fragments_.rasterCoverage[size_t{quadCount_} * kQuadPixels], kQuadPixels, 0);
    }
    plan_->routines.fragment->entry<CoarseFn>()(&tile_, &plan_->state, resources_, &fragments_, quadCount_);
    for (const QueuedBlock& queued : blocks_) spread(queued);
    blocks_.clear();
    quadCount_ = 0;
}

void CoarseShading::spread(const QueuedBlock& queued) {
    const uint32_t samples = plan_->samples;
    const auto& cells = kCoarseCells[queued.rate.code];
    uint32_t count = 0;
    const auto addQuad = [&](uint32_t firstCell, uint32_t sampleBits) {
        for (uint32_t i = 0; i < kQuadPixels; ++i) {
            // All four pixels lie in one coarse quad, so that is in the queue.
            const auto [fragment, pixel] = cells[firstCell + i];
            const uint32_t source = queued.queuedQuads[fragment / kQuadPixels] * kQuadPixels + fragment % kQuadPixels;
            sources_[count * kQuadPixels + i] = source;
            pixelRows_[kCoverageRow][count * kQuadPixels + i] =
                pixelCoverage(fragments_.rows[kCoverageRow][source] >> pixel * samples & sampleBits);
        }
        pixelQuads_.primitive[count] = queued.block.primitive;
        pixelQuads_.place[count++] = queued.block.place + place::ofCell(firstCell);
    };
    for (uint32_t cell = 0; cell < kBlockPixels; cell += kQuadPixels) {
        if ((queued.pixels >> cell & 0xf) != 0) addQuad(cell, (1U << samples) - 1);
    }
    // The last vector is padded with uncovered copies of a quad.
    const uint32_t anyQuad = std::countr_zero(queued.pixels) / kQuadPixels * kQuadPixels;
    while (count % plan_->routines.packing.quadsPerVector != 0) addQuad(anyQuad, 0);

    for (const uint32_t row : plan_->routines.coarse->colorRows) {
        for (uint32_t i = 0; i < count * kQuadPixels; ++i) pixelRows_[row][i] = fragments_.rows[row][sources_[i]];
    }
    testAndWrite(count);
}

void CoarseShading::testAndWrite(uint32_t quadCount) {
    const FragmentState& state = plan_->state;
    const ShaderExports exports = plan_->routines.coarse->exports;
    const uint32_t quadsPerVector = plan_->routines.packing.quadsPerVector, lanes = quadsPerVector * kQuadPixels;
    CoarseQuads::Row& coverage = pixelRows_[kCoverageRow];
    for (uint32_t quad = 0; state.lateTest != nullptr && quad < quadCount; quad += quadsPerVector) {
        const size_t first = size_t{quad} * kQuadPixels;
        ShadedPixels pixels;
        for (uint32_t lane = 0; lane < lanes; ++lane) {
            const uint32_t source = sources_[first + lane];
            pixels.coverage[lane] = coverage[first + lane];
            if (exports.depth) pixels.depth[lane] = std::bit_cast<float>(fragments_.depth[source]);
            if (exports.reference) pixels.reference[lane] = fragments_.reference[source];
        }
        state.lateTest(&tile_, &state.testValues, &pixelQuads_, quad, quadsPerVector, &pixels);
        std::copy_n(pixels.coverage, lanes, &coverage[first]);
    }
    if (!plan_->routines.placement.countsEarly) {
        for (uint32_t i = 0; i < quadCount * kQuadPixels; ++i) counts_.samplesPassed += std::popcount(coverage[i]);
    }
    if (state.writeColors != nullptr)
        state.writeColors(&tile_, state.blendConstants, &pixelQuads_, 0, quadCount, coverage.data());
}

}  // namespace frisket
