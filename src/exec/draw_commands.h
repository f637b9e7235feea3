// The commands of a render pass.
#pragma once

#include <span>

#include "render/description/draw.h"
#include "render/description/pass.h"

namespace frisket {

class Executor;

struct BeginPassCommand {
    const PassDescription* pass;
    void run(Executor& executor) const;
};

struct NextSubpassCommand {
    void run(Executor& executor) const;
};

struct FlushPassCommand {
    void run(Executor& executor) const;
};

struct EndPassCommand {
    void run(Executor& executor) const;
};

// Begins or ends conditional rendering. The predicate is read once, here.
struct ConditionCommand {
    const std::byte* predicate = nullptr;  // null: there is no condition
    bool isInverted = false;
    void run(Executor& executor) const;
};

struct ClearAttachmentsCommand {
    std::span<const VkClearAttachment> attachments;
    std::span<const VkClearRect> rects;
    void run(Executor& executor) const;
};

struct DrawCommand {
    DrawRange range;
    bool isIndexed;
    void run(Executor& executor) const;
};

// The two commonest draws have shorter records.
struct DrawVerticesCommand {
    VkDrawIndirectCommand draw;
    void run(Executor& executor) const;
};

struct DrawIndicesCommand {
    VkDrawIndexedIndirectCommand draw;
    void run(Executor& executor) const;
};

struct IndirectDrawCommand {
    bool isIndexed;
    const std::byte* parameters;
    uint32_t strideBytes;
    uint32_t maxDrawCount;
    const std::byte* drawCount;  // null: draw maxDrawCount times
    void run(Executor& executor) const;
};

// A grid beyond the device's limits gives a range with nothing to draw.
DrawRange rangeOfMeshTasks(const VkDrawMeshTasksIndirectCommandEXT& grid, uint32_t drawIndex);

struct IndirectMeshTasksCommand {
    const std::byte* parameters;
    uint32_t strideBytes;
    uint32_t maxDrawCount;
    const std::byte* drawCount;  // null: draw maxDrawCount times
    void run(Executor& executor) const;
};

}  // namespace frisket
