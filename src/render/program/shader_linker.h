// Makes a GraphicsProgram of shaders that are bound one by one, so that they draw exactly as a pipeline does.
#pragma once

#include <vulkan/vulkan_core.h>

#include <array>
#include <bit>
#include <map>
#include <memory>
#include <set>
#include <shared_mutex>

#include "shader/description/resources.h"

namespace frisket {

class GraphicsProgram;
class ShaderProgram;
struct PipelineState;

// One stage that belongs to no pipeline: what a VkShaderEXT stands for.
struct SeparateShader {
    std::shared_ptr<const ShaderProgram> program;
    ResourceLayout layout;
};

// The shader that is bound to each graphics stage, or null.
class ShaderSelection {
public:
    static constexpr VkShaderStageFlags kStages =
        VK_SHADER_STAGE_ALL_GRAPHICS | VK_SHADER_STAGE_TASK_BIT_EXT | VK_SHADER_STAGE_MESH_BIT_EXT;

    // Fails unless `stage` is one of kStages, and that of the shader.
    void bind(VkShaderStageFlags stage, const SeparateShader* shader);
    const SeparateShader* at(VkShaderStageFlags stage) const { return shaders_[std::countr_zero(stage)]; }
    const auto& all() const { return shaders_; }

    auto operator<=>(const ShaderSelection&) const = default;

private:
    std::array<const SeparateShader*, std::bit_width(kStages)> shaders_{};  // by the number of the stage's bit
};

// One for each device, and safe to use from several threads. Linking compiles nothing: each stage has its own routine,
// and the first draw adds the small ones that join them.
class ShaderLinker {
public:
    ShaderLinker();
    ~ShaderLinker();

    // The program lasts until one of its shaders is forgotten. Fails if the shaders cannot draw.
    const GraphicsProgram& link(const ShaderSelection& shaders);
    // For a shader that is about to be destroyed.
    void forget(const SeparateShader& shader) noexcept;

    // What takes the place of a pipeline's state: all of it is dynamic.
    static const PipelineState& state();

private:
    std::shared_mutex mutex_;
    std::map<ShaderSelection, std::unique_ptr<GraphicsProgram>> programs_;
    std::map<const SeparateShader*, std::set<ShaderSelection>> selectionsWith_;
};

}  // namespace frisket
