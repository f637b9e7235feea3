// The records that pass between the stages of a tile: blocks from coverage to the test, quads from there to shading.
#pragma once

#include <cstddef>
#include <cstdint>

#include "base/settings.h"
#include "depthstencil/block.h"
#include "routine/primitive.h"
#include "routine/target_formats.h"

namespace frisket {

// Where a block or a quad lies in its tile, as fields of one word. The fields of a quad within its block can simply
// be added to those of the block.
namespace place {
constexpr uint32_t kPlaneIndexMask = kPlanePixels - 1;
constexpr uint32_t kXShift = 12;
constexpr uint32_t kYShift = 18;
constexpr uint32_t kCoordinateMask = kTileSidePixels - 1;
constexpr uint32_t kSampleShift = 24;  // the sample to shade, under sample shading
constexpr uint32_t kSampleMask = kMaxSamples - 1;
// A quad of coarse fragments is never shaded by sample, and has the code of its ShadingRate there instead.
constexpr uint32_t kRateShift = kSampleShift;
constexpr uint32_t kBackFacingShift = 29;
constexpr uint32_t kDepthKnownShift = 30;   // the summaries show that the depth test has one result for all samples
constexpr uint32_t kDepthPassesShift = 31;  // and this is it

constexpr uint32_t at(uint32_t x, uint32_t y) { return planeIndex(x, y) | x << kXShift | y << kYShift; }
constexpr uint32_t ofBlock(uint32_t block) { return at(blockX(block) * 8, blockY(block) * 8); }
constexpr uint32_t ofCell(uint32_t cell) { return at(cellX(cell), cellY(cell)); }
constexpr uint32_t block(uint32_t place) { return (place & kPlaneIndexMask) / kBlockPixels; }
}  // namespace place

// One primitive in one block. Its coverage lies in a parallel array: a 64-bit mask for each sample.
struct CoveredBlock {
    BinOffset primitive;
    uint32_t place;
};

// Quads of one draw that wait for the fragment routine, which takes a vector of them at a time.
//
// With one sample, a band fills in only the entry of its first quad. Its coverage there has a bit for each pixel.
struct alignas(64) QuadQueue {
    static constexpr uint32_t kCapacity = 512;

    BinOffset primitive[kCapacity];
    uint32_t place[kCapacity];
    uint32_t coverage[kCapacity];        // bit 4 * sample + pixel
    uint32_t rasterCoverage[kCapacity];  // the same before any test; filled in only for routines that ask
    // Both again for samples 8 to 15, if there are that many.
    uint32_t upperCoverage[kCapacity];
    uint32_t upperRasterCoverage[kCapacity];
};

// The fragment routine holds a pixel's coverage as (QuadQueue::coverage >> pixel) & kAllSamplesOfPixel, so samples 0
// and 2 are 0x101. Samples 8 to 15 take the bit above those of samples 0 to 7: sample 9 is 0x20.
constexpr uint32_t kAllSamplesOfPixel = 0x11111111;

constexpr uint32_t coverageBitOf(uint32_t sample) { return sample % kSamplesPerWord * 4 + sample / kSamplesPerWord; }

// The coverage of a pixel that is covered whole.
constexpr uint32_t fullCoverage(uint32_t samples) {
    if (samples > kSamplesPerWord) return kAllSamplesOfPixel | kAllSamplesOfPixel << 1;
    return kAllSamplesOfPixel >> 4 * (kSamplesPerWord - samples);
}

// A vector of shaded pixels on its way through the late test.
struct alignas(64) ShadedPixels {
    static constexpr uint32_t kLanes = kMaxFragmentLanes;

    uint32_t coverage[kLanes];  // as kAllSamplesOfPixel; the test clears the samples that fail
    float depth[kLanes];
    uint32_t reference[kLanes];
};

// The tile that a worker owns, with the attachments of the current subpass. Planes are ordered by sample, then word.
struct TileContext {
    const std::byte* bins;
    float* depth;
    uint8_t* stencil;
    float xPixels;
    float yPixels;
    uint32_t layer;
    uint32_t* colors[kMaxColorAttachments];
    const void* inputs[kInputIndexCount];  // colour or depth
    const uint8_t* stencilInputs[kInputIndexCount];
};

}  // namespace frisket
