// Recording and submitting command buffers.
#pragma once

#include "support/gpu.h"

namespace frisket::test {

// A command buffer that is being recorded, with the objects that must outlive its execution.
class Commands {
public:
    // A primary command buffer, or with `inheritance` a secondary one.
    explicit Commands(const VkCommandBufferInheritanceInfo* inheritance = nullptr, VkCommandBufferUsageFlags usage = 0,
                      uint32_t queueFamily = 0);

    operator VkCommandBuffer() const { return handle_; }

    template <class Object>
    const Object& keep(Object object) {
        const auto kept = std::make_shared<Object>(std::move(object));
        kept_.push_back(kept);
        return *kept;
    }

    // Orders everything before against everything after, the host's reads included.
    void barrier() const;
    // Takes all of a new image to VK_IMAGE_LAYOUT_GENERAL, in which the tests keep their images.
    void makeGeneral(VkImage image, VkImageAspectFlags aspects = VK_IMAGE_ASPECT_COLOR_BIT) const;
    VkCommandBuffer end() const;

private:
    VkCommandBuffer handle_ = VK_NULL_HANDLE;
    std::vector<std::shared_ptr<void>> kept_;
};

Owned<VkFence> createFence();

// Throws if the fence stays unsignalled for so long that the driver must have hung.
void waitFor(VkFence fence);

// Records, submits and waits.
void submit(const std::function<void(Commands&)>& record);

}  // namespace frisket::test
