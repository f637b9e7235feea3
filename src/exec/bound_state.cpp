#include "exec/bound_state.h"

namespace frisket {

void BoundState::bindVertexBuffer(uint32_t binding, const VertexBuffer& buffer) {
    const VertexBuffer& bound = vertexBuffers_.get()[binding];
    if (bound.data != buffer.data || bound.sizeBytes != buffer.sizeBytes) vertexBuffers_.edit()[binding] = buffer;
}

DrawCall BoundState::prepareDraw(const DrawRange& range, bool isIndexed, Arena& arena) {
    BindPoint& graphics = at(VK_PIPELINE_BIND_POINT_GRAPHICS);
    const Resources resources{graphics.sets.snapshot(arena), graphics.pushConstants.snapshot(arena)};
    if (!drawResources_ || drawResources_->sets != resources.sets ||
        drawResources_->pushConstants != resources.pushConstants) {
        drawResources_ = arena.make<Resources>(resources);
    }
    DrawCall call{range};
    call.program = program_;
    call.state = state_.snapshot(arena);
    call.resources = drawResources_;
    call.vertexBuffers = vertexBuffers_.snapshot(arena);
    if (isIndexed) call.indices = indices_;
    return call;
}

void BoundState::forgetSnapshots() {
    state_.forgetSnapshots();
    at(VK_PIPELINE_BIND_POINT_GRAPHICS).sets.forgetSnapshot();
    at(VK_PIPELINE_BIND_POINT_GRAPHICS).pushConstants.forgetSnapshot();
    drawResources_ = nullptr;
    vertexBuffers_.forgetSnapshot();
}

Resources BoundState::computeResources() const {
    const BindPoint& compute = bindPoints_[VK_PIPELINE_BIND_POINT_COMPUTE];
    return {&compute.sets.get(), &compute.pushConstants.get()};
}

}  // namespace frisket
