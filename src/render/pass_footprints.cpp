#include "render/pass_footprints.h"

#include "render/geometry/vertices/stream_outputs.h"
#include "render/program/graphics_program.h"

namespace frisket {

void addSurface(AddressSet& addresses, const Surface& surface) {
    if (!surface.data) return;
    const std::byte* end = surface.row(surface.height, surface.layers - 1, surface.samples - 1);
    addresses.add(surface.data, end - surface.data);
}

void PassFootprints::restart(const PassDescription& pass) {
    geometry_.clear();
    tiles_.clear();
    latest_ = {};
    // The rounds of one pass keep their order even if it has no attachment.
    tiles_.writes.add(&pass, sizeof pass);
    for (const PassAttachment& attachment : pass.attachments) {
        addSurface(tiles_.writes, attachment.surface);
        addSurface(tiles_.writes, attachment.stencil);
    }
    for (const Subpass& subpass : pass.subpasses) addSurface(tiles_.reads, subpass.shadingRates.surface);
}

void PassFootprints::addDraw(const DrawCall& call, JobQueue& jobs) {
    const Sources sources{call.program, call.resources->sets, call.vertexBuffers, call.indices};
    if (sources.program != latest_.program || sources.sets != latest_.sets) {
        call.program->geometryUse().addTo(geometry_, *sources.sets, jobs);
        call.program->fragmentUse().addTo(tiles_, *sources.sets, jobs);
    }
    if (sources.vertexBuffers != latest_.vertexBuffers && !geometry_.reads.holdsEverything()) {
        for (const VertexBuffer& buffer : *call.vertexBuffers) {
            if (buffer.data) geometry_.reads.add(buffer.data, buffer.sizeBytes);
        }
    }
    if (sources.indices.data != latest_.indices.data || sources.indices.sizeBytes != latest_.indices.sizeBytes)
        geometry_.reads.add(call.indices.data, call.indices.sizeBytes);
    if (call.streams && call.streams->buffers) geometry_.writes.addEverything();
    latest_ = sources;
}

}  // namespace frisket
