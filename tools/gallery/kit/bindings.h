// Descriptor sets and pipeline layouts. Set 0 is the camera, set 1 is the scene's own, and all stages see push
// constants.
#pragma once

#include "gallery/kit/resources.h"

namespace gallery {

constexpr VkShaderStageFlags kAllStages =
    VK_SHADER_STAGE_VERTEX_BIT | VK_SHADER_STAGE_FRAGMENT_BIT | VK_SHADER_STAGE_COMPUTE_BIT;
constexpr VkShaderStageFlags kMeshStages = VK_SHADER_STAGE_TASK_BIT_EXT | VK_SHADER_STAGE_MESH_BIT_EXT;
constexpr VkShaderStageFlags kRayStages =
    VK_SHADER_STAGE_RAYGEN_BIT_KHR | VK_SHADER_STAGE_CLOSEST_HIT_BIT_KHR | VK_SHADER_STAGE_MISS_BIT_KHR;
constexpr uint32_t kPushConstantBytes = 128;

struct Descriptor {
    VkDescriptorType type;
    VkDescriptorBufferInfo buffer;
    VkDescriptorImageInfo image;
    VkAccelerationStructureKHR structure;
};

Descriptor uniformBuffer(const Buffer& buffer);
Descriptor storageBuffer(const Buffer& buffer);
Descriptor sampledImage(const Image& image, VkSampler sampler);
Descriptor storageImage(const Image& image);
Descriptor inputAttachment(const Image& image);

// A descriptor set, and the layout of the pipelines that use it.
struct Bindings {
    VkPipelineLayout layout = VK_NULL_HANDLE;
    VkDescriptorSet set = VK_NULL_HANDLE;
};

class BindingsPool {
public:
    BindingsPool(Device& device, const Buffer& cameraUniforms);

    const Bindings& camera() const { return camera_; }
    // Numbers the descriptors from binding 0. Sets with the same types share their layouts.
    Bindings create(const std::vector<Descriptor>& descriptors);
    // Task and mesh shaders have layouts of their own, so that other scenes need not name these stages. The one set
    // has the camera at binding 0, and then the descriptors.
    Bindings createForMeshes(std::vector<Descriptor> descriptors);
    // The same for the stages of a ray-tracing pipeline.
    Bindings createForRays(std::vector<Descriptor> descriptors);

private:
    struct Layout {
        std::vector<VkDescriptorType> types;
        VkDescriptorSetLayout set;
        VkPipelineLayout pipeline;
    };

    Layout createLayout(const std::vector<VkDescriptorType>& types, VkShaderStageFlags stages = kAllStages);
    Bindings createSet(const Layout& layout, const std::vector<Descriptor>& descriptors);

    Device& device_;
    VkDescriptorPool pool_;
    VkDescriptorSetLayout cameraSetLayout_ = VK_NULL_HANDLE;
    Descriptor cameraUniforms_;
    Bindings camera_;
    std::vector<Layout> layouts_;
};

}  // namespace gallery
