// Creates a compute pipeline that has no layout, and finds its descriptors in heaps.
#pragma once

#include <string>
#include <vector>

#include "support/gpu.h"
#include "support/shaders.h"

namespace frisket::test {

inline Owned<VkPipeline> createHeapPipeline(const std::string& shader,
                                            const std::vector<VkDescriptorSetAndBindingMappingEXT>& mappings) {
    const VkShaderDescriptorSetAndBindingMappingInfoEXT mapped{
        VK_STRUCTURE_TYPE_SHADER_DESCRIPTOR_SET_AND_BINDING_MAPPING_INFO_EXT, nullptr, uint32_t(mappings.size()),
        mappings.data()};
    const VkPipelineCreateFlags2CreateInfo flags{VK_STRUCTURE_TYPE_PIPELINE_CREATE_FLAGS_2_CREATE_INFO, nullptr,
                                                 VK_PIPELINE_CREATE_2_DESCRIPTOR_HEAP_BIT_EXT};
    VkComputePipelineCreateInfo info{VK_STRUCTURE_TYPE_COMPUTE_PIPELINE_CREATE_INFO, &flags, 0,
                                     shaderStage(VK_SHADER_STAGE_COMPUTE_BIT, shader)};
    info.stage.pNext = &mapped;
    VkPipeline pipeline = VK_NULL_HANDLE;
    check(vkCreateComputePipelines(gpu().device, VK_NULL_HANDLE, 1, &info, nullptr, &pipeline));
    return own(pipeline, vkDestroyPipeline);
}

}  // namespace frisket::test
