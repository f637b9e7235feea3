#include "render/geometry/vertices/vertex_stage.h"

#include <algorithm>
#include <cstring>

#include "base/cpu.h"
#include "base/settings.h"
#include "state/state_snapshot.h"

namespace frisket {
namespace {

constexpr size_t kSlotsPerLine = kCacheLineBytes / sizeof(VertexSlot);

// The values of one attribute in its buffer.
struct AttributeStream {
    VertexBuffer buffer;
    uint64_t offsetBytes;
    uint64_t strideBytes;
    uint64_t sizeBytes;
};

// An attribute that does not lie wholly in its buffer reads as zero.
[[gnu::noinline]] VertexSlot fetchNearEnd(const AttributeStream& stream, uint64_t offsetBytes) {
    VertexSlot slot{};
    if (offsetBytes + stream.sizeBytes <= stream.buffer.sizeBytes) {
        std::memcpy(&slot, stream.buffer.data + offsetBytes, stream.sizeBytes);
    }
    return slot;
}

// Copies whole slots where the buffer is long enough; the routine ignores the bytes beyond the attribute.
void fetch(const AttributeStream& stream, const uint32_t* indices, uint32_t count, VertexSlot* out) {
    const auto [buffer, firstBytes, strideBytes, sizeBytes] = stream;
    for (uint32_t i = 0; i < count; ++i) {
        const uint64_t offsetBytes = firstBytes + indices[i] * strideBytes;
        if (offsetBytes + sizeof(VertexSlot) <= buffer.sizeBytes) [[likely]] {
            std::memcpy(&out[i], buffer.data + offsetBytes, sizeof(VertexSlot));
        } else {
            out[i] = fetchNearEnd(stream, offsetBytes);
        }
    }
}

}  // namespace

template <typename RowsOf, typename Shaded>
void VertexStage::shadeGroups(const GeometryDraw& draw, uint32_t view, uint32_t count, RowsOf rowsOf, Shaded shaded) {
    if (count == 0) return;
    const DrawCall& call = draw.call;
    const VertexRoutine& routine = *draw.vertexRoutine;
    VertexFunction* function = routine.function(count);
    const uint32_t baseVertex = call.indices.indexBytes != 0 ? static_cast<uint32_t>(call.vertexOffset) : call.first;
    const VertexUniforms uniforms{call.resources, baseVertex, call.firstInstance, call.drawIndex,
                                  draw.viewIndexIn(view)};

    // Spare lanes of the last vector repeat the first vertex.
    std::fill_n(&vertices_.vertexIndex[count], kMaxLanes, uint32_t{vertices_.vertexIndex[0]});
    std::fill_n(&vertices_.instanceIndex[count], kMaxLanes, uint32_t{vertices_.instanceIndex[0]});

    for (uint32_t first = 0; first < count; first += kVertexGroup) {
        const uint32_t groupCount = std::min(count - first, kVertexGroup);
        fetchGroup(draw, first, (groupCount + routine.lanes - 1) & ~(routine.lanes - 1));
        const uint32_t next = first + groupCount;
        for (uint32_t i = 0; i < groupCount; i += routine.lanes) {
            if (next + i < count) prefetchAttributes(draw, next + i, std::min(routine.lanes, count - next - i));
            function(&uniforms, &vertices_, first + i, groupCount - i, &attributes_[0][i], rowsOf(first) + i);
        }
        shaded(first, groupCount);
    }
}

void VertexStage::shade(const GeometryDraw& draw, uint32_t view, uint32_t count, VertexSlot* out) {
    const uint32_t slotCount = draw.vertexRoutine->varyings.slotCount();
    shadeGroups(
        draw, view, count, [&](uint32_t /*first*/) { return varyings_[0].data(); },
        [&](size_t first, uint32_t groupCount) {
            // The next group's part of bin memory is long out of the near caches.
            const size_t next = first + groupCount;
            for (size_t slot = next * slotCount; slot < std::min<size_t>(next + kVertexGroup, count) * slotCount;
                 slot += kSlotsPerLine)
                __builtin_prefetch(out + slot, /*rw=*/1);
            draw.vertexRoutine->packVaryings(vertices_, first, groupCount, varyings_.data(), out + first * slotCount);
        });
}

void VertexStage::shade(const GeometryDraw& draw, uint32_t view, uint32_t count, const VertexRecords& out) {
    shadeGroups(draw, view, count, [&](uint32_t first) { return out.at(first); }, [](uint32_t, uint32_t) {});
}

void VertexStage::fetchGroup(const GeometryDraw& draw, uint32_t first, uint32_t count) {
    const StateSnapshot& state = *draw.call.state;
    SlotRow* row = attributes_.data();
    for (const VertexRoutine::Attribute& attribute : draw.vertexRoutine->attributes) {
        const VertexAttribute& source = state.vertexInput.sources.attributes[attribute.location];
        const AttributeStream stream{(*draw.call.vertexBuffers)[source.binding], source.offsetBytes,
                                     state.vertexStrides.stridesBytes[source.binding], attribute.sizeBytes};
        fetch(stream, bufferIndices(draw.call, source.binding, first, count), count, row->data());
        ++row;
    }
}

// Fetching has nothing else to do while it waits for memory, so the next group's vertices are asked for during the
// shading of this one. The first attribute stands for all, as most meshes interleave theirs.
void VertexStage::prefetchAttributes(const GeometryDraw& draw, uint32_t first, uint32_t count) const {
    if (draw.vertexRoutine->attributes.empty()) return;
    const StateSnapshot& state = *draw.call.state;
    const uint32_t binding = state.vertexInput.sources.attributes[draw.vertexRoutine->attributes[0].location].binding;
    const VertexBuffer buffer = (*draw.call.vertexBuffers)[binding];
    const uint64_t strideBytes = state.vertexStrides.stridesBytes[binding];
    for (const uint32_t index : std::span(&vertices_.vertexIndex[first], count))
        __builtin_prefetch(buffer.data + std::min<uint64_t>(index * strideBytes, buffer.sizeBytes));
}

const uint32_t* VertexStage::bufferIndices(const DrawCall& call, uint32_t binding, uint32_t first, uint32_t count) {
    const VertexSources& input = call.state->vertexInput.sources;
    if ((input.instanceRateBindings >> binding & 1) == 0) return &vertices_.vertexIndex[first];
    if ((input.dividedBindings >> binding & 1) == 0) return &vertices_.instanceIndex[first];
    const uint32_t divisor = input.divisors[binding];
    for (uint32_t i = 0; i < count; ++i) {
        const uint32_t instance = vertices_.instanceIndex[first + i] - call.firstInstance;
        dividedIndices_[i] = call.firstInstance + (divisor == 0 ? 0 : instance / divisor);
    }
    return dividedIndices_.data();
}

}  // namespace frisket
