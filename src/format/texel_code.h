// Generates the code that turns texels into channels and back.
//
// A texel is FormatInfo::wordCount() unsigned 32-bit words a lane, in the order of memory; one of fewer than four
// bytes lies in the low end of its word. Any lane count will do.
#pragma once

#include "format/format_info.h"
#include "jit/builder/value.h"

#include <array>
#include <vector>

namespace frisket {

using TexelWords = std::vector<jit::Value>;

// R, G, B, A: 32-bit integers when the format isInteger(), and otherwise 32-bit floats, linear for sRGB.
using Color = std::array<jit::Value, 4>;

// Ignores the bits above the texel. Channels that the format lacks are (0, 0, 0, 1).
Color unpackTexel(const FormatInfo& format, const TexelWords& words);
jit::Value unpackChannel(const FormatInfo& format, const TexelWords& words, uint32_t channel);

// Clamps and rounds to the format; integers keep their low bits. Channels that the format lacks are not looked at, and
// the bits above the texel are zero.
TexelWords packTexel(const FormatInfo& format, const Color& color);

// The bits of each word that belong to the chosen channels, for write masks.
std::array<uint32_t, 4> channelBitMasks(const FormatInfo& format, VkColorComponentFlags channels);

// Clamps to [0, 1], with NaN as 0.
jit::F32s saturate(jit::F32s value);

}  // namespace frisket
