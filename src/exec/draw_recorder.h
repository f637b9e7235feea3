// The state that commands bind and set, and the snapshots of it that draws and dispatches point at.
#pragma once

#include <array>
#include <cstring>
#include <type_traits>

#include "exec/command_list.h"
#include "render/draw.h"
#include "routine/graphics_state.h"
#include "shader/resources.h"

namespace frisket {

// A value that is copied into the command list once for each time it is used after a change.
template <typename T>
class Snapshotted {
public:
    const T& get() const { return value_; }

    T& edit() {
        snapshot_ = nullptr;
        return value_;
    }

    const T* snapshot(CommandList& commands) {
        if (!snapshot_) snapshot_ = commands.keep(value_);
        return snapshot_;
    }

private:
    T value_{};
    const T* snapshot_ = nullptr;
};

// The descriptor sets and push constants of one bind point.
class ResourceRecorder {
public:
    BoundSets& editSets() {
        snapshot_ = nullptr;
        return sets_.edit();
    }

    PushConstants& editPushConstants() {
        snapshot_ = nullptr;
        return pushConstants_.edit();
    }

    const Resources* snapshot(CommandList& commands) {
        if (!snapshot_)
            snapshot_ = commands.keep(Resources{sets_.snapshot(commands), pushConstants_.snapshot(commands)});
        return snapshot_;
    }

private:
    Snapshotted<BoundSets> sets_;
    Snapshotted<PushConstants> pushConstants_;
    const Resources* snapshot_ = nullptr;
};

// What a graphics pipeline contributes to a draw. It outlives the commands.
struct PipelineBinding {
    const GraphicsProgram* program = nullptr;
    const GraphicsState* state = nullptr;
    StateSet dynamicStates;
};

class DrawRecorder {
public:
    void bindPipeline(const PipelineBinding& pipeline);
    void bindVertexBuffer(uint32_t binding, const VertexBuffer& buffer);
    void bindIndexBuffer(const IndexBuffer& buffer) { indices_ = buffer; }
    ResourceRecorder& resources() { return resources_; }

    // The values given by vkCmdSet*. Change one through `set`.
    GraphicsState& dynamicState() { return dynamic_; }

    // `field` is a part of dynamicState(). Setting it to the value that it has costs the next draw nothing.
    template <typename T>
    void set(T& field, const std::type_identity_t<T>& value) {
        if (std::memcmp(&field, &value, sizeof(T)) == 0) return;
        field = value;
        ++dynamicVersion_;
        state_ = nullptr;
    }

    // A draw with the current state, and no counts yet.
    DrawCall prepareDraw(CommandList& commands, bool isIndexed) {
        if (!state_) state_ = mergeState(commands);
        return {.program = pipeline_.program,
                .state = state_,
                .resources = resources_.snapshot(commands),
                .vertexBuffers = vertexBuffers_.snapshot(commands),
                .indices = isIndexed ? indices_ : IndexBuffer{}};
    }

private:
    struct MergedState {
        const GraphicsState* pipelineState = nullptr;
        uint64_t dynamicVersion = 0;
        const GraphicsState* snapshot = nullptr;
    };

    const GraphicsState* mergeState(CommandList& commands);

    PipelineBinding pipeline_;
    GraphicsState dynamic_;
    uint64_t dynamicVersion_ = 0;
    const GraphicsState* state_ = nullptr;
    // Stencil techniques take turns between a few pipelines under one viewport: each keeps its snapshot.
    std::array<MergedState, 8> recentStates_{};
    uint32_t nextRecentState_ = 0;
    ResourceRecorder resources_;
    Snapshotted<VertexBuffers> vertexBuffers_;
    IndexBuffer indices_;
};

}  // namespace frisket
