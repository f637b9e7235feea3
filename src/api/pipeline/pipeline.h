// A graphics, compute or ray-tracing pipeline, or a library of parts of one.
#pragma once

#include <memory>
#include <mutex>
#include <vector>

#include "api/core/object.h"

namespace frisket {
class ComputeRoutine;
class GraphicsProgram;
class RayPipeline;
struct PipelineState;
namespace jit {
class Routine;
}
}  // namespace frisket

namespace frisket::api {

struct GraphicsParts;

class Pipeline : public Object<Pipeline, VkPipeline> {
public:
    Pipeline(Device& device, const VkGraphicsPipelineCreateInfo& info);
    Pipeline(Device& device, const VkComputePipelineCreateInfo& info);
    Pipeline(Device& device, const VkRayTracingPipelineCreateInfoKHR& info);
    ~Pipeline();

    // These two are null for a library and for compute.
    const PipelineState* state() const { return state_.get(); }
    const GraphicsProgram* graphicsProgram() const { return graphicsProgram_.get(); }
    const ComputeRoutine* computeRoutine() const { return computeRoutine_.get(); }
    const RayPipeline* rayPipeline() const { return rayPipeline_.get(); }

    // What a pipeline that links this one takes from it.
    const GraphicsParts& parts() const { return *parts_; }
    // Whether it, or one of its libraries, asked for robust buffers through VK_EXT_pipeline_robustness.
    bool asksForRobustBuffers() const { return asksForRobustBuffers_; }

    // Whether it was created with CAPTURE_INTERNAL_REPRESENTATIONS.
    bool capturesObjects() const { return capturesObjects_; }

    // Of one of its stages.
    uint32_t subgroupSize(VkShaderStageFlags stage) const;

    // The routines that creating it asked for, or would have if it had not been linked fast.
    using Executables = std::vector<std::shared_ptr<const jit::Routine>>;
    const Executables& executables() const;
    void setExecutables(Executables executables) { executables_ = std::move(executables); }

private:
    bool asksForRobustBuffers_;
    bool capturesObjects_;
    bool isLinkedFast_ = false;
    mutable std::mutex executablesMutex_;
    mutable Executables executables_;
    std::unique_ptr<GraphicsParts> parts_;
    std::unique_ptr<PipelineState> state_;
    std::unique_ptr<GraphicsProgram> graphicsProgram_;
    std::unique_ptr<ComputeRoutine> computeRoutine_;
    std::unique_ptr<RayPipeline> rayPipeline_;
};

}  // namespace frisket::api
