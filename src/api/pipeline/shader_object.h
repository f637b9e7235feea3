// A shader object: one stage, which is bound by itself and leaves all state to commands.
#pragma once

#include <memory>
#include <span>
#include <vector>

#include "api/core/object.h"
#include "render/program/shader_linker.h"

namespace frisket {
class ComputeRoutine;
struct ShaderSource;
namespace jit {
class Routine;
}
}  // namespace frisket

namespace frisket::api {

class ShaderObject : public Object<ShaderObject, VkShaderEXT> {
public:
    // The source is that of the info's SPIR-V, or of its binary.
    ShaderObject(Device& device, const VkShaderCreateInfoEXT& info, const ShaderSource& source);
    ~ShaderObject();

    const SeparateShader& shader() const { return shader_; }
    // Null for a graphics stage.
    const ComputeRoutine* computeRoutine() const { return computeRoutine_.get(); }
    std::span<const std::byte> binary() const { return binary_; }

private:
    ShaderLinker& linker_;
    SeparateShader shader_;
    std::vector<std::byte> binary_;
    std::unique_ptr<ComputeRoutine> computeRoutine_;
    // Holding them is enough for the first draw to find them in jit::RoutineCache.
    std::vector<std::shared_ptr<const jit::Routine>> routines_;
};

}  // namespace frisket::api
