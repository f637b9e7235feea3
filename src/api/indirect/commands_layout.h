// The layout of generated commands. A stream is an array of sequences. Each binds a few things and then draws,
// dispatches or traces rays, with arguments that lie where the layout's tokens say.
#pragma once

#include <span>
#include <vector>

#include "api/core/object.h"

namespace frisket::api {

// All tokens but the last.
struct StateToken {
    enum class Kind : uint8_t {
        Pipeline,
        Shaders,
        PushConstants,
        SequenceIndex,
        IndexBuffer,
        DxgiIndexBuffer,
        VertexBuffer
    };

    Kind kind;
    uint32_t offsetBytes = 0;  // these two are of its argument, in a sequence
    uint32_t sizeBytes = 0;
    uint32_t pushOffsetBytes = 0;   // for PushConstants and SequenceIndex
    uint32_t binding = 0;           // for VertexBuffer
    VkShaderStageFlags stages = 0;  // for Shaders, whose argument is an index for each, lowest bit first
};

// The last token.
struct ActionToken {
    enum class Kind : uint8_t { Draw, DrawIndexed, DrawMeshTasks, Dispatch, TraceRays };

    Kind kind;
    uint32_t offsetBytes = 0;
    uint32_t commandBytes = 0;  // the size of its Vk...IndirectCommand
    bool isList = false;        // the sequence has the address and count of several such commands, and not one itself

    VkPipelineBindPoint bindPoint() const;
};

class IndirectCommandsLayout : public Object<IndirectCommandsLayout, VkIndirectCommandsLayoutEXT> {
public:
    explicit IndirectCommandsLayout(const VkIndirectCommandsLayoutCreateInfoEXT& info);

    std::span<const StateToken> stateTokens() const { return stateTokens_; }
    const ActionToken& action() const { return action_; }
    // Whether a token takes a pipeline or shaders from an execution set.
    bool usesExecutionSet() const;

    uint32_t strideBytes() const { return strideBytes_; }
    // Up to the end of the last argument.
    uint64_t sequenceBytes() const;

private:
    uint32_t strideBytes_;
    std::vector<StateToken> stateTokens_;
    ActionToken action_;
};

}  // namespace frisket::api
