// Command buffers, and the pools that own them.
#pragma once

#include "api/core/device_limit.h"
#include "api/core/pooled_objects.h"
#include "exec/bind_points.h"
#include "exec/command_list.h"
#include "render/geometry/vertices/stream_outputs.h"
#include "render/program/shader_linker.h"
#include "shader/description/resources.h"
#include "shader/description/source.h"

namespace frisket {
class ComputeRoutine;
class RayPipeline;
struct PassDescription;
}  // namespace frisket

namespace frisket::api {

class Device;

// Recording turns Vulkan objects into addresses, and notes each change of state as a small command.
// A secondary command buffer inherits no state, so it is recorded like a primary one. It binds inherited heaps itself.
class CommandBuffer : public Object<CommandBuffer, VkCommandBuffer>, public Pooled {
public:
    // What recording itself must remember. All else that is bound is followed during replay (exec/bound_state.h).
    struct Bindings {
        bool hasGraphicsPipeline = false;  // or the program of `shaders`, which takes its place
        bool renumbersAttachments = false;
        ShaderSelection shaders;
        const ComputeRoutine* computeRoutine = nullptr;
        const RayPipeline* rayPipeline = nullptr;
        FeedbackBuffers feedbackBuffers;
        // For each bind point, the memory of the set that was pushed last.
        std::array<std::span<const std::byte>, kBindPointCount> pushedSets;
        std::array<const std::byte*, kMaxDescriptorSets> descriptorBuffers{};
    };

    explicit CommandBuffer(const Device& device);
    ~CommandBuffer();

    const Device& device() const { return device_; }
    bool isSecondary() const { return isSecondary_; }
    void setLevel(VkCommandBufferLevel level) { isSecondary_ = level == VK_COMMAND_BUFFER_LEVEL_SECONDARY; }
    void begin();
    void reset(bool freesMemory);
    void retire() { reset(/*freesMemory=*/true); }

    // vkCmd* cannot return a failure: vkEndCommandBuffer reports the first.
    void fail(VkResult result) {
        if (status_ == VK_SUCCESS) status_ = result;
    }
    VkResult status() const { return status_; }

    CommandList& commands() { return commands_; }
    Bindings& bindings() { return bindings_; }
    // Room for a pass, which lasts as long as the commands. It may still hold one of an earlier recording.
    PassDescription& addPass();

private:
    const Device& device_;
    VkResult status_ = VK_SUCCESS;
    bool isSecondary_ = false;
    bool hasBegun_ = false;  // since the last reset
    size_t passCount_ = 0;   // of this recording
    std::vector<std::unique_ptr<PassDescription>> passes_;
    Bindings bindings_;
    CommandList commands_;
};

inline CommandList& commandsOf(VkCommandBuffer handle) { return CommandBuffer::from(handle)->commands(); }

// Guards the arrays that a bind point indexes.
inline VkPipelineBindPoint knownBindPoint(VkPipelineBindPoint bindPoint) {
    const bool isKnown =
        bindPoint == VK_PIPELINE_BIND_POINT_COMPUTE || bindPoint == VK_PIPELINE_BIND_POINT_RAY_TRACING_KHR;
    return isKnown ? bindPoint : VK_PIPELINE_BIND_POINT_GRAPHICS;
}

// Calls use(bindPoint) for each bind point that has one of the stages.
template <class Use>
void forEachBindPoint(VkShaderStageFlags stages, Use use) {
    if (stages & kRayStages) use(VK_PIPELINE_BIND_POINT_RAY_TRACING_KHR);
    if (stages & VK_SHADER_STAGE_COMPUTE_BIT) use(VK_PIPELINE_BIND_POINT_COMPUTE);
    if (stages & kGraphicsStages) use(VK_PIPELINE_BIND_POINT_GRAPHICS);
}

class CommandPool : public Object<CommandPool, VkCommandPool> {
public:
    explicit CommandPool(const HostAllocator& allocator) : buffers(allocator) {}

    PooledObjects<CommandBuffer> buffers;
};

// A vkCmd* command has no result: vkEndCommandBuffer returns it.
void failRecording(VkCommandBuffer commandBuffer, VkResult result) noexcept;

}  // namespace frisket::api
