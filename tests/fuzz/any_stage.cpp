#include "fuzz/any_stage.h"

#include <algorithm>

#include "render/program/graphics_program.h"
#include "routine/compute_routine.h"
#include "routine/rays/ray_shader.h"
#include "shader/spirv/module.h"
#include "shader/spirv/words.h"

namespace frisket {
namespace {

using Program = std::shared_ptr<const ShaderProgram>;

// The execution models of Vulkan 1.0 are numbered as the bits of the stages are.
VkShaderStageFlagBits stageOf(uint32_t model) {
    switch (model) {
        case spv::ExecutionModelTaskEXT: return VK_SHADER_STAGE_TASK_BIT_EXT;
        case spv::ExecutionModelMeshEXT: return VK_SHADER_STAGE_MESH_BIT_EXT;
        case spv::ExecutionModelRayGenerationKHR: return VK_SHADER_STAGE_RAYGEN_BIT_KHR;
        case spv::ExecutionModelIntersectionKHR: return VK_SHADER_STAGE_INTERSECTION_BIT_KHR;
        case spv::ExecutionModelAnyHitKHR: return VK_SHADER_STAGE_ANY_HIT_BIT_KHR;
        case spv::ExecutionModelClosestHitKHR: return VK_SHADER_STAGE_CLOSEST_HIT_BIT_KHR;
        case spv::ExecutionModelMissKHR: return VK_SHADER_STAGE_MISS_BIT_KHR;
        case spv::ExecutionModelCallableKHR: return VK_SHADER_STAGE_CALLABLE_BIT_KHR;
        default: return static_cast<VkShaderStageFlagBits>(1U << model % 6);
    }
}

// A shader that does nothing, for the stages that a pipeline needs beside the fuzzed one.
Program emptyShader(spv::ExecutionModel model) {
    enum : uint32_t { kMain = 1, kVoid, kSignature, kLabel, kBound };
    std::vector<uint32_t> words{spv::MagicNumber, 0x00010000, 0, kBound, 0};
    const auto add = [&](spv::Op opcode, std::initializer_list<uint32_t> operands) {
        words.push_back(uint32_t(operands.size() + 1) << spv::WordCountShift | opcode);
        words.insert(words.end(), operands);
    };
    add(spv::OpEntryPoint, {model, kMain, 0});
    add(spv::OpExecutionMode, {kMain, spv::ExecutionModeOutputVertices, 1});
    add(spv::OpExecutionMode, {kMain, spv::ExecutionModeLocalSize, 1, 1, 1});
    add(spv::OpTypeVoid, {kVoid});
    add(spv::OpTypeFunction, {kSignature, kVoid});
    add(spv::OpFunction, {kVoid, kMain, 0, kSignature});
    add(spv::OpLabel, {kLabel});
    add(spv::OpReturn, {});
    add(spv::OpFunctionEnd, {});
    return std::make_shared<ShaderProgram>(ShaderSource{stageOf(model), words, ""});
}

const Program kEmptyVertex = emptyShader(spv::ExecutionModelVertex);
const Program kEmptyControl = emptyShader(spv::ExecutionModelTessellationControl);
const Program kEmptyEvaluation = emptyShader(spv::ExecutionModelTessellationEvaluation);
const Program kEmptyMesh = emptyShader(spv::ExecutionModelMeshEXT);

// Has whatever the module asks for.
ResourceLayout layoutFor(const Module& module) {
    ResourceLayout layout;
    layout.robustBufferAccess = module.idBound % 2 == 0;
    std::map<std::pair<uint32_t, uint32_t>, VkDescriptorType> types;
    for (const auto& [id, variable] : module.variables) {
        const bool isImage = variable.type->storageClass == spv::StorageClassUniformConstant;
        const uint32_t set = module.decorations.find(id, spv::DecorationDescriptorSet).value_or(0);
        if (const std::optional<uint32_t> binding = module.decorations.find(id, spv::DecorationBinding)) {
            types[{set % kMaxDescriptorSets, *binding}] =
                isImage ? VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER : VK_DESCRIPTOR_TYPE_STORAGE_BUFFER;
        }
    }
    for (const auto& [place, type] : types) {
        layout.sets[place.first].push_back({.binding = place.second, .type = type, .count = 4});
    }
    return layout;
}

void generateGraphics(const Program& shader, const ResourceLayout& layout) {
    GraphicsState state;
    state.multisample.rasterizationSamples = shader->module().idBound % 3 == 0 ? 4 : 1;
    state.vertexFormats.formats.fill(VK_FORMAT_R32G32B32A32_SFLOAT);
    state.blend.colorWriteMasks.fill(0xf);
    TargetFormats targets{.colors = {VK_FORMAT_R8G8B8A8_UNORM, VK_FORMAT_R32G32_UINT, VK_FORMAT_R16_SFLOAT},
                          .depth = VK_FORMAT_D24_UNORM_S8_UINT,
                          .stencil = VK_FORMAT_D24_UNORM_S8_UINT,
                          .inputs = {VK_FORMAT_R8G8B8A8_UNORM, VK_FORMAT_D32_SFLOAT}};
    targets.inputSamples.fill(state.multisample.rasterizationSamples);

    const auto as = [&](VkShaderStageFlagBits stage, const Program& otherwise = nullptr) {
        return shader->stage() == stage ? shader : otherwise;
    };
    TessGeometryShaders stages{.geometry = as(VK_SHADER_STAGE_GEOMETRY_BIT)};
    if (as(VK_SHADER_STAGE_TESSELLATION_CONTROL_BIT) || as(VK_SHADER_STAGE_TESSELLATION_EVALUATION_BIT)) {
        stages.control = as(VK_SHADER_STAGE_TESSELLATION_CONTROL_BIT, kEmptyControl);
        stages.evaluation = as(VK_SHADER_STAGE_TESSELLATION_EVALUATION_BIT, kEmptyEvaluation);
    }
    MeshShaders mesh;
    if ((shader->stage() & kMeshStages) != 0)
        mesh = {as(VK_SHADER_STAGE_TASK_BIT_EXT), as(VK_SHADER_STAGE_MESH_BIT_EXT, kEmptyMesh)};
    GraphicsProgram(mesh.mesh ? nullptr : as(VK_SHADER_STAGE_VERTEX_BIT, kEmptyVertex),
                    as(VK_SHADER_STAGE_FRAGMENT_BIT), layout, stages, mesh)
        .prepare(StateSnapshot::of(state), targets);
}

}  // namespace

std::optional<ShaderSource> sourceOfFirstEntryPoint(std::span<const uint32_t> spirv, std::string& name) {
    const Binary binary = splitIntoInstructions(spirv);
    const auto entry = std::ranges::find(binary.instructions, spv::OpEntryPoint, &RawInstruction::opcode);
    if (entry == binary.instructions.end()) return std::nullopt;
    name = entry->text(2);
    return ShaderSource{stageOf(entry->operand(0)), spirv, name};
}

void generateRoutines(const Program& shader) {
    const ResourceLayout layout = layoutFor(shader->module());
    if (shader->stage() == VK_SHADER_STAGE_COMPUTE_BIT) {
        const ComputeRoutine routine(*shader, layout);
    } else if ((shader->stage() & kRayStages) != 0) {
        const RayShader routine(*shader, layout);
    } else {
        generateGraphics(shader, layout);
    }
}

}  // namespace frisket
