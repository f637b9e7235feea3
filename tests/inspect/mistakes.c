// Preloaded into a Vulkan program, this makes the mistake that the variable MISTAKE names: a kind of warning.
#define _GNU_SOURCE
#include <dlfcn.h>
#include <stdlib.h>
#include <string.h>
#include <vulkan/vulkan_core.h>

#define REAL(name) ((PFN_##name)dlsym(RTLD_NEXT, #name))

static int makes(const char* mistake) {
    const char* wanted = getenv("MISTAKE");
    return wanted && strcmp(wanted, mistake) == 0;
}

static void spoil(VkStencilOpState* face) {
    if (makes("zero-write-mask")) face->writeMask = 0;
    if (!makes("saturated")) return;
    if (face->depthFailOp == VK_STENCIL_OP_INCREMENT_AND_WRAP) face->depthFailOp = VK_STENCIL_OP_INCREMENT_AND_CLAMP;
    if (face->depthFailOp == VK_STENCIL_OP_DECREMENT_AND_WRAP) face->depthFailOp = VK_STENCIL_OP_DECREMENT_AND_CLAMP;
}

VkResult vkCreateGraphicsPipelines(VkDevice device, VkPipelineCache cache, uint32_t count,
                                   const VkGraphicsPipelineCreateInfo* infos, const VkAllocationCallbacks* allocator,
                                   VkPipeline* pipelines) {
    VkResult result = VK_SUCCESS;
    for (uint32_t i = 0; i < count && result == VK_SUCCESS; ++i) {
        VkPipelineDepthStencilStateCreateInfo state = *infos[i].pDepthStencilState;
        if (makes("no-stencil")) state.stencilTestEnable = VK_TRUE;
        spoil(&state.front);
        spoil(&state.back);
        VkGraphicsPipelineCreateInfo info = infos[i];
        info.pDepthStencilState = &state;
        result = REAL(vkCreateGraphicsPipelines)(device, cache, 1, &info, allocator, &pipelines[i]);
    }
    return result;
}

VkResult vkCreateRenderPass(VkDevice device, const VkRenderPassCreateInfo* given,
                            const VkAllocationCallbacks* allocator, VkRenderPass* pass) {
    VkAttachmentDescription attachments[given->attachmentCount];
    for (uint32_t i = 0; i < given->attachmentCount; ++i) {
        attachments[i] = given->pAttachments[i];
        if (makes("undefined-contents")) attachments[i].loadOp = VK_ATTACHMENT_LOAD_OP_DONT_CARE;
    }
    VkRenderPassCreateInfo info = *given;
    info.pAttachments = attachments;
    return REAL(vkCreateRenderPass)(device, &info, allocator, pass);
}

void vkCmdSetStencilReference(VkCommandBuffer commands, VkStencilFaceFlags faces, uint32_t reference) {
    if (makes("wide-reference")) reference += 256;
    if (makes("all-rejected")) reference += 1;
    REAL(vkCmdSetStencilReference)(commands, faces, reference);
}
