// Acceleration structures and ray-tracing pipelines.
#pragma once

#include "gallery/kit/scene.h"

namespace gallery {

// A bottom-level structure of opaque triangles. Returns its address.
VkDeviceAddress createStructure(Device& device, const Mesh& mesh);

struct RayInstance {
    VkDeviceAddress structure;
    mat4 model;
    uint32_t hitGroup = 0;
};

// A top-level structure that is built again in each frame.
class RayWorld {
public:
    RayWorld(Device& device, uint32_t instanceCount);

    Descriptor descriptor() const;
    // Later commands see the result.
    void build(Commands& commands, std::span<const RayInstance> instances) const;

private:
    Device& device_;
    Buffer instances_;
    VkAccelerationStructureGeometryKHR geometry_;
    VkAccelerationStructureBuildGeometryInfoKHR build_;
};

// A ray-tracing pipeline with its shader binding table. It has a hit group for each closest-hit shader.
class RayProgram {
public:
    struct Shaders {
        Spirv generation;
        std::vector<Spirv> misses;
        std::vector<Spirv> closestHits;
        uint32_t recursionDepth = 1;
    };

    // The bindings are from Canvas::createRayBindings.
    RayProgram(Device& device, const Bindings& bindings, const Shaders& shaders);

    // Later commands see what the shaders write.
    void trace(Commands& commands, const Object& object, VkExtent2D size) const;

private:
    Device& device_;
    Bindings bindings_;
    VkPipeline pipeline_ = VK_NULL_HANDLE;
    VkStridedDeviceAddressRegionKHR generation_{}, misses_{}, hitGroups_{};
};

}  // namespace gallery
