// Generates the search for the texels that a filter reads in one level, and their loads.
#pragma once

#include "texture/cube.h"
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
};

// OnTexel is the first tap of Linear, which is all of it where fallsOnTexels().
enum class FootprintKind { Nearest, Linear, OnTexel, Gather };

struct Tap {
    TexelWords words;
    jit::Mask isBorder;      // invalid where there can be no border
    jit::Mask isCubeCorner;  // invalid unless the filter crosses the edges of a cube
};

struct Footprint {
    std::vector<Tap> taps;             // one, or 2, 4 or 8: x varies fastest
    std::array<jit::I32s, 3> weights;  // of the second tap along each axis, below kWeightOne
};

bool hasBorder(const ImageCode& image, SamplerKey sampler);

jit::Mask holdsWhereActive(jit::Mask condition, jit::Mask active);

// Whether a linear filter would give all its weight to one texel, in every active lane.
jit::Mask fallsOnTexels(const ImageCode& image, SamplerKey sampler, const SamplePoint& point);

// Whatever the coordinates, NaN included, it reads inside the level: lanes that are masked off need no care.
Footprint loadFootprint(const ImageCode& image, SamplerKey sampler, const SamplePoint& point, jit::I32s levelIndex,
                        FootprintKind kind);

}  // namespace frisket
