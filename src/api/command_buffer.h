// Command buffers, and the pools that own them.
#pragma once

#include <unordered_set>

#include "api/object.h"
#include "base/error.h"
#include "exec/command_list.h"
#include "exec/draw_recorder.h"
#include "render/stream_outputs.h"

namespace frisket {
class ComputeRoutine;
}

namespace frisket::api {

class Device;

// Recording does all the work that does not depend on memory's contents, so that replay only has to read records.
// A secondary command buffer inherits no state, so it is recorded exactly like a primary one.
class CommandBuffer : public Object<CommandBuffer, VkCommandBuffer> {
public:
    struct Bindings {
        DrawRecorder draws;
        FeedbackBuffers feedbackBuffers;
        const ComputeRoutine* computeRoutine = nullptr;
        ResourceRecorder computeResources;
        // The memory of the set that was pushed last: for graphics, and for compute.
        std::array<std::span<const std::byte>, 2> pushedSets;

        ResourceRecorder& resources(VkPipelineBindPoint bindPoint) {
            return bindPoint == VK_PIPELINE_BIND_POINT_COMPUTE ? computeResources : draws.resources();
        }
    };

    explicit CommandBuffer(const Device& device) : device_(device) {}

    const Device& device() const { return device_; }
    void reset(bool freesMemory);

    // vkCmd* cannot return a failure: vkEndCommandBuffer reports the first.
    void fail(VkResult result) {
        if (status_ == VK_SUCCESS) status_ = result;
    }
    VkResult status() const { return status_; }

    CommandList& commands() { return commands_; }
    Bindings& bindings() { return bindings_; }

private:
    const Device& device_;
    CommandList commands_;
    Bindings bindings_;
    VkResult status_ = VK_SUCCESS;
};

inline CommandList& commandsOf(VkCommandBuffer handle) { return CommandBuffer::from(handle)->commands(); }
inline DrawRecorder& drawsOf(VkCommandBuffer handle) { return CommandBuffer::from(handle)->bindings().draws; }

// Calls use(bindPoint) for each bind point that has one of the stages.
template <class Use>
void forEachBindPoint(VkShaderStageFlags stages, Use use) {
    if (stages & VK_SHADER_STAGE_COMPUTE_BIT) use(VK_PIPELINE_BIND_POINT_COMPUTE);
    if (stages & VK_SHADER_STAGE_ALL_GRAPHICS) use(VK_PIPELINE_BIND_POINT_GRAPHICS);
}

// Guards the fixed arrays of the bound state. `end` is one past the last element that a command names.
inline void requireWithinLimit(uint64_t end, uint32_t limit, const char* limitName) {
    if (end > limit) throw Error(VK_ERROR_UNKNOWN, std::string("a command exceeds the device's ") + limitName);
}

class CommandPool : public Object<CommandPool, VkCommandPool> {
public:
    explicit CommandPool(const HostAllocator& allocator) : allocator_(allocator) {}
    ~CommandPool();

    CommandBuffer* allocate(const Device& device);
    void free(CommandBuffer* buffer);
    void reset(bool freesMemory);

private:
    HostAllocator allocator_;
    std::unordered_set<CommandBuffer*> buffers_;
};

}  // namespace frisket::api
