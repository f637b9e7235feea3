#include "render/tile/quad_packer.h"

#include <algorithm>

#include "base/simd.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "render/tile/quad_packer.cpp"
#include <hwy/foreach_target.h>

#include "base/simd_inl.h"

HWY_BEFORE_NAMESPACE();
namespace frisket::HWY_NAMESPACE {
namespace {

constexpr hn::CappedTag<uint32_t, kBlockQuads> kWords;
using Words = hn::Vec<decltype(kWords)>;
constexpr size_t kLanes = hn::MaxLanes(kWords);
constexpr uint32_t kMaxVectorQuads = kMaxFragmentLanes / kQuadPixels;

alignas(64) constexpr auto kQuadPlaces = cellTable<uint32_t>([](uint32_t quad) {
    return place::ofCell(quad % kBlockQuads * 4);
});
alignas(64) constexpr auto kQuadShifts = cellTable<uint32_t>([](uint32_t quad) { return quad * 4; });

// For quads from `firstQuad` on, their four bits of a block's mask.
HWY_INLINE Words quadBits(uint64_t mask, size_t firstQuad) {
    const Words shifts = hn::Load(kWords, &kQuadShifts[firstQuad]);
    const Words half = hn::IfThenElse(hn::Lt(shifts, hn::Set(kWords, 32)), hn::Set(kWords, static_cast<uint32_t>(mask)),
                                      hn::Set(kWords, static_cast<uint32_t>(mask >> 32)));
    return hn::And(hn::Shr(half, hn::And(shifts, hn::Set(kWords, 31))), hn::Set(kWords, 0xf));
}

// Some of the samples of some of a block's pixels.
struct Selection {
    uint64_t pixels;
    uint32_t firstSample;
    uint32_t endSample;

    // Its samples that are in the first word of a quad's coverage, and those in the second.
    Selection lower() const { return {pixels, firstSample, std::min(endSample, kSamplesPerWord)}; }
    Selection upper() const { return {pixels, std::max(firstSample, kSamplesPerWord), endSample}; }
};

HWY_INLINE Words quadCoverage(const uint64_t* masks, const Selection& selection, size_t firstQuad) {
    Words coverage = hn::Zero(kWords);
    for (uint32_t sample = selection.firstSample; sample < selection.endSample; ++sample) {
        const Words bits = quadBits(masks[sample] & selection.pixels, firstQuad);
        coverage = hn::Or(coverage, hn::ShiftLeftSame(bits, static_cast<int>(sample % kSamplesPerWord * 4)));
    }
    return coverage;
}

// `step` is a power of two.
constexpr uint64_t everyNthBit(uint32_t step) {
    uint64_t bits = 1;
    for (; step < 64; step *= 2) bits |= bits << step;
    return bits;
}

// Finds the bands of a block in which every quad has a covered pixel.
class BandFinder {
public:
    explicit BandFinder(const PackingRules& rules)
        : bandPixels_(rules.quadsPerBand * kQuadPixels),
          firstPixels_(bandPixels_ != 0 ? everyNthBit(bandPixels_) : 0) {}

    // Gives all the pixels of those bands.
    HWY_INLINE uint64_t find(uint64_t pixels) const {
        // Bit i says that there is a pixel in the quad from i on, then in both of two quads, in all of four...
        uint64_t full = pixels | pixels >> 1;
        full |= full >> 2;
        for (uint32_t span = kQuadPixels; span < kMaxFragmentLanes; span *= 2)
            full &= full >> (span < bandPixels_ ? span : 0);
        full &= firstPixels_;
        return (full << bandPixels_) - full;
    }

private:
    uint32_t bandPixels_;
    uint64_t firstPixels_;
};

// `kHasUpper` says that there are samples beyond the first word.
template <bool kHasUpper>
class Packer {
public:
    Packer(const PackingRules& rules, QuadQueue& queue) : queue_(queue), quadsPerVector_(rules.quadsPerVector) {}

    uint32_t count() const { return count_; }

