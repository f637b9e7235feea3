// Running a compute shader.
#pragma once

#include "support/bindings.h"

namespace frisket::test {

struct Compute {
    std::string shader;
    Bindings bindings;
    std::vector<uint32_t> pushConstants;
    std::vector<uint32_t> specialization;  // The values of constant_id 0, 1 and so on.
    std::array<uint32_t, 3> groups{1, 1, 1};
};

// `next` is chained to the create info.
Owned<VkPipeline> createComputePipeline(const std::string& shader, VkPipelineLayout layout, const void* next = nullptr,
                                        VkPipelineCreateFlags flags = 0);

// Binds the pipeline and its resources, for a dispatch command of the caller's own.
void bindCompute(Commands& commands, const Compute& compute);

// Dispatches and waits.
void dispatch(const Compute& compute);

}  // namespace frisket::test
