#include "routine/quad_vector.h"

#include "depthstencil/state.h"
#include "jit/builder/function.h"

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

QuadVector::QuadVector(Pointer tile, Pointer queue, U32s firstQuad, unsigned lanes, bool isBand)
    : tile_(tile),
      entry_(queue + firstQuad * sizeof(uint32_t)),
      lanes_(lanes),
      runLanes_(isBand ? lanes : kQuadPixels) {
    for (unsigned run = 0; run < lanes / runLanes_; ++run) {
        const Pointer entry = entry_ + run * sizeof(uint32_t);
        runs_.push_back({JIT_FIELD(tile, TileContext, bins) + JIT_FIELD(entry, QuadQueue, primitive),
                         JIT_FIELD(entry, QuadQueue, place)});
    }
}

Pointer QuadVector::Run::inPlane(Pointer plane, Type element) const {
    return plane + (place & place::kPlaneIndexMask) * element.scalar().sizeBytes();
}

U32s QuadVector::perQuad(size_t queueArrayBytes) const {
    return repeatEach(loadInvariant(kU32.withLanes(lanes_ / kQuadPixels), entry_ + queueArrayBytes), kQuadPixels);
}

U32s QuadVector::places() const {
    const U32s ofRuns = runs_.size() == 1 ? runs_[0].place : perQuad(offsetof(QuadQueue, place));
    return ofRuns + makeVector(kU32.withLanes(lanes_), [&](unsigned lane) { return place::ofCell(lane % runLanes_); });
}

U32s QuadVector::pixelCoverage(size_t queueArrayBytes) const {
    const U32s pixel = makeVector(kU32.withLanes(lanes_), [](unsigned lane) { return lane % kQuadPixels; });
    return perQuad(queueArrayBytes) >> pixel & kAllSamplesOfPixel;
}

Value QuadVector::concatRuns(FunctionRef<Value(const Run&)> part) const {
    std::vector<Value> parts;
    parts.reserve(runs_.size());
    for (const Run& run : runs_) parts.push_back(part(run));
    return concat(parts);
}

F32s QuadVector::loadIntoQuads(Pointer address) const {
    return shuffle(loadInvariant(kF32.withLanes(kQuadPixels), address), runLanes_,
                   [](unsigned lane) { return lane % kQuadPixels; });
}

F32s QuadVector::loadFromPrimitive(size_t offsetBytes) const {
    return concatRuns([&](const Run& run) { return loadIntoQuads(run.primitive + offsetBytes); });
}

F32s QuadVector::loadFromVertex(unsigned vertex, unsigned slot) const {
    const size_t fieldBytes = sizeof(Primitive) + offsetof(Interpolants, vertices) + vertex * sizeof(BinOffset);
    return concatRuns([&](const Run& run) {
        const Pointer slots = JIT_FIELD(tile_, TileContext, bins) + loadInvariant(kU32, run.primitive + fieldBytes);
        return loadIntoQuads(slots + slot * VaryingLayout::kSlotBytes);
    });
}

Value QuadVector::loadPixels(Type element, Pointer plane) const {
    return concatRuns([&](const Run& run) { return load(element.withLanes(runLanes_), run.inPlane(plane, element)); });
}

void QuadVector::storePixels(Pointer plane, U32s words, Mask mask) const {
    // Whole runs are read and written back: a masked store is slow on some CPUs, and stalls the next load on all.
    const U32s written = maskToInteger(broadcast(mask, lanes_), kU32);
    const U32s values = words & written;
    for (unsigned run = 0; run < runs_.size(); ++run) {
        const Pointer address = runs_[run].inPlane(plane, kU32);
        const U32s kept = load(kU32.withLanes(runLanes_), address) & ~slice(written, run * runLanes_, runLanes_);
        store(address, kept | slice(values, run * runLanes_, runLanes_));
    }
}

}  // namespace frisket
