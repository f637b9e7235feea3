#include "routine/fragment_inputs.h"

#include "base/error.h"
#include "format/texel_code.h"
#include "jit/builder/function.h"
#include "jit/builder/quads.h"

namespace frisket {
namespace {

using namespace jit;

constexpr size_t kInverseW = sizeof(Primitive) + offsetof(Interpolants, inverseW);
constexpr size_t kWeight1 = sizeof(Primitive) + offsetof(Interpolants, weight1);
constexpr size_t kWeight2 = sizeof(Primitive) + offsetof(Interpolants, weight2);
constexpr size_t kPrimitiveId = sizeof(Primitive) + offsetof(Interpolants, primitiveId);
constexpr unsigned kProvokingVertex = 3;

// v0 + b1 * (v1 - v0) + b2 * (v2 - v0). Each quad's four lanes of `slot` hold the four components of its primitive.
F32s weigh(const std::array<F32s, 3>& slot, uint32_t component, const std::array<F32s, 2>& weights) {
    const auto of = [&](unsigned vertex) { return broadcastInQuad(slot[vertex], component); };
    return fma(weights[1], of(2), fma(weights[0], of(1), of(0)));
}

// In a user interface, a sprite or a full-screen pass, w is the same all over a primitive. A band then divides once.
F32s reciprocalAt(const PlaneOperands& plane, const std::array<F32s, 2>& fromOrigin) {
    const Variable reciprocal(fromOrigin[0].type());
    ifElse(
        plane.dx.isScalar() ? Mask(((bitcast(plane.dx, kU32) | bitcast(plane.dy, kU32)) << 1) == 0) : Mask(false),
        [&] { reciprocal.store(1.0F / plane.atOrigin); }, [&] { reciprocal.store(1.0F / plane.at(fromOrigin)); });
    return reciprocal.load();
}

using BitOfSample = uint32_t (*)(uint32_t sample);

U32s moveSampleBits(U32s bits, uint32_t samples, BitOfSample from, BitOfSample to) {
    U32s result = bits & 1;
    for (uint32_t sample = 1; sample < samples; ++sample) result |= (bits >> from(sample) & 1) << to(sample);
    return result;
}

uint32_t maskBitOf(uint32_t sample) { return sample; }

}  // namespace

U32s toSampleMask(U32s coverage, uint32_t samples) {
    return moveSampleBits(coverage, samples, coverageBitOf, maskBitOf);
}

U32s fromSampleMask(U32s sampleMask, uint32_t samples) {
    return moveSampleBits(sampleMask, samples, maskBitOf, coverageBitOf);
}

I32s samplesOfAlpha(F32s alpha, uint32_t samples) { return roundToInt(clamp(alpha, 0.0F, 1.0F) * samples); }

FragmentInputs::FragmentInputs(const FragmentKey& key, const VaryingLayout& varyings, const QuadVector& quads,
                               Pointer testValues, Pointer vertexOrder)
    : key_(key),
      varyings_(varyings),
      quads_(quads),
      testValues_(testValues),
      vertexOrder_(vertexOrder),
      places_(quads.places()) {}

U32s FragmentInputs::primitiveWord(size_t offsetBytes) const {
    return bitcast(broadcastInQuad(quads_.loadFromPrimitive(offsetBytes / 16 * 16), offsetBytes / 4 % 4), kU32);
}

U32s FragmentInputs::rasterCoverage() const {
    return key_.usesRasterCoverage ? quads_.rasterCoverage(key_.samples) : quads_.coverage(key_.samples);
}

U32s FragmentInputs::sampleId() const {
    return key_.shadesPerSample ? U32s(places_ >> place::kSampleShift & place::kSampleMask) : U32s(0);
}

FragmentInputs::Point FragmentInputs::shadingPoint() const {
    return key_.shadesPerSample ? samplePoint(sampleId()) : center();
}

FragmentInputs::Point FragmentInputs::samplePoint(U32s sample) const {
    return samplePosition(testValues_, sample, key_.samples);
}

// The centre of a pixel that is covered whole, and otherwise its first covered sample.
FragmentInputs::Point FragmentInputs::centroid() const {
    if (key_.samples == 1) return shadingPoint();
    const U32s coverage = rasterCoverage();
    Mask atCenter = coverage == 0;
    // Only the standard locations are sure to surround the centre.
    if (!key_.hasOwnSampleLocations) atCenter |= coverage == fullCoverage(key_.samples);
    const U32s firstSample = key_.samples > kSamplesPerWord ? countTrailingZeros(toSampleMask(coverage, key_.samples))
                                                            : countTrailingZeros(coverage) >> 2;
    const Point first = samplePosition(testValues_, firstSample, key_.samples);
    return {select(atCenter, 0.5F, first[0]), select(atCenter, 0.5F, first[1])};
}

FragmentInputs::Weights FragmentInputs::weightsAt(const Point& fromOrigin, Interpolation interpolation) const {
    const Weights overW{quads_.plane(kWeight1).at(fromOrigin), quads_.plane(kWeight2).at(fromOrigin)};
    if (interpolation == Interpolation::NoPerspective) {
        const auto wOf = [&](unsigned vertex) {
            return broadcastInQuad(quads_.loadFromVertex(vertex, varyings_.positionSlot()), 3);
        };
        return {overW[0] * wOf(1), overW[1] * wOf(2)};
    }
    const F32s w = reciprocalAt(quads_.plane(kInverseW), fromOrigin);
    return {overW[0] * w, overW[1] * w};
}

FragmentInputs::Slot FragmentInputs::loadSlot(uint32_t slot) const {
    const F32s first = quads_.loadFromVertex(0, slot);
    return {first, quads_.loadFromVertex(1, slot) - first, quads_.loadFromVertex(2, slot) - first};
}

const FragmentInputs::Weights& FragmentInputs::sharedWeights(Interpolation interpolation, Sampling sampling) {
    if (sampling == Sampling::Sample || (key_.samples == 1 && !key_.isCoarse) || key_.shadesPerSample)
        sampling = Sampling::Center;
    const auto [entry, isNew] = weights_.try_emplace({interpolation, sampling});
    if (isNew)
        entry->second =
            weightsAt(quads_.fromOrigin(sampling == Sampling::Centroid ? centroid() : shadingPoint()), interpolation);
    return entry->second;
}

F32s FragmentInputs::sharedAttribute(uint32_t slot, uint32_t component, const Weights& weights) {
    const auto [entry, isNew] = slots_.try_emplace(slot);
    if (isNew) entry->second = loadSlot(slot);
    return weigh(entry->second, component, weights);
}

Value FragmentInputs::flat(const InterfaceSlot& slot) const {
    return broadcastInQuad(quads_.loadFromVertex(kProvokingVertex, varyings_.slotOfLocation(slot.location)),
                           slot.component);
}

Mask FragmentInputs::hasOrder(VertexOrder order) const {
    return loadInvariant(kU32, vertexOrder_) == static_cast<uint32_t>(order);
}

// The weights of a point hold its PointCoord instead.
F32s FragmentInputs::barycentric(uint32_t vertex, const Weights& weights) const {
    const std::array<F32s, 3> all{1.0F - weights[0] - weights[1], weights[0], weights[1]};
    const F32s weight = select(hasOrder(VertexOrder::TriangleLastProvoking), all[(vertex + 1) % 3], all[vertex]);
    return select(hasOrder(VertexOrder::Point), vertex == 0 ? 1.0F : 0.0F, weight);
}

Value FragmentInputs::vertexInput(const InterfaceSlot& slot, Value vertex) {
    const U32s number = min(vertex.asUnsigned(), select(hasOrder(VertexOrder::Line), U32s(1), U32s(2)));
    const U32s stored = select(hasOrder(VertexOrder::TriangleLastProvoking), (number + 1) % 3, number);
    const auto wordOf = [&](unsigned storedVertex) {
        return broadcastInQuad(quads_.loadFromVertex(storedVertex, varyings_.slotOfLocation(slot.location)),
                               slot.component);
    };
    const Value first = wordOf(0), second = wordOf(1), third = wordOf(2);
    return select(stored == 0, first, select(stored == 1, second, third));
}

Value FragmentInputs::input(const InterfaceSlot& slot) {
    if (slot.isBarycentric()) return barycentric(slot.component, sharedWeights(slot.interpolation, slot.sampling));
    if (slot.interpolation == Interpolation::Flat) return flat(slot);
    return sharedAttribute(varyings_.slotOfLocation(slot.location), slot.component,
                           sharedWeights(slot.interpolation, slot.sampling));
}

Value FragmentInputs::interpolate(const InterfaceSlot& slot, const InterpolationPoint& point) {
    if (slot.interpolation == Interpolation::Flat) return flat(slot);
    Point where;
    switch (point.kind) {
        case InterpolationPoint::Kind::Centroid: where = key_.shadesPerSample ? shadingPoint() : centroid(); break;
        case InterpolationPoint::Kind::Sample: where = samplePoint(point.sample); break;
        case InterpolationPoint::Kind::Offset:
            where = {point.offsetX + center()[0], point.offsetY + center()[1]};
            break;
    }
    // An offset may lie off the subpixel grid, so the order of these sums matters.
    const Point corner = quads_.inFramebuffer({0.0F, 0.0F});
    const Point fromOrigin{corner[0] + where[0] - quads_.primitiveFloat(offsetof(Primitive, originX)),
                           corner[1] + where[1] - quads_.primitiveFloat(offsetof(Primitive, originY))};
    const Weights weights = weightsAt(fromOrigin, slot.interpolation);
    if (slot.isBarycentric()) return barycentric(slot.component, weights);
    return weigh(loadSlot(varyings_.slotOfLocation(slot.location)), slot.component, weights);
}

Value FragmentInputs::fragCoord(uint32_t component) const {
    const Point point = shadingPoint();
    if (component < 2) return quads_.inFramebuffer(point)[component];
    return quads_.plane(component == 2 ? offsetof(Primitive, depth) : kInverseW).at(quads_.fromOrigin(point));
}

// The rectangle was set up half a pixel too large all round, so coverage rises from 0 to 1 within a pixel of its edges.
F32s FragmentInputs::lineCoverage() const {
    const auto coordinate = [&](size_t axisBytes, uint32_t corner) {
        return toFloat(primitiveWord(axisBytes + corner * sizeof(int32_t)).asSigned()) * (1.0F / kSubpixels);
    };
    const auto cornerAt = [&](uint32_t corner) {
        return Point{coordinate(offsetof(Primitive, xSubpixels), corner),
                     coordinate(offsetof(Primitive, ySubpixels), corner)};
    };
    const Point origin = cornerAt(0);
    const Point here = quads_.inFramebuffer(center());
    const auto coverageTowards = [&](const Point& end) {
        const F32s dx = end[0] - origin[0];
        const F32s dy = end[1] - origin[1];
        const F32s length = sqrt(dx * dx + dy * dy);
        const F32s along = ((here[0] - origin[0]) * dx + (here[1] - origin[1]) * dy) / length;
        return clamp(min(along, length - along), 0.0F, 1.0F);
    };
    const F32s lengthwise = coverageTowards(cornerAt(1));
    return lengthwise * coverageTowards(cornerAt(3));
}

void FragmentInputs::smoothLines(ShaderOutputs& outputs) const {
    for (auto& [slot, value] : outputs.words) {
        const bool isAlpha = slot.location == 0 && slot.component == 3 && slot.index == 0 && slot.isFloat;
        if (key_.smoothsLines && isAlpha) value *= lineCoverage();
    }
}

Value FragmentInputs::builtIn(spv::BuiltIn builtIn, uint32_t element) {
    const auto atCenter = [&] { return sharedWeights(Interpolation::Perspective, Sampling::Center); };
    const auto distance = [&](uint32_t i) {
        return sharedAttribute(varyings_.firstDistanceSlot() + i / 4, i % 4, atCenter());
    };
    const U32s layer = JIT_FIELD(quads_.tile(), TileContext, layer);
    switch (builtIn) {
        case spv::BuiltInFragCoord: return fragCoord(element);
        case spv::BuiltInFrontFacing: return (places_ & 1U << place::kBackFacingShift) == 0;
        case spv::BuiltInPointCoord: return atCenter()[element];
        case spv::BuiltInPrimitiveId: return primitiveWord(kPrimitiveId);
        case spv::BuiltInShadingRateKHR: return U32s(0);
        case spv::BuiltInSampleId: return sampleId();
        case spv::BuiltInSamplePosition: return shadingPoint()[element];
        case spv::BuiltInSampleMask: {
            const U32s coverage =
                key_.shadesPerSample || key_.postDepthCoverage ? quads_.coverage(key_.samples) : rasterCoverage();
            return element == 0 ? toSampleMask(coverage, key_.samples) : U32s(0);
        }
        case spv::BuiltInClipDistance: return distance(element);
        case spv::BuiltInCullDistance: return distance(varyings_.clipDistances + element);
        case spv::BuiltInLayer: return key_.multiview ? U32s(0) : layer;
        case spv::BuiltInViewIndex: return key_.seesViewZero ? U32s(0) : layer;
        case spv::BuiltInViewportIndex: return viewportIndex(primitiveWord(offsetof(Primitive, flags)));
        default: fail(VK_ERROR_INITIALIZATION_FAILED, "built-in %u is not an input of fragment shaders", builtIn);
    }
}

Value FragmentInputs::loadPixels(Type element, Pointer planes, U32s planeBytes) const {
    if (planeBytes.isScalar()) return quads_.loadPixels(element, planes + planeBytes);
    return gather(element, planes + I32s(planeBytes + (places_ & place::kPlaneIndexMask) * element.sizeBytes()));
}

std::array<Value, 4> FragmentInputs::inputAttachment(uint32_t index, bool isInteger, std::optional<Value> sample) {
    const Value none = zero(isInteger ? kU32 : kF32);
    const Value one = constant(none.type(), 1);
    if (index >= kInputIndexCount) return {none, none, none, none};
    const FormatInfo& format = formatInfo(key_.inputFormats[index]);
    const bool isStencil = isInteger && format.hasStencil();
    if (!isStencil && !format.isColor() && !format.hasDepth()) return {none, none, none, none};

    const size_t planesBytes = isStencil ? offsetof(TileContext, stencilInputs) : offsetof(TileContext, inputs);
    const Pointer planes = loadInvariant(kPointer, quads_.tile() + planesBytes + index * sizeof(void*));
    const U32s validSample = U32s(sample.value_or(0U)) & (key_.inputSamples[index] - 1);
    const auto read = [&](Type element, uint32_t word, uint32_t wordCount) {
        const U32s planeBytes = (validSample * wordCount + word) * (kPlanePitchPixels * element.sizeBytes());
        return loadPixels(element, planes, planeBytes);
    };

    if (isStencil) return {convert(read(kU8, 0, 1), kU32), none, none, one};
    if (format.hasDepth()) return {read(kF32, 0, 1) / depthScale(depthFormatOf(format.format)), none, none, one};
    TexelWords words;
    for (uint32_t word = 0; word < format.wordCount(); ++word) words.push_back(read(kU32, word, format.wordCount()));
    return unpackTexel(format, words);
}

}  // namespace frisket
