// The vertex routine: converts fetched attributes and runs the vertex shader on one vector of vertices.
#pragma once

#include <vulkan/vulkan_core.h>

#include <array>
#include <cstdint>
#include <memory>

#include "routine/primitive.h"

namespace frisket {

class ShaderProgram;
struct GraphicsState;
struct ResourceLayout;
struct Resources;

constexpr uint32_t kVertexInputLocations = 32;

// All that changes the routine's code, besides the shader and its resource layout. It has no padding, so its bytes can
// be hashed. Bindings, offsets, strides and divisors are data.
struct VertexKey {
    std::array<VkFormat, kVertexInputLocations> formats{};  // undefined where the shader reads no attribute
    VaryingLayout varyings;

    bool operator==(const VertexKey& other) const;
};

VertexKey makeVertexKey(const ShaderProgram& shader, const GraphicsState& state, const VaryingLayout& varyings);

class VertexRoutine;

// Returns before the machine code is ready; its first use waits. Throws if the shader cannot be compiled.
std::shared_ptr<const VertexRoutine> compileVertexRoutine(const ShaderProgram& shader, const ResourceLayout& layout,
                                                          const VertexKey& key);

}  // namespace frisket
