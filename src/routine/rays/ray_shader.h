// The routine of one shader of a ray-tracing pipeline. It runs one vector of invocations (ray_frame.h).
#pragma once

#include <memory>

#include "shader/program/program.h"

namespace frisket {

namespace jit {
class Routine;
}

// How many invocations every ray shader runs at once.
uint32_t rayShaderLanes();

struct RayShader {
    // Throws an Error for a shader that cannot be compiled. Keeps neither argument.
    RayShader(const ShaderProgram& program, const ResourceLayout& layout);

    uint64_t id;  // A hash of the shader and of the bindings that it uses. It is never 0.
    VkShaderStageFlagBits stage;
    uint32_t payloadBytes;  // Of the incoming payload, for all lanes.
    std::shared_ptr<const jit::Routine> routine;
};

}  // namespace frisket
