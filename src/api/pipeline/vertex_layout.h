// The bindings and attributes of the vertex input, from a pipeline or from a command.
#pragma once

#include <span>

#include "state/state_types.h"

namespace frisket::api {

struct VertexLayout {
    PerLocation<VkFormat> formats{};
    VertexSources sources;
    PerBinding<uint16_t> stridesBytes{};
};

VertexLayout vertexLayoutOf(const VkPipelineVertexInputStateCreateInfo& info);
VertexLayout vertexLayoutOf(std::span<const VkVertexInputBindingDescription2EXT> bindings,
                            std::span<const VkVertexInputAttributeDescription2EXT> attributes);

}  // namespace frisket::api
