// Reads the fixed-function structures of a graphics pipeline into a GraphicsState.
#pragma once

#include <span>

#include "routine/graphics_state.h"

namespace frisket::api {

StateSet readDynamicStates(const VkPipelineDynamicStateCreateInfo* info);

// BlendState::colorWriteEnables. Attachments beyond the list stay enabled.
uint8_t colorWriteEnables(std::span<const VkBool32> enables);
SamplePattern patternOf(const VkSampleLocationsInfoEXT& info);

void readState(const VkPipelineVertexInputStateCreateInfo& info, GraphicsState& state);
void readState(const VkPipelineInputAssemblyStateCreateInfo& info, GraphicsState& state);
void readState(const VkPipelineTessellationStateCreateInfo& info, GraphicsState& state);
void readState(const VkPipelineRasterizationStateCreateInfo& info, GraphicsState& state);
void readState(const VkPipelineDepthStencilStateCreateInfo& info, GraphicsState& state);

// These hold pointers, which may be garbage where the state is dynamic.
void readState(const VkPipelineViewportStateCreateInfo& info, StateSet dynamicStates, GraphicsState& state);
void readState(const VkPipelineMultisampleStateCreateInfo& info, StateSet dynamicStates, GraphicsState& state);
void readState(const VkPipelineColorBlendStateCreateInfo& info, StateSet dynamicStates, GraphicsState& state);

}  // namespace frisket::api
