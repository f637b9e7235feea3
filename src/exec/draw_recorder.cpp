#include "exec/draw_recorder.h"

#include "base/error.h"

namespace frisket {

void DrawRecorder::bindPipeline(const PipelineBinding& pipeline) {
    if (pipeline.state == pipeline_.state) return;
    pipeline_ = pipeline;
    state_ = nullptr;
}

void DrawRecorder::bindVertexBuffer(uint32_t binding, const VertexBuffer& buffer) {
    const VertexBuffer& bound = vertexBuffers_.get()[binding];
    if (bound.data != buffer.data || bound.sizeBytes != buffer.sizeBytes) vertexBuffers_.edit()[binding] = buffer;
}

const GraphicsState* DrawRecorder::mergeState(CommandList& commands) {
    if (!pipeline_.program) throw Error(VK_ERROR_UNKNOWN, "a draw was recorded with no graphics pipeline bound");
    if (!pipeline_.dynamicStates.any()) return pipeline_.state;
    for (const MergedState& recent : recentStates_) {
        if (recent.pipelineState == pipeline_.state && recent.dynamicVersion == dynamicVersion_) return recent.snapshot;
    }
    GraphicsState* merged = commands.keep(*pipeline_.state);
    merged->merge(dynamic_, pipeline_.dynamicStates);
    recentStates_[nextRecentState_++ % recentStates_.size()] = {pipeline_.state, dynamicVersion_, merged};
    return merged;
}

}  // namespace frisket
