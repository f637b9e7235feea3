// The source of one stage, which a pipeline and a shader object describe with members of the same names.
#pragma once

#include "api/core/structures.h"
#include "api/descriptor/heap_mappings.h"
#include "shader/description/source.h"

namespace frisket::api {

// A stage that may vary its subgroup size, as all of SPIR-V 1.6 may, gets the default one: it is the same on every CPU.
template <class StageInfo>
ShaderSource sourceOf(const StageInfo& info, std::span<const uint32_t> spirv) {
    const auto* required = findInChain<VkPipelineShaderStageRequiredSubgroupSizeCreateInfo>(info);
    return {info.stage,
            spirv,
            info.pName,
            info.pSpecializationInfo,
            required ? required->requiredSubgroupSize : 0,
            readMappings(findInChain<VkShaderDescriptorSetAndBindingMappingInfoEXT>(info))};
}

}  // namespace frisket::api
