#include "texture/per_quad.h"

#include <algorithm>

#include "base/settings.h"
#include "jit/builder/lanes.h"

namespace frisket {
namespace {

constexpr unsigned kPixelsInQuad = 4;

unsigned quadsInRegister(unsigned lanes) { return std::min(lanes, settings().lanes) / kPixelsInQuad; }
unsigned registersFor(unsigned lanes) { return lanes / kPixelsInQuad / quadsInRegister(lanes); }

}  // namespace

jit::Value pixelOfEachQuad(jit::Value perPixel, unsigned pixel) {
    const unsigned lanes = perPixel.lanes();
    return jit::shuffle(perPixel, lanes / kPixelsInQuad, [&](unsigned place) {
        const unsigned quad = place % registersFor(lanes) * quadsInRegister(lanes) + place / registersFor(lanes);
        return quad * kPixelsInQuad + pixel;
    });
}

jit::Value spreadOverQuads(jit::Value value, unsigned lanes) {
    if (value.isScalar() || value.lanes() == lanes) return value;
    return jit::shuffle(value, lanes, [&](unsigned lane) {
        const unsigned quad = lane / kPixelsInQuad;
        return quad % quadsInRegister(lanes) * registersFor(lanes) + quad / quadsInRegister(lanes);
    });
}

}  // namespace frisket
