#include "render/geometry/tess_geometry/tess_geometry_runner.h"

#include <algorithm>
#include <cstring>
#include <utility>

#include "base/bits.h"

namespace frisket {
namespace {

constexpr uint16_t kNotShaded = UINT16_MAX;

TessellationLevels levelsOf(const VertexSlot* patch) {
    TessellationLevels levels;
    std::memcpy(&levels.outer, &slotOf(patch, TessGeometryRoutines::kOuterLevels), sizeof levels.outer);
    std::memcpy(&levels.inner, &slotOf(patch, TessGeometryRoutines::kInnerLevels), sizeof levels.inner);
    return levels;
}

void count(const GeometryDraw& draw, std::atomic<uint64_t> DrawCounters::* counter, uint64_t amount) {
    if (draw.call.statistics != nullptr) (draw.call.statistics->*counter).fetch_add(amount, std::memory_order_relaxed);
}

// The strip that one invocation is building in one stream.
struct EmittedStrip {
    uint32_t length = 0;
    TessGeometryResults::Vertex previous{};
    TessGeometryResults::Vertex beforePrevious{};
};

TessGeometryResults::Corners primitiveEndingWith(TessGeometryResults::Vertex vertex, const EmittedStrip& strip,
                                                 const TessGeometryResults& results) {
    if (results.corners() == 1) return {vertex};
    if (results.corners() == 2) return {strip.previous, vertex};
    if (strip.length % 2 != 0) return {strip.beforePrevious, strip.previous, vertex};
    // Every other triangle is turned over, around its provoking vertex.
    if (results.lastVertexProvokes()) return {strip.previous, strip.beforePrevious, vertex};
    return {strip.beforePrevious, vertex, strip.previous};
}

}  // namespace

void TessGeometryRunner::bindInputs(const GeometryDraw& draw, uint32_t view) {
    inputs_.resources = draw.call.resources;
    inputs_.viewIndex = draw.viewIndexIn(view);
}

void TessGeometryRunner::setLane(uint32_t lane, const WholePrimitives& primitives, const VertexRecords& records,
                                 uint32_t primitive) {
    const uint32_t* shadedIndices = primitives.shadedIndicesOf(primitive);
    for (uint32_t i = 0; i < primitives.verticesEach; ++i)
        inputs_.offsetsBytes[i][lane] = records.offsetBytesOf(shadedIndices[i]);
    inputs_.primitiveIds[lane] = primitives.labels[primitive].id;
}

void TessGeometryRunner::prepare(const GeometryDraw& draw, TessGeometryPiece& piece) {
    const TessGeometryRoutines& routines = *draw.tessGeometry;
    const auto total = static_cast<uint32_t>(piece.primitives.labels.size());
    piece.invocationCount = total * routines.geometryInvocations;
    if (!routines.control) return;

    bindInputs(draw, piece.view);
    inputs_.records = piece.vertices.at(0);
    inputs_.vertexCount = piece.primitives.verticesEach;
    const uint32_t lanes = routines.controlLanes;
    piece.patches.reset(total, routines.patchSlots);
    for (uint32_t first = 0; first < total; first += lanes) {
        for (uint32_t lane = 0; lane < lanes; ++lane) {
            setLane(lane, piece.primitives, piece.vertices, std::min(first + lane, total - 1));
        }
        routines.control->entry<TessGeometryFunction>()(&inputs_, total - first, piece.patches.at(first), nullptr);
    }
    piece.primitivesBefore.assign(1, 0);
    for (uint32_t patch = 0; patch < total; ++patch) {
        const uint32_t primitives =
            countTessellatedPrimitives(routines.tessellation, levelsOf(piece.patches.at(patch)));
        piece.primitivesBefore.push_back(piece.primitivesBefore.back() + primitives);
    }
    piece.invocationCount = piece.primitivesBefore.back() * routines.geometryInvocations;
    count(draw, &DrawCounters::controlPatches, total);
}

void TessGeometryRunner::run(const GeometryDraw& draw, const TessGeometryBatch& batch, TessGeometryResults& results) {
    const TessGeometryPiece& piece = batch.piece;
    bindInputs(draw, piece.view);
    if (!draw.tessGeometry->evaluation) {
        return deliver(
            draw, {piece.primitives, piece.vertices, piece.vertexCount, batch.firstInvocation, batch.endInvocation},
            results);
    }
    const uint32_t perPrimitive = draw.tessGeometry->geometryInvocations;
    const uint32_t first = batch.firstInvocation / perPrimitive;
    tessellate(draw, piece, first, divideRoundingUp(batch.endInvocation, perPrimitive));
    evaluate(draw, piece);
    const uint32_t skipped = first * perPrimitive;
    const auto pointCount = static_cast<uint32_t>(points_.size());
    deliver(draw,
            {tessellated_, evaluated_, pointCount, batch.firstInvocation - skipped, batch.endInvocation - skipped},
            results);
}

// Lists the piece's primitives from `first` to `end`, and only the points that these use.
void TessGeometryRunner::tessellate(const GeometryDraw& draw, const TessGeometryPiece& piece, uint32_t first,
                                    uint32_t end) {
    TessellationMode mode = draw.tessGeometry->tessellation;
    mode.isClockwise ^= draw.call.state->rasterization.domainOrigin == VK_TESSELLATION_DOMAIN_ORIGIN_LOWER_LEFT;
    const size_t corners = mode.corners();
    const std::vector<uint32_t>& before = piece.primitivesBefore;
    tessellated_.reset(corners);
    points_.clear();
    for (uint32_t patch = std::ranges::upper_bound(before, first) - before.begin() - 1; before[patch] < end; ++patch) {
        const uint32_t begin = std::max(first, before[patch]);
        const uint32_t primitives = std::min(end, before[patch + 1]) - begin;
        if (primitives == 0) continue;
        tessellator_.run(mode, levelsOf(piece.patches.at(patch)));
        shadedIndices_.assign(tessellator_.points().size(), kNotShaded);
        const auto used = tessellator_.corners().subspan((begin - before[patch]) * corners, primitives * corners);
        for (const uint16_t point : used) {
            if (shadedIndices_[point] == kNotShaded) {
                shadedIndices_[point] = points_.size();
                points_.push_back({tessellator_.points()[point], patch});
            }
            tessellated_.shadedIndices.push_back(shadedIndices_[point]);
        }
        tessellated_.labels.insert(tessellated_.labels.end(), primitives, {piece.primitives.labels[patch].id, false});
    }
}

// Patches share vectors, so that low levels do not leave most lanes idle.
void TessGeometryRunner::evaluate(const GeometryDraw& draw, const TessGeometryPiece& piece) {
    const auto total = static_cast<uint32_t>(points_.size());
    const uint32_t lanes = draw.tessGeometry->evaluationLanes;
    TessGeometryFunction* function = draw.tessGeometry->evaluation->entry<TessGeometryFunction>();
    inputs_.records = piece.patches.at(0);
    evaluated_.reset(total, draw.tessGeometry->evaluatedSlots);
    for (uint32_t first = 0; first < total; first += lanes) {
        for (uint32_t lane = 0; lane < lanes; ++lane) {
            const auto [coordinates, patch] = points_[std::min(first + lane, total - 1)];
            inputs_.offsetsBytes[0][lane] = piece.patches.offsetBytesOf(patch);
            inputs_.primitiveIds[lane] = piece.primitives.labels[patch].id;
            inputs_.tessCoords[0][lane] = coordinates[0];
            inputs_.tessCoords[1][lane] = coordinates[1];
        }
        function(&inputs_, total - first, evaluated_.at(first), nullptr);
    }
    count(draw, &DrawCounters::evaluationInvocations, total);
}

void TessGeometryRunner::deliver(const GeometryDraw& draw, const Source& source, TessGeometryResults& results) {
    if (draw.tessGeometry->geometry) return runGeometryShader(draw, source, results);
    passOn(source, results);
}

// Without a geometry shader the primitives go on as they are, less their adjacent vertices.
void TessGeometryRunner::passOn(const Source& source, TessGeometryResults& results) {
    const uint32_t corners = results.corners();
    const uint32_t listed = source.primitives.verticesEach;
    shadedIndices_.assign(source.vertexCount, kNotShaded);
    TessGeometryResults::Corners vertices{};
    for (uint32_t primitive = source.firstInvocation; primitive < source.endInvocation; ++primitive) {
        for (uint32_t corner = 0; corner < corners; ++corner) {
            const uint32_t shadedIndex =
                source.primitives.shadedIndicesOf(primitive)[positionOfCorner(corner, corners, listed)];
            const VertexSlot* record = source.records.at(shadedIndex);
            if (shadedIndices_[shadedIndex] == kNotShaded) shadedIndices_[shadedIndex] = results.addVertex(0, record);
            vertices[corner] = {record, shadedIndices_[shadedIndex]};
        }
        results.addPrimitive(0, vertices, source.primitives.labels[primitive]);
    }
}

void TessGeometryRunner::runGeometryShader(const GeometryDraw& draw, const Source& source,
                                           TessGeometryResults& results) {
    const TessGeometryRoutines& routines = *draw.tessGeometry;
    const uint32_t lanes = routines.geometryLanes;
    TessGeometryFunction* function = routines.geometry->entry<TessGeometryFunction>();
    // At worst, no two lanes ever emit together.
    emissions_.resize(size_t{lanes} * routines.maxEmittedVertices + 1);
    emitted_.reset(emissions_.size() * lanes, routines.emittedSlots);
    inputs_.records = source.records.at(0);
    inputs_.vertexCount = source.primitives.verticesEach;
    for (uint32_t first = source.firstInvocation; first < source.endInvocation; first += lanes) {
        const uint32_t used = std::min(source.endInvocation - first, lanes);
        for (uint32_t lane = 0; lane < lanes; ++lane) {
            const uint32_t invocation = first + std::min(lane, used - 1);
            setLane(lane, source.primitives, source.records, invocation / routines.geometryInvocations);
            inputs_.invocationIds[lane] = invocation % routines.geometryInvocations;
        }
        const uint32_t emissionCount = function(&inputs_, used, emitted_.at(0), emissions_.data());
        for (uint32_t lane = 0; lane < used; ++lane)
            assembleEmissions(lane, lanes, {emissions_.data(), emissionCount}, results);
    }
    count(draw, &DrawCounters::geometryInvocations, source.endInvocation - source.firstInvocation);
    count(draw, &DrawCounters::geometryPrimitives, results.primitivesInAllStreams());
}

void TessGeometryRunner::assembleEmissions(uint32_t lane, uint32_t lanes, std::span<const Emission> emissions,
                                           TessGeometryResults& results) const {
    const uint32_t corners = results.corners();
    std::array<EmittedStrip, kMaxVertexStreams> strips;
    for (uint32_t number = 0; number < emissions.size(); ++number) {
        const Emission& emission = emissions[number];
        if ((emission.lanes >> lane & 1) == 0) continue;
        EmittedStrip& strip = strips[emission.stream];
        if ((emission.beginsStrip >> lane & 1) != 0) strip.length = 0;
        const VertexSlot* record = emitted_.at(number * lanes + lane);
        const TessGeometryResults::Vertex vertex{record, results.addVertex(emission.stream, record)};
        if (++strip.length >= corners) {
            results.addPrimitive(emission.stream, primitiveEndingWith(vertex, strip, results),
                                 {inputs_.primitiveIds[lane], strip.length > corners});
        }
        strip.beforePrevious = std::exchange(strip.previous, vertex);
    }
}

}  // namespace frisket
