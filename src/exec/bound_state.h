// What one command buffer has bound and set so far, while it is replayed, and the snapshots of it that draws point at.
#pragma once

#include <array>

#include "base/arena.h"
#include "exec/bind_points.h"
#include "render/description/draw.h"
#include "shader/description/resources.h"
#include "state/state_tracker.h"

namespace frisket {

// A value that is copied into an arena once for each time it is used after a change.
template <typename T>
class Snapshotted {
public:
    const T& get() const { return value_; }

    T& edit() {
        forgetSnapshot();
        return value_;
    }

    const T* snapshot(Arena& arena) {
        if (!snapshot_) snapshot_ = arena.make<T>(value_);
        return snapshot_;
    }

    void forgetSnapshot() { snapshot_ = nullptr; }

private:
    T value_{};
    const T* snapshot_ = nullptr;
};

struct BindPoint {
    Snapshotted<BoundSets> sets;
    Snapshotted<PushConstants> pushConstants;
};

class BoundState {
public:
    void bindPipeline(const GraphicsProgram& program, const PipelineState& state) {
        program_ = &program;
        state_.bindPipeline(state);
    }

    void bindVertexBuffer(uint32_t binding, const VertexBuffer& buffer);
    void bindIndexBuffer(const IndexBuffer& buffer) { indices_ = buffer; }
    void setRestartIndex(uint32_t index) { indices_.restartIndex = index; }
    StateTracker& state() { return state_; }
    BindPoint& at(VkPipelineBindPoint bindPoint) { return bindPoints_[indexOfBindPoint(bindPoint)]; }
    void noteUnboundBuffers() {
        for (BindPoint& bindPoint : bindPoints_) bindPoint.sets.edit().hasUnboundBuffers = true;
    }

    // A draw waits for the end of its pass, so it gets copies. Later draws share them, until `forgetSnapshots`
    // is called.
    DrawCall prepareDraw(const DrawRange& range, bool isIndexed, Arena& arena);
    void forgetSnapshots();

    // The bindings themselves, which the next command may change.
    Resources computeResources() const;

private:
    const GraphicsProgram* program_ = nullptr;
    StateTracker state_;
    std::array<BindPoint, kBindPointCount> bindPoints_;
    const Resources* drawResources_ = nullptr;
    Snapshotted<VertexBuffers> vertexBuffers_;
    IndexBuffer indices_;
};

}  // namespace frisket
