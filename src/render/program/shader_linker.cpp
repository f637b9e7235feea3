#include "render/program/shader_linker.h"

#include <mutex>
#include <optional>

#include "base/error.h"
#include "base/log.h"
#include "render/program/graphics_program.h"
#include "state/state_tracker.h"

namespace frisket {
namespace {

// The shaders agree on the sets that they share, but each may have been told only of those that it uses. The rest of
// a layout comes from the device.
ResourceLayout commonLayout(const ShaderSelection& shaders) {
    std::optional<ResourceLayout> common;
    for (const SeparateShader* shader : shaders.all()) {
        if (!shader) continue;
        if (!common) {
            common = shader->layout;
            common->sets = {};
        }
        for (const BindingName& name : shader->program->reflection().bindings) {
            if (shader->layout.find(name.set, name.binding) && !common->find(name.set, name.binding))
                common->sets[name.set] = shader->layout.sets[name.set];
        }
    }
    return common.value();
}

std::unique_ptr<GraphicsProgram> makeProgram(const ShaderSelection& shaders) {
    const auto programAt = [&](VkShaderStageFlagBits stage) {
        return shaders.at(stage) ? shaders.at(stage)->program : nullptr;
    };
    const auto vertex = programAt(VK_SHADER_STAGE_VERTEX_BIT);
    const TessGeometryShaders middle{programAt(VK_SHADER_STAGE_TESSELLATION_CONTROL_BIT),
                                     programAt(VK_SHADER_STAGE_TESSELLATION_EVALUATION_BIT),
                                     programAt(VK_SHADER_STAGE_GEOMETRY_BIT)};
    const MeshShaders mesh{programAt(VK_SHADER_STAGE_TASK_BIT_EXT), programAt(VK_SHADER_STAGE_MESH_BIT_EXT)};
    if (!vertex && !mesh.mesh) fail(VK_ERROR_UNKNOWN, "a draw has no vertex shader bound, and no mesh shader");
    if (vertex && (mesh.task || mesh.mesh))
        fail(VK_ERROR_UNKNOWN, "a draw has both a vertex shader and a task or mesh shader bound");
    if (vertex && !middle.control != !middle.evaluation)
        fail(VK_ERROR_UNKNOWN, "a draw has only one tessellation shader bound");
    return std::make_unique<GraphicsProgram>(vertex, programAt(VK_SHADER_STAGE_FRAGMENT_BIT), commonLayout(shaders),
                                             vertex ? middle : TessGeometryShaders{}, mesh);
}

std::string labelsOf(const ShaderSelection& shaders) {
    std::string labels;
    for (const SeparateShader* shader : shaders.all()) {
        if (shader) labels += " shader-" + shader->program->hash().hex().substr(0, 8);
    }
    return labels;
}

}  // namespace

void ShaderSelection::bind(VkShaderStageFlags stage, const SeparateShader* shader) {
    if (!std::has_single_bit(stage) || (stage & kStages) == 0)
        fail(VK_ERROR_UNKNOWN, "a shader was bound to 0x%x, which is no graphics stage", stage);
    if (shader && shader->program->stage() != stage)
        fail(VK_ERROR_UNKNOWN, "a shader for stage 0x%x was bound to stage 0x%x", shader->program->stage(), stage);
    shaders_[std::countr_zero(stage)] = shader;
}

ShaderLinker::ShaderLinker() = default;

ShaderLinker::~ShaderLinker() = default;

const GraphicsProgram& ShaderLinker::link(const ShaderSelection& shaders) {
    {
        const std::shared_lock lock(mutex_);
        if (const auto known = programs_.find(shaders); known != programs_.end()) return *known->second;
    }
    std::unique_ptr<GraphicsProgram> program = makeProgram(shaders);
    logMessage(LogLevel::Debug, "linked shader objects:%s", labelsOf(shaders).c_str());
    const std::scoped_lock lock(mutex_);
    // These come first, so that a lack of memory cannot leave a program that is never forgotten.
    for (const SeparateShader* shader : shaders.all()) {
        if (shader) selectionsWith_[shader].insert(shaders);
    }
    return *programs_.try_emplace(shaders, std::move(program)).first->second;
}

void ShaderLinker::forget(const SeparateShader& shader) noexcept {
    const std::scoped_lock lock(mutex_);
    const auto forgotten = selectionsWith_.extract(&shader);
    if (!forgotten) return;
    for (const ShaderSelection& shaders : forgotten.mapped()) {
        programs_.erase(shaders);
        for (const SeparateShader* partner : shaders.all()) {
            if (const auto its = selectionsWith_.find(partner); its != selectionsWith_.end())
                its->second.erase(shaders);
        }
    }
}

const PipelineState& ShaderLinker::state() {
    static const PipelineState kAllDynamic({}, StateSet().set());
    return kAllDynamic;
}

}  // namespace frisket