    // Queues the quads in which any of the selected samples is covered.
    HWY_INLINE void add(CoveredBlock covered, const uint64_t* masks, const uint64_t* rasterMasks,
                        const Selection& selection) {
        const Words blockPlace = hn::Set(kWords, covered.place | selection.firstSample << place::kSampleShift);
        const Selection lower = kHasUpper ? selection.lower() : selection;
        for (size_t quad = 0; quad < kBlockQuads; quad += kLanes) {
            const Words coverage = quadCoverage(masks, lower, quad);
            const Words upper = kHasUpper ? quadCoverage(masks, selection.upper(), quad) : hn::Zero(kWords);
            const auto live = hn::Ne(hn::Or(coverage, upper), hn::Zero(kWords));
            const Words places = hn::Add(blockPlace, hn::Load(kWords, &kQuadPlaces[quad]));
            hn::StoreU(hn::Set(kWords, covered.primitive), kWords, queue_.primitive + count_);
            hn::StoreU(hn::Compress(places, live), kWords, queue_.place + count_);
            hn::StoreU(hn::Compress(coverage, live), kWords, queue_.coverage + count_);
            if (rasterMasks) {
                const Words raster = quadCoverage(rasterMasks, lower, quad);
                hn::StoreU(hn::Compress(raster, live), kWords, queue_.rasterCoverage + count_);
            }
            if constexpr (kHasUpper) {
                const Words raster = rasterMasks ? quadCoverage(rasterMasks, selection.upper(), quad) : upper;
                hn::StoreU(hn::Compress(upper, live), kWords, queue_.upperCoverage + count_);
                hn::StoreU(hn::Compress(raster, live), kWords, queue_.upperRasterCoverage + count_);
            }
            count_ += hn::CountTrue(kWords, live);
        }
    }

    // Bands of one sample need only their first entries (see QuadQueue).
    HWY_INLINE void addPlainBands(CoveredBlock covered, uint64_t mask, uint64_t ofBands, uint32_t quadsPerBand) {
        for (size_t quad = 0; quad < kBlockQuads; quad += quadsPerBand) {
            queue_.primitive[count_] = covered.primitive;
            queue_.place[count_] = covered.place + kQuadPlaces[quad];
            queue_.coverage[count_] = static_cast<uint32_t>(mask >> quad * kQuadPixels);
            count_ += (ofBands >> quad * kQuadPixels & 1) * quadsPerBand;
        }
    }

    // Bands of several samples need no compressing if each is as long as a vector of words.
    HWY_INLINE void addBands(CoveredBlock covered, const uint64_t* masks, const uint64_t* rasterMasks,
                             const Selection& selection, uint32_t quadsPerBand) {
        if (quadsPerBand < kLanes || rasterMasks || kHasUpper) return add(covered, masks, rasterMasks, selection);
        const Words blockPlace = hn::Set(kWords, covered.place);
        for (size_t quad = 0; quad < kBlockQuads; quad += kLanes) {
            hn::Store(hn::Set(kWords, covered.primitive), kWords, queue_.primitive + count_);
            hn::Store(hn::Add(blockPlace, hn::Load(kWords, &kQuadPlaces[quad])), kWords, queue_.place + count_);
            hn::Store(quadCoverage(masks, {~uint64_t{0}, 0, selection.endSample}, quad), kWords,
                      queue_.coverage + count_);
            count_ += (selection.pixels >> quad * kQuadPixels & 1) * kLanes;
        }
    }

    // Starts a new vector if these pixels may be in the unfinished one.
    HWY_INLINE void separate(uint32_t block, uint64_t pixels) {
        const size_t vectorStart = count_ & ~(quadsPerVector_ - 1);
        Recent& recent = recent_[block];
        const uint64_t earlier = (touchedBlocks_ >> block & 1) != 0 && recent.end > vectorStart ? recent.pixels : 0;
        const bool overlaps = (earlier & pixels) != 0;
        if (overlaps) finishVector();
        recent.pixels = pixels | (overlaps ? 0 : earlier);
        touchedBlocks_ |= uint64_t{1} << block;
    }
    HWY_INLINE void noteEnd(uint32_t block) { recent_[block].end = count_; }

