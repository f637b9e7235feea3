#include "api/command/bound_shaders.h"

#include "api/command/first_use.h"
#include "api/command/set_state.h"
#include "api/device/device.h"
#include "api/entry_points.h"
#include "api/pipeline/shader_object.h"
#include "api/pipeline/state_values.h"

namespace frisket::api {

void cmdBindShadersEXT(VkCommandBuffer buffer, uint32_t count, const VkShaderStageFlagBits* stages,
                       const VkShaderEXT* shaders) {
    CommandBuffer::Bindings& bindings = CommandBuffer::from(buffer)->bindings();
    for (uint32_t i = 0; i < count; ++i) {
        const ShaderObject* object = shaders ? ShaderObject::from(shaders[i]) : nullptr;
        if (stages[i] == VK_SHADER_STAGE_COMPUTE_BIT) {
            bindings.computeRoutine = object ? object->computeRoutine() : nullptr;
        } else {
            bindings.shaders.bind(stages[i], object ? &object->shader() : nullptr);
            bindings.hasGraphicsPipeline = false;
        }
    }
}

void linkBoundShaders(VkCommandBuffer buffer) {
    CommandBuffer& recording = *CommandBuffer::from(buffer);
    CommandBuffer::Bindings& bindings = recording.bindings();
    if (bindings.shaders == ShaderSelection{})
        fail(VK_ERROR_UNKNOWN, "a draw was recorded with no graphics pipeline bound, and no shader");
    static constinit FirstUse firstUse;
    firstUse.log("the program draws with shader objects");
    const GraphicsProgram& program = recording.device().shaderLinker().link(bindings.shaders);
    recording.commands().add(BindPipelineCommand{&program, &ShaderLinker::state()});
    bindings.hasGraphicsPipeline = true;
}

void cmdSetRenderingAttachmentLocations(VkCommandBuffer buffer, const VkRenderingAttachmentLocationInfo* info) {
    set<State::outputLocations>(buffer, numbersOf(info->pColorAttachmentLocations, info->colorAttachmentCount));
    CommandBuffer::from(buffer)->bindings().renumbersAttachments = true;
}

void cmdSetRenderingInputAttachmentIndices(VkCommandBuffer buffer, const VkRenderingInputAttachmentIndexInfo* info) {
    set<State::colorInputIndices>(buffer, numbersOf(info->pColorAttachmentInputIndices, info->colorAttachmentCount));
    set<State::depthInputIndex>(buffer, inputIndexOf(info->pDepthInputAttachmentIndex));
    set<State::stencilInputIndex>(buffer, inputIndexOf(info->pStencilInputAttachmentIndex));
    CommandBuffer::from(buffer)->bindings().renumbersAttachments = true;
}

void resetAttachmentNumbers(VkCommandBuffer buffer) {
    CommandBuffer::Bindings& bindings = CommandBuffer::from(buffer)->bindings();
    if (!bindings.renumbersAttachments) return;
    const VkRenderingAttachmentLocationInfo ownLocations{};
    const VkRenderingInputAttachmentIndexInfo ownIndices{};
    cmdSetRenderingAttachmentLocations(buffer, &ownLocations);
    cmdSetRenderingInputAttachmentIndices(buffer, &ownIndices);
    bindings.renumbersAttachments = false;
}

void inheritAttachmentNumbers(VkCommandBuffer buffer, const VkCommandBufferInheritanceInfo& inheritance) {
    if (const auto* locations = findInChain<VkRenderingAttachmentLocationInfo>(inheritance))
        cmdSetRenderingAttachmentLocations(buffer, locations);
    if (const auto* indices = findInChain<VkRenderingInputAttachmentIndexInfo>(inheritance))
        cmdSetRenderingInputAttachmentIndices(buffer, indices);
}

}  // namespace frisket::api
