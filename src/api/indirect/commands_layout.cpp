#include "api/indirect/commands_layout.h"

#include <algorithm>
#include <bit>

#include "api/core/device_limit.h"
#include "api/entry_points.h"
#include "shader/description/resources.h"
#include "state/limits.h"

namespace frisket::api {
namespace {

StateToken executionSetToken(const VkIndirectCommandsExecutionSetTokenEXT& info) {
    if (info.type == VK_INDIRECT_EXECUTION_SET_INFO_TYPE_PIPELINES_EXT)
        return {.kind = StateToken::Kind::Pipeline, .sizeBytes = sizeof(uint32_t)};
    return {.kind = StateToken::Kind::Shaders,
            .sizeBytes = static_cast<uint32_t>(std::popcount(info.shaderStages) * sizeof(uint32_t)),
            .stages = info.shaderStages};
}

uint32_t checkedPushOffset(uint32_t offsetBytes, uint32_t sizeBytes) {
    requireWithinLimit(uint64_t{offsetBytes} + sizeBytes, kMaxPushConstantBytes, "maxPushConstantsSize");
    return offsetBytes;
}

// All but its offset. Push data and push constants are the same bytes.
StateToken stateTokenOf(VkIndirectCommandsTokenTypeEXT type, const VkIndirectCommandsTokenDataEXT& data) {
    using enum StateToken::Kind;
    switch (type) {
        case VK_INDIRECT_COMMANDS_TOKEN_TYPE_EXECUTION_SET_EXT: return executionSetToken(*data.pExecutionSet);
        case VK_INDIRECT_COMMANDS_TOKEN_TYPE_PUSH_CONSTANT_EXT:
        case VK_INDIRECT_COMMANDS_TOKEN_TYPE_PUSH_DATA_EXT: {
            const VkPushConstantRange& range = data.pPushConstant->updateRange;
            return {.kind = PushConstants,
                    .sizeBytes = range.size,
                    .pushOffsetBytes = checkedPushOffset(range.offset, range.size)};
        }
        case VK_INDIRECT_COMMANDS_TOKEN_TYPE_SEQUENCE_INDEX_EXT:
        case VK_INDIRECT_COMMANDS_TOKEN_TYPE_PUSH_DATA_SEQUENCE_INDEX_EXT:
            return {.kind = SequenceIndex,
                    .pushOffsetBytes = checkedPushOffset(data.pPushConstant->updateRange.offset, sizeof(uint32_t))};
        case VK_INDIRECT_COMMANDS_TOKEN_TYPE_INDEX_BUFFER_EXT: {
            const bool isDxgi = data.pIndexBuffer->mode == VK_INDIRECT_COMMANDS_INPUT_MODE_DXGI_INDEX_BUFFER_EXT;
            return {.kind = isDxgi ? DxgiIndexBuffer : IndexBuffer,
                    .sizeBytes = sizeof(VkBindIndexBufferIndirectCommandEXT)};
        }
        case VK_INDIRECT_COMMANDS_TOKEN_TYPE_VERTEX_BUFFER_EXT: {
            const uint32_t binding = data.pVertexBuffer->vertexBindingUnit;
            requireWithinLimit(uint64_t{binding} + 1, kMaxVertexBindings, "maxVertexInputBindings");
            return {
                .kind = VertexBuffer, .sizeBytes = sizeof(VkBindVertexBufferIndirectCommandEXT), .binding = binding};
        }
        default: fail(VK_ERROR_UNKNOWN, "a token of type %u sets no state, yet it is not the last of its layout", type);
    }
}

ActionToken actionOf(std::span<const VkIndirectCommandsLayoutTokenEXT> tokens) {
    using enum ActionToken::Kind;
    if (tokens.empty()) fail(VK_ERROR_UNKNOWN, "an indirect commands layout has no token");
    const VkIndirectCommandsTokenTypeEXT type = tokens.back().type;
    const uint32_t offsetBytes = tokens.back().offset;
    const bool isList = type == VK_INDIRECT_COMMANDS_TOKEN_TYPE_DRAW_COUNT_EXT ||
                        type == VK_INDIRECT_COMMANDS_TOKEN_TYPE_DRAW_INDEXED_COUNT_EXT ||
                        type == VK_INDIRECT_COMMANDS_TOKEN_TYPE_DRAW_MESH_TASKS_COUNT_EXT;
    switch (type) {
        case VK_INDIRECT_COMMANDS_TOKEN_TYPE_DRAW_EXT:
        case VK_INDIRECT_COMMANDS_TOKEN_TYPE_DRAW_COUNT_EXT:
            return {Draw, offsetBytes, sizeof(VkDrawIndirectCommand), isList};
        case VK_INDIRECT_COMMANDS_TOKEN_TYPE_DRAW_INDEXED_EXT:
        case VK_INDIRECT_COMMANDS_TOKEN_TYPE_DRAW_INDEXED_COUNT_EXT:
            return {DrawIndexed, offsetBytes, sizeof(VkDrawIndexedIndirectCommand), isList};
        case VK_INDIRECT_COMMANDS_TOKEN_TYPE_DRAW_MESH_TASKS_EXT:
        case VK_INDIRECT_COMMANDS_TOKEN_TYPE_DRAW_MESH_TASKS_COUNT_EXT:
            return {DrawMeshTasks, offsetBytes, sizeof(VkDrawMeshTasksIndirectCommandEXT), isList};
        case VK_INDIRECT_COMMANDS_TOKEN_TYPE_DISPATCH_EXT:
            return {Dispatch, offsetBytes, sizeof(VkDispatchIndirectCommand)};
        case VK_INDIRECT_COMMANDS_TOKEN_TYPE_TRACE_RAYS2_EXT:
            return {TraceRays, offsetBytes, sizeof(VkTraceRaysIndirectCommand2KHR)};
        default:
            fail(VK_ERROR_UNKNOWN, "a layout ends with a token of type %u, which is no draw, dispatch or trace", type);
    }
}

}  // namespace

VkPipelineBindPoint ActionToken::bindPoint() const {
    switch (kind) {
        case Kind::Dispatch: return VK_PIPELINE_BIND_POINT_COMPUTE;
        case Kind::TraceRays: return VK_PIPELINE_BIND_POINT_RAY_TRACING_KHR;
        default: return VK_PIPELINE_BIND_POINT_GRAPHICS;
    }
}

// Sequences always run in order, and there is nothing to preprocess, so neither flag of the info matters.
IndirectCommandsLayout::IndirectCommandsLayout(const VkIndirectCommandsLayoutCreateInfoEXT& info)
    : strideBytes_(info.indirectStride), action_(actionOf({info.pTokens, info.tokenCount})) {
    for (const VkIndirectCommandsLayoutTokenEXT& token : std::span(info.pTokens, info.tokenCount - 1))
        stateTokens_.emplace_back(stateTokenOf(token.type, token.data)).offsetBytes = token.offset;
}

bool IndirectCommandsLayout::usesExecutionSet() const {
    return std::ranges::any_of(stateTokens_, [](const StateToken& token) {
        return token.kind == StateToken::Kind::Pipeline || token.kind == StateToken::Kind::Shaders;
    });
}

uint64_t IndirectCommandsLayout::sequenceBytes() const {
    const uint64_t actionBytes = action_.isList ? sizeof(VkDrawIndirectCountIndirectCommandEXT) : action_.commandBytes;
    uint64_t endBytes = action_.offsetBytes + actionBytes;
    for (const StateToken& token : stateTokens_)
        endBytes = std::max(endBytes, uint64_t{token.offsetBytes} + token.sizeBytes);
    return endBytes;
}

VkResult createIndirectCommandsLayoutEXT(VkDevice device, const VkIndirectCommandsLayoutCreateInfoEXT* info,
                                         const VkAllocationCallbacks* allocator, VkIndirectCommandsLayoutEXT* layout) {
    return create<IndirectCommandsLayout>(device, allocator, layout, *info);
}

void destroyIndirectCommandsLayoutEXT(VkDevice device, VkIndirectCommandsLayoutEXT layout,
                                      const VkAllocationCallbacks* allocator) {
    destroy<IndirectCommandsLayout>(device, layout, allocator);
}

}  // namespace frisket::api
