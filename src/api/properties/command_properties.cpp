#include "api/properties/command_properties.h"

#include <cstring>

#include "api/indirect/execution_set.h"
#include "api/pipeline/shader_binary.h"

namespace frisket::api {
namespace {

// A stream is read as it is replayed, so nothing limits its shape. The figures are well beyond what programs use.
void setGeneratedCommandProperties(Properties& properties) {
    constexpr VkShaderStageFlags kShaderObjectStages = kGraphicsStages | VK_SHADER_STAGE_COMPUTE_BIT;
    properties.maxIndirectPipelineCount = properties.maxIndirectShaderObjectCount = kMaxExecutionSetEntries;
    properties.maxIndirectSequenceCount = 1U << 24;
    properties.maxIndirectCommandsTokenCount = 128;
    properties.maxIndirectCommandsTokenOffset = properties.maxIndirectCommandsIndirectStride = 1U << 16;
    properties.supportedIndirectCommandsInputModes =
        VK_INDIRECT_COMMANDS_INPUT_MODE_VULKAN_INDEX_BUFFER_EXT | VK_INDIRECT_COMMANDS_INPUT_MODE_DXGI_INDEX_BUFFER_EXT;
    properties.supportedIndirectCommandsShaderStages = kShaderObjectStages | kRayStages;
    properties.supportedIndirectCommandsShaderStagesPipelineBinding = kShaderObjectStages | kRayStages;
    properties.supportedIndirectCommandsShaderStagesShaderBinding = kShaderObjectStages;
    properties.deviceGeneratedCommandsTransformFeedback = VK_TRUE;
    properties.deviceGeneratedCommandsMultiDrawIndirectCount = VK_TRUE;
}

}  // namespace

void setCommandProperties(Properties& properties) {
    const Hash128 uuid = shaderBinaryUuid();
    std::memcpy(properties.shaderBinaryUUID, &uuid, VK_UUID_SIZE);
    properties.shaderBinaryVersion = 1;
    // For indirect copies.
    properties.supportedQueues = VK_QUEUE_GRAPHICS_BIT | VK_QUEUE_COMPUTE_BIT | VK_QUEUE_TRANSFER_BIT;
    setGeneratedCommandProperties(properties);
}

}  // namespace frisket::api
