// Generates the level-of-detail operation: from derivatives to the levels that are read.
#pragma once

#include "texture/filter/filter.h"
#include "texture/operation/texture_instruction.h"

namespace frisket {

// The first three may have a lane for each quad (per_quad.h), or be scalars.
struct LevelOfDetail {
    jit::F32s unclamped;  // the specification's lambda', with biases
    jit::F32s clamped;    // its lambda
    LevelChoice levels;
    // An anisotropic filter averages this many samples, spread along the pixel's longer axis. Otherwise invalid.
    jit::F32s sampleCount;
    Vector3 majorAxis;
};

// `face` is null unless the image is a cube.
LevelOfDetail computeLevelOfDetail(const ImageCode& image, const SamplerCode& sampler,
                                   const TextureInstruction& instruction, const CubeFace* face);

}  // namespace frisket
