// Generates a quicker linear filter for texels of four half floats or four floats.
//
// Turning four taps of such texels into a register for each channel costs more than filtering them. So this filter
// leaves them as they lie in memory. A register holds the two texels of one lane's row, which convert in one
// instruction, and only the filtered texels are sorted into channels:
//
//     upper row   r g b a  r g b a
//     lower row   r g b a  r g b a   ──►   r g b a  r g b a   ──►   r g b a
#pragma once

#include "texture/filter/footprint.h"

namespace frisket {

inline jit::F32s fractionOf(jit::I32s weight) { return jit::toFloat(weight) * (1.0f / kWeightOne); }
inline jit::F32s interpolate(jit::F32s from, jit::F32s to, jit::F32s fraction) {
    return jit::fma(fraction, to - from, from);
}

bool canFilterByTexels(const ImageCode& image, SamplerKey sampler, const SamplePoint& point);

struct TexelFiltering {
    Color color;
    // The lanes that it cannot serve: those at an edge where a row is split, at a border, at the corner of a cube, or
    // with a texel that is not finite.
    jit::Mask hasFailed;
};

TexelFiltering filterByTexels(const ImageCode& image, const Footprint& footprint, const Part& part);

}  // namespace frisket
