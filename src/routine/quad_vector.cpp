#include "routine/quad_vector.h"

#include "depthstencil/state.h"
#include "jit/function.h"

namespace frisket {

using namespace jit;

I32s placeX(U32s where) { return where >> place::kXShift & place::kCoordinateMask; }

I32s placeY(U32s where) { return where >> place::kYShift & place::kCoordinateMask; }

U32s viewportIndex(U32s flags) { return flags >> Primitive::kViewportShift & (kMaxViewports - 1); }

std::array<F32s, 2> samplePosition(Pointer values, U32s sample, uint32_t samples) {
    if (samples == 1) return {0.5F, 0.5F};
    const auto lookUp = [&](U32s table) { return toFloat(I32s(table >> sample * 4 & 15)) * (1.0F / 16); };
    return {lookUp(JIT_FIELD(values, TestValues, samplePattern.xSixteenths)),
            lookUp(JIT_FIELD(values, TestValues, samplePattern.ySixteenths))};
}

U32s sampleBit(U32s sample) { return U32s(1) << sample * 4; }

void forEachSample(uint32_t samples, FunctionRef<void(U32s)> body) {
    if (samples == 1) {
        body(0U);
    } else {
        forRange(0U, samples, [&](Value sample) { body(sample); });
    }
}

Value broadcastInQuad(Value fours, unsigned component) {
    return shuffle(fours, fours.lanes(), [&](unsigned lane) { return (lane & ~3U) + component; });
}

QuadVector::QuadVector(Pointer tile, Pointer queue, U32s firstQuad, unsigned lanes)
    : tile_(tile), entry_(queue + firstQuad * sizeof(uint32_t)), lanes_(lanes) {
    for (unsigned quad = 0; quad < lanes / kQuadPixels; ++quad) {
        const Pointer entry = entry_ + quad * sizeof(uint32_t);
        quads_.push_back({JIT_FIELD(tile, TileContext, bins) + JIT_FIELD(entry, QuadQueue, primitive),
                          JIT_FIELD(entry, QuadQueue, place) & place::kPlaneIndexMask});
    }
}

U32s QuadVector::perQuad(size_t queueArrayBytes) const {
    return repeatEach(loadInvariant(kU32.withLanes(quads_.size()), entry_ + queueArrayBytes), kQuadPixels);
}

U32s QuadVector::places() const {
    return perQuad(offsetof(QuadQueue, place)) +
           makeVector(kU32.withLanes(lanes_), [](unsigned lane) { return place::ofCell(lane % kQuadPixels); });
}

U32s QuadVector::pixelCoverage(size_t queueArrayBytes) const {
    const U32s pixel = makeVector(kU32.withLanes(lanes_), [](unsigned lane) { return lane % kQuadPixels; });
    return perQuad(queueArrayBytes) >> pixel & kAllSamplesOfPixel;
}

Value QuadVector::concatQuads(FunctionRef<Value(const Quad&)> part) const {
    std::vector<Value> parts;
    parts.reserve(quads_.size());
    for (const Quad& quad : quads_) parts.push_back(part(quad));
    return concat(parts);
}

F32s QuadVector::loadFromPrimitive(size_t offsetBytes) const {
    return concatQuads(
        [&](const Quad& quad) { return loadInvariant(kF32.withLanes(4), quad.primitive + offsetBytes); });
}

F32s QuadVector::loadFromVertex(unsigned vertex, unsigned slot) const {
    const size_t fieldBytes = sizeof(Primitive) + offsetof(Interpolants, vertices) + vertex * sizeof(BinOffset);
    return concatQuads([&](const Quad& quad) {
        const Pointer slots = JIT_FIELD(tile_, TileContext, bins) + loadInvariant(kU32, quad.primitive + fieldBytes);
        return loadInvariant(kF32.withLanes(4), slots + slot * VaryingLayout::kSlotBytes);
    });
}

Value QuadVector::loadPixels(Type element, Pointer plane) const {
    return concatQuads([&](const Quad& quad) {
        return load(element.withLanes(kQuadPixels), plane + quad.planeIndex * element.sizeBytes());
    });
}

void QuadVector::storePixels(Pointer plane, U32s words, Mask mask) const {
    // Whole quads are read and written back: a masked store is slow on some CPUs, and stalls the next load on all.
    const U32s written = maskToInteger(broadcast(mask, lanes_), kU32);
    const U32s values = words & written;
    for (unsigned quad = 0; quad < quads_.size(); ++quad) {
        const Pointer address = plane + quads_[quad].planeIndex * sizeof(uint32_t);
        const U32s kept = load(kU32.withLanes(kQuadPixels), address) & ~slice(written, quad * kQuadPixels, kQuadPixels);
        store(address, kept | slice(values, quad * kQuadPixels, kQuadPixels));
    }
}

}  // namespace frisket
