// Shaders from the source text in a test.
#pragma once

#include "support/gpu.h"

namespace frisket::test {

// `source` is SPIR-V assembly if it has an OpCapability, and otherwise GLSL, by default of version 460.
// Either is built for Vulkan 1.3, and a mistake in it throws.
std::vector<uint32_t> compileToSpirv(VkShaderStageFlagBits stage, const std::string& source);

// The entry point "main" of a module that lives as long as the device.
VkPipelineShaderStageCreateInfo shaderStage(VkShaderStageFlagBits stage, const std::string& source);

}  // namespace frisket::test
