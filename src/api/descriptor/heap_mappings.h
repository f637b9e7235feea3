// Reads the mappings from a stage's bindings to descriptor heaps.
#pragma once

#include <vector>

#include "shader/description/binding_mapping.h"

namespace frisket::api {

// `info` may be null.
std::vector<BindingMapping> readMappings(const VkShaderDescriptorSetAndBindingMappingInfoEXT* info);

}  // namespace frisket::api
