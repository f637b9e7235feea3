// Generated code's view of the quads that share a vector. Each may have its own primitive and place in the tile.
#pragma once

#include <array>
#include <optional>
#include <vector>

#include "base/function_ref.h"
#include "jit/builder/value.h"
#include "routine/fragments.h"

namespace frisket {

// Fields of a place, and of a primitive's flags.
jit::I32s placeX(jit::U32s where);
jit::I32s placeY(jit::U32s where);
jit::U32s viewportIndex(jit::U32s flags);
// The DepthRange of a primitive's viewport. `values` points to TestValues.
jit::Pointer depthClampOf(jit::Pointer values, jit::U32s flags);

struct PlaneOperands {
    // Every routine evaluates a plane in just this way, so a position gives one value wherever it is asked for.
    jit::F32s at(const std::array<jit::F32s, 2>& fromOrigin) const;

    jit::F32s atOrigin, dx, dy;
};

// From the pixel's top left corner. `values` points to TestValues.
std::array<jit::F32s, 2> samplePosition(jit::Pointer values, jit::U32s sample, uint32_t samples);
// A sample's bit in a pixel's coverage (see kAllSamplesOfPixel).
jit::U32s sampleBit(jit::U32s sample, uint32_t samples);
// A loop in the routine, unless there is only one sample.
void forEachSample(uint32_t samples, FunctionRef<void(jit::U32s)> body);

class QuadVector {
public:
    // Takes as many quads from the queue as fill `lanes`. Those of a band follow each other in one block of one
    // primitive.
    QuadVector(jit::Pointer tile, jit::Pointer queue, jit::U32s firstQuad, unsigned lanes, bool isBand);

    // Makes each lane a fragment of this many pixels across and down, where a point of a pixel becomes one of the
    // fragment. The functions for places, coverage and pixels do not apply then.
    void setFragmentSize(const std::array<jit::F32s, 2>& sizePixels) { fragmentSize_ = sizePixels; }

    jit::Pointer tile() const { return tile_; }
    unsigned lanes() const { return lanes_; }

    jit::U32s quadPlaces() const { return perQuad(offsetof(QuadQueue, place)); }
    // Of each lane's pixel.
    jit::U32s places() const;
    // Up to kSamplesPerWord, the number of samples makes no difference to these.
    jit::U32s coverage(uint32_t samples) const;
    jit::U32s rasterCoverage(uint32_t samples) const;
    // Like forEachSample, but it may skip those that no lane covers. Under sample shading that is all but one or two.
    void forEachCoveredSample(uint32_t samples, jit::U32s coverage, FunctionRef<void(jit::U32s)> body) const;

    // A point of the pixel, in the framebuffer and from its primitive's origin. The point lies on the subpixel grid, so
    // these sums are exact in any order.
    std::array<jit::F32s, 2> inFramebuffer(const std::array<jit::F32s, 2>& inPixel) const;
    std::array<jit::F32s, 2> fromOrigin(const std::array<jit::F32s, 2>& inPixel) const;

    // Of each lane's primitive. In a band, they are scalars.
    jit::Mask isBackFacing() const;
    jit::F32s primitiveFloat(size_t offsetBytes) const;
    PlaneOperands plane(size_t offsetBytes) const;
    std::array<jit::F32s, 2> depthClamp(jit::Pointer values) const;

    // Sixteen bytes of each quad's Primitive (or of the Interpolants behind it), in that quad's four lanes.
    jit::F32s loadFromPrimitive(size_t offsetBytes) const;
    // One slot of a vertex of each quad's primitive, likewise. Vertex 3 is the provoking one.
    jit::F32s loadFromVertex(unsigned vertex, unsigned slot) const;

    // Each lane's pixel in a plane of the tile.
    jit::Value loadPixels(jit::Type element, jit::Pointer plane) const;
    // Quads are stored in order, so that where two cover one pixel the later stays.
    void storePixels(jit::Pointer plane, jit::Value elements, jit::Mask mask) const;

private:
    // Lanes that share a primitive and lie side by side in the tile: a quad, or a whole band.
    struct Run {
        jit::Pointer primitive;
        jit::U32s place;

        jit::Pointer inPlane(jit::Pointer plane, jit::Type element) const;
    };

    jit::F32s coordinate(unsigned axis, jit::F32s inPixel, bool isFromOrigin) const;
    jit::U32s perQuad(size_t queueArrayBytes) const;
    jit::U32s pixelCoverage(size_t queueArrayBytes, size_t upperArrayBytes, uint32_t samples) const;
    jit::Value concatRuns(FunctionRef<jit::Value(const Run&)> part) const;
    jit::F32s loadIntoQuads(jit::Pointer address) const;

    jit::Pointer tile_;
    jit::Pointer entry_;
    unsigned lanes_;
    bool isBand_;
    unsigned runLanes_;
    std::vector<Run> runs_;
    std::optional<std::array<jit::F32s, 2>> fragmentSize_;
};

}  // namespace frisket
