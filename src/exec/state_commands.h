// The commands that bind and set. Each holds only what it changes.
#pragma once

#include <span>

#include "render/description/draw.h"

namespace frisket {

class Executor;
struct PipelineState;

struct BindPipelineCommand {
    const GraphicsProgram* program;
    const PipelineState* state;
    void run(Executor& executor) const;
};

// Sets a piece of dynamic state, or some of its elements.
struct SetStateCommand {
    const std::byte* value;
    uint16_t sizeBytes;
    uint16_t offsetBytes;  // in the group
    uint8_t group;
    void run(Executor& executor) const;
};

// The same with the value in the record, which most changes of state are small enough for.
template <typename Value>
struct SetStateValueCommand {
    uint16_t offsetBytes;
    uint16_t group;
    Value value;
    void run(Executor& executor) const {
        SetStateCommand{reinterpret_cast<const std::byte*>(&value), sizeof(value), offsetBytes,
                        static_cast<uint8_t>(group)}
            .run(executor);
    }
};

struct BindSetCommand {
    VkPipelineBindPoint bindPoint;
    uint32_t set;
    const std::byte* memory;
    const uint32_t* dynamicOffsets;
    uint32_t missingCount;  // see BoundSets
    void run(Executor& executor) const;
};

struct PushConstantsCommand {
    const std::byte* values;
    uint16_t sizeBytes;
    uint16_t offsetBytes;
    uint8_t bindPoints;  // of bitOfBindPoint
    void run(Executor& executor) const;
};

struct BindVertexBufferCommand {
    uint32_t binding;
    VertexBuffer buffer;
    void run(Executor& executor) const;
};

inline uint32_t indexBytes(VkIndexType type) {
    switch (type) {
        case VK_INDEX_TYPE_UINT8_EXT: return 1;
        case VK_INDEX_TYPE_UINT16: return 2;
        default: return 4;
    }
}

// It brings back the usual restart index too.
struct BindIndexBufferCommand {
    IndexBuffer buffer;
    void run(Executor& executor) const;
};

struct SetRestartIndexCommand {
    uint32_t index;
    void run(Executor& executor) const;
};

}  // namespace frisket
