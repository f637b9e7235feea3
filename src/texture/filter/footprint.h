// Generates the search for the texels that a filter reads in one level. Each such texel is a *tap*.
#pragma once

#include "texture/filter/cube.h"
#include "texture/filter/parts.h"
#include "texture/image_code.h"

namespace frisket {

// Weights are fractions of this many bits: subTexelPrecisionBits and mipmapPrecisionBits.
constexpr int kWeightBits = 8;
constexpr int kWeightOne = 1 << kWeightBits;

// Where to sample. The Values that do not apply are left invalid.
struct SamplePoint {
    Vector3 position;  // for a cube, on its face
    std::array<jit::I32s, 3> texelOffset;
    jit::I32s layer;  // for a cube, that of its first face
    jit::I32s face;
    jit::Mask isLinear;  // when the sampler's two filters differ
    jit::F32s depthReference;
    jit::Mask active;
    bool asksResidency = false;  // for what a ResidencyFilter gives, instead of a colour

    unsigned lanes() const { return active.lanes(); }
};

enum class FootprintKind { Nearest, Linear, Gather };

struct Tap {
    jit::I32s offsetBytes;
    jit::Mask isBorder;      // invalid where there can be no border
    jit::Mask isCubeCorner;  // invalid unless the filter crosses the edges of a cube
};

struct Footprint {
    std::vector<Tap> taps;             // one, or 2, 4 or 8: x varies fastest
    std::array<jit::I32s, 3> weights;  // of the second tap along each axis, below kWeightOne
    // From the first tap of a row to the second: one texel, except at an edge. Invalid where it differs between rows.
    jit::I32s stepBytes;

    bool crossesFaces() const { return taps[0].isCubeCorner.isValid(); }
    // Whether the first tap has all the weight, in every active lane.
    jit::Mask fallsOnTexels(const Part& part) const;
    Footprint firstTap() const { return {.taps = {taps[0]}}; }

    jit::I32s offsetBytes(unsigned tap, const Part& part) const;
    // The lanes in which the two taps of some row are not neighbours in memory.
    jit::Mask hasSplitRow(const ImageCode& image, const Part& part) const;
    // The lanes in which some tap lies on the border, or beyond the corner of a cube. No footprint can have both.
    jit::Mask hasTapWithoutTexel(const Part& part) const;
};

bool hasBorder(const ImageCode& image, SamplerKey sampler);

class FootprintSearch {
public:
    // Does the part of the search that is the same for every level. `image` and `point` must outlive it.
    FootprintSearch(const ImageCode& image, SamplerKey sampler, const SamplePoint& point, FootprintKind kind);

    // Calls `use` for each part of the lanes, with a footprint whose values it reads through Part::of. Whatever the
    // coordinates, NaN included, the taps lie inside the level: lanes that are masked off need no care. `levelIndex`
    // may have a lane for each quad.
    void forEachPart(jit::I32s levelIndex, FunctionRef<void(const Footprint&, const Part&)> use) const;

private:
    class PartSearch;

    // How the taps along an axis are found. The first two are shortcuts for a linear filter.
    enum class Method { RepeatPowerOfTwo, StopAtEdges, General };

    bool crossesFaces() const;
    Method methodFor(unsigned axis) const;
    jit::Value prepare(unsigned axis) const;

    const ImageCode& image_;
    SamplerKey sampler_;
    const SamplePoint& point_;
    FootprintKind kind_;
    std::array<jit::Value, 3> positions_;  // in the form that each axis's method takes
};

}  // namespace frisket
