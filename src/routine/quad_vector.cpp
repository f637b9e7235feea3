#include "routine/quad_vector.h"

#include "depthstencil/state.h"
#include "jit/builder/function.h"
#include "jit/builder/quads.h"

namespace frisket {

using namespace jit;

I32s placeX(U32s where) { return where >> place::kXShift & place::kCoordinateMask; }

I32s placeY(U32s where) { return where >> place::kYShift & place::kCoordinateMask; }

U32s viewportIndex(U32s flags) { return flags >> Primitive::kViewportShift & (kMaxViewports - 1); }

Pointer depthClampOf(Pointer values, U32s flags) {
    return JIT_ADDRESS(values, TestValues, clamp) + viewportIndex(flags) * sizeof(DepthRange);
}

F32s PlaneOperands::at(const std::array<F32s, 2>& fromOrigin) const {
    return fma(dy, fromOrigin[1], fma(dx, fromOrigin[0], atOrigin));
}

std::array<F32s, 2> samplePosition(Pointer values, U32s sample, uint32_t samples) {
    if (samples == 1) return {0.5F, 0.5F};
    const auto lookUp = [&](Pointer table) {
        U32s word = loadInvariant(kU32, table);
        U32s inWord = sample;
        if (samples > kSamplesPerWord) {
            word = select(sample < kSamplesPerWord, word, loadInvariant(kU32, table + sizeof(uint32_t)));
            inWord = sample & (kSamplesPerWord - 1);
        }
        return toFloat(I32s(word >> inWord * 4 & 15)) * (1.0F / 16);
    };
    return {lookUp(JIT_ADDRESS(values, TestValues, samplePattern.xSixteenths)),
            lookUp(JIT_ADDRESS(values, TestValues, samplePattern.ySixteenths))};
}

U32s sampleBit(U32s sample, uint32_t samples) {
    if (samples <= kSamplesPerWord) return U32s(1) << sample * 4;
    return U32s(1) << ((sample & (kSamplesPerWord - 1)) * 4 + sample / kSamplesPerWord);
}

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
      isBand_(isBand),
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

// What a run shares is added up before it is spread to the lanes. A band then has only two distinct vectors an axis.
F32s QuadVector::coordinate(unsigned axis, F32s inPixel, bool isFromOrigin) const {
    const bool isOneRun = runs_.size() == 1;
    const U32s where = isOneRun
                           ? runs_[0].place
                           : U32s(loadInvariant(kU32.withLanes(runs_.size()), JIT_ADDRESS(entry_, QuadQueue, place)));
    F32s tileCorner = axis == 0 ? JIT_FIELD(tile_, TileContext, xPixels) : JIT_FIELD(tile_, TileContext, yPixels);
    if (inPixel.isScalar()) tileCorner += inPixel;
    F32s sum = toFloat(axis == 0 ? placeX(where) : placeY(where)) + tileCorner;
    if (!isOneRun) sum = repeatEach(sum, kQuadPixels);
    if (isFromOrigin) sum -= primitiveFloat(axis == 0 ? offsetof(Primitive, originX) : offsetof(Primitive, originY));
    const F32s inRun = makeVector(kF32.withLanes(lanes_),
                                  [&](unsigned lane) { return (axis == 0 ? cellX : cellY)(lane % runLanes_); });
    sum += fragmentSize_ ? F32s(inRun * (*fragmentSize_)[axis]) : inRun;
    return inPixel.isScalar() ? sum : F32s(sum + inPixel);
}

std::array<F32s, 2> QuadVector::inFramebuffer(const std::array<F32s, 2>& inPixel) const {
    return {coordinate(0, inPixel[0], false), coordinate(1, inPixel[1], false)};
}

std::array<F32s, 2> QuadVector::fromOrigin(const std::array<F32s, 2>& inPixel) const {
    return {coordinate(0, inPixel[0], true), coordinate(1, inPixel[1], true)};
}

Mask QuadVector::isBackFacing() const {
    const U32s where = runs_.size() == 1 ? runs_[0].place : perQuad(offsetof(QuadQueue, place));
    return (where & 1U << place::kBackFacingShift) != 0;
}

F32s QuadVector::primitiveFloat(size_t offsetBytes) const {
    if (runs_.size() == 1) return loadInvariant(kF32, runs_[0].primitive + offsetBytes);
    return broadcastInQuad(loadFromPrimitive(offsetBytes / 16 * 16), offsetBytes / sizeof(float) % 4);
}

PlaneOperands QuadVector::plane(size_t offsetBytes) const {
    return {primitiveFloat(offsetBytes + offsetof(Plane, atOrigin)), primitiveFloat(offsetBytes + offsetof(Plane, dx)),
            primitiveFloat(offsetBytes + offsetof(Plane, dy))};
}

std::array<F32s, 2> QuadVector::depthClamp(Pointer values) const {
    const auto rangeOf = [&](const Run& run) {
        return depthClampOf(values, JIT_FIELD(run.primitive, Primitive, flags));
    };
    if (runs_.size() == 1)
        return {JIT_FIELD(rangeOf(runs_[0]), DepthRange, min), JIT_FIELD(rangeOf(runs_[0]), DepthRange, max)};
    static_assert(offsetof(TestValues, clamp) + sizeof(TestValues::clamp) + sizeof(DepthRange) <= sizeof(TestValues));
    const F32s ranges = concatRuns([&](const Run& run) { return loadIntoQuads(rangeOf(run)); });
    return {broadcastInQuad(ranges, 0), broadcastInQuad(ranges, 1)};
}

U32s QuadVector::coverage(uint32_t samples) const {
    return pixelCoverage(offsetof(QuadQueue, coverage), offsetof(QuadQueue, upperCoverage), samples);
}

U32s QuadVector::rasterCoverage(uint32_t samples) const {
    return pixelCoverage(offsetof(QuadQueue, rasterCoverage), offsetof(QuadQueue, upperRasterCoverage), samples);
}

void QuadVector::forEachCoveredSample(uint32_t samples, U32s coverage, FunctionRef<void(U32s)> body) const {
    // A band lies inside its primitive, and seldom lacks a sample.
    if (samples == 1 || isBand_) return forEachSample(samples, body);
    const U32s inAnyLane = reduce(coverage, [](Value a, Value b) { return a | b; });
    forEachSetBit(inAnyLane & fullCoverage(samples), [&](U32s bit) {
        body(samples <= kSamplesPerWord ? U32s(bit / 4) : U32s(bit / 4 + bit % 4 * kSamplesPerWord));
    });
}

U32s QuadVector::pixelCoverage(size_t queueArrayBytes, size_t upperArrayBytes, uint32_t samples) const {
    if (isBand_ && samples == 1) {
        return JIT_FIELD(entry_, QuadQueue, coverage) >> laneIndices(kU32.withLanes(lanes_)) & 1;
    }
    const U32s pixel = makeVector(kU32.withLanes(lanes_), [](unsigned lane) { return lane % kQuadPixels; });
    const auto ofWord = [&](size_t arrayBytes) -> U32s { return perQuad(arrayBytes) >> pixel & kAllSamplesOfPixel; };
    const U32s lower = ofWord(queueArrayBytes);
    return samples > kSamplesPerWord ? U32s(lower | ofWord(upperArrayBytes) << 1) : lower;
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

void QuadVector::storePixels(Pointer plane, Value elements, Mask mask) const {
    // Whole runs are read and written back: a masked store is slow on some CPUs, and stalls the next load on all.
    const Type element = kU32.withBits(elements.bits());
    const Value written = maskToInteger(broadcast(mask, lanes_), element);
    const Value values = written & elements;
    for (unsigned run = 0; run < runs_.size(); ++run) {
        const Pointer address = runs_[run].inPlane(plane, element);
        const Value kept = load(element.withLanes(runLanes_), address) & ~slice(written, run * runLanes_, runLanes_);
        store(address, kept | slice(values, run * runLanes_, runLanes_));
    }
}

}  // namespace frisket