    // Pads with uncovered copies of the last quad, which have valid inputs and write nothing.
    HWY_INLINE void finishVector() {
        for (; (count_ & (quadsPerVector_ - 1)) != 0; ++count_) {
            queue_.primitive[count_] = queue_.primitive[count_ - 1];
            queue_.place[count_] = queue_.place[count_ - 1];
            queue_.coverage[count_] = queue_.rasterCoverage[count_] = 0;
            if constexpr (kHasUpper) queue_.upperCoverage[count_] = queue_.upperRasterCoverage[count_] = 0;
        }
    }

private:
    // What one block may have in the unfinished vector, if that begins before `end`.
    struct Recent {
        uint64_t pixels;
        size_t end;
    };

    QuadQueue& queue_;
    const size_t quadsPerVector_;
    size_t count_ = 0;
    uint64_t touchedBlocks_ = 0;
    std::array<Recent, kTileBlocks> recent_;  // valid for those
};

// Inlined for each common case, which then has no loops over samples.
template <bool kHasUpper = false>
HWY_INLINE PackedQuads pack(const PackingRules rules, const CoveredBlocks source, const uint64_t* rasterCoverage,
                            QuadQueues& queues) {
    const uint32_t samples = source.samples;
    const uint32_t samplesAtOnce = samples > 1 && rules.perSample ? 1 : samples;
    const uint32_t limit = QuadQueue::kCapacity - (kBlockQuads + kMaxVectorQuads) * samples - 2 * kMaxVectorQuads;
    const BandFinder bandFinder(rules);
    Packer<kHasUpper> loose(rules, queues.loose);
    Packer<kHasUpper> bands(rules, queues.bands);
    uint64_t inBands[kTileBlocks];
    uint64_t blocksWithBands = 0;
    uint32_t next = 0;
    for (; next < source.count && std::max(loose.count(), bands.count()) <= limit; ++next) {
        const CoveredBlock covered = source.blocks[next];
        const uint32_t block = place::block(covered.place);
        const uint64_t* masks = source.coverage + size_t{next} * samples;
        const uint64_t* rasterMasks = rasterCoverage ? rasterCoverage + size_t{next} * samples : nullptr;
        const uint64_t pixels = source.pixels(next);
        if (pixels == 0) continue;
        const uint64_t ofBands = bandFinder.find(pixels);
        const uint64_t loosePixels = pixels & ~ofBands;
        // Loose quads must not overtake an earlier band on the same pixel.
        const uint64_t earlierBands = (blocksWithBands >> block & 1) != 0 ? inBands[block] : 0;
        if ((loosePixels & earlierBands) != 0) break;
        if (ofBands != 0) {
            if (samples == 1) {
                bands.addPlainBands(covered, pixels, ofBands, rules.quadsPerBand);
            } else {
                bands.addBands(covered, masks, rasterMasks, {ofBands, 0, samples}, rules.quadsPerBand);
            }
            inBands[block] = earlierBands | (pixels & ofBands);
            blocksWithBands |= uint64_t{1} << block;
            if (loosePixels == 0) continue;
        }
        if (rules.separatesOverlap) loose.separate(block, loosePixels);
        for (uint32_t sample = 0; sample < samples; sample += samplesAtOnce) {
            loose.add(covered, masks, rasterMasks, {~ofBands, sample, sample + samplesAtOnce});
            if (rules.separatesSamples) loose.finishVector();
        }
        if (rules.separatesOverlap) loose.noteEnd(block);
    }
    loose.finishVector();
    return {next, loose.count(), bands.count()};
}

}  // namespace

PackedQuads packQuads(const PackingRules& rules, const CoveredBlocks& source, const uint64_t* rasterCoverage,
                      QuadQueues& queues) {
    if (source.samples == 1) return pack(rules, {source.blocks, source.coverage, source.count, 1}, nullptr, queues);
    if (source.samples == 4 && !rules.perSample && !rasterCoverage)
        return pack(rules, {source.blocks, source.coverage, source.count, 4}, nullptr, queues);
    if (source.samples > kSamplesPerWord) return pack<true>(rules, source, rasterCoverage, queues);
    return pack(rules, source, rasterCoverage, queues);
}

}  // namespace frisket::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace frisket {
PackQuadsFn* quadPacker() { return FRISKET_SIMD_VARIANT(packQuads); }
}  // namespace frisket
#endif
