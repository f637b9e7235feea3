// The program's triangles, boxes and instances, and how they become the items of a structure.
#pragma once

#include <vulkan/vulkan_core.h>

#include "accel/box.h"
#include "accel/structure.h"

namespace frisket::accel {

// Finds the structure that a host command's instance names. For the device, a reference is the address itself.
using Locate = const std::byte*(uint64_t reference);

// A VkAccelerationStructureGeometryKHR, with the part of it that is built.
struct Geometry {
    const std::byte* data = nullptr;  // Vertices, boxes, instances, or pointers to instances.
    uint64_t strideBytes = 0;
    VkAccelerationStructureBuildRangeInfoKHR range{};
    bool isOpaque = false;
    // Of triangles.
    VkFormat vertexFormat = VK_FORMAT_UNDEFINED;
    uint32_t indexBytes = 0;  // 0 without indices.
    const std::byte* indices = nullptr;
    const std::byte* transform = nullptr;
    // Of instances.
    bool holdsPointers = false;
    Locate* locate = nullptr;
};

// These fill in all of an item but its leaf. They return false if it is inactive, and so has no place in a structure.
bool readPrimitive(ItemKind kind, std::span<const Geometry> geometries, uint32_t geometryIndex, uint32_t index,
                   Primitive& primitive);
bool readInstance(const Geometry& geometry, uint32_t index, Instance& instance);

// Both are finite.
Box boundsOf(ItemKind kind, const Primitive& primitive);
Box boundsOf(const Instance& instance);

}  // namespace frisket::accel
