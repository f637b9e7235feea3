#include "api/pipeline/shader_object.h"

#include <algorithm>

#include "api/core/device_limit.h"
#include "api/device/device.h"
#include "api/entry_points.h"
#include "api/pipeline/graphics_parts.h"
#include "api/pipeline/shader_binary.h"
#include "api/pipeline/stage_source.h"
#include "base/settings.h"
#include "inspect/catalog.h"
#include "jit/routine_recorder.h"
#include "render/program/graphics_program.h"
#include "routine/compute_routine.h"

namespace frisket::api {
namespace {

constexpr VkShaderStageFlags kSupportedStages = kGraphicsStages | VK_SHADER_STAGE_COMPUTE_BIT;

// With independent sets, those that the shader does not use may be null.
SetLayouts setsOf(const VkShaderCreateInfoEXT& info) {
    requireWithinLimit(info.setLayoutCount, kMaxDescriptorSets, "maxBoundDescriptorSets");
    SetLayouts sets;
    for (uint32_t i = 0; i < info.setLayoutCount; ++i) {
        if (const auto* set = DescriptorSetLayout::from(info.pSetLayouts[i])) sets[i] = set->layout();
    }
    return sets;
}

// As a pipeline library does, with a guess for all state. The code of a tessellation, geometry, task or mesh shader
// depends on the next stage, and so does that of a vertex shader that feeds one. Those wait for the first draw.
void generateOwnRoutine(const SeparateShader& shader, VkShaderStageFlags nextStages) {
    const VkShaderStageFlagBits stage = shader.program->stage();
    const bool mayFeedRasterizer = nextStages == 0 || (nextStages & VK_SHADER_STAGE_FRAGMENT_BIT) != 0;
    const auto vertex = stage == VK_SHADER_STAGE_VERTEX_BIT && mayFeedRasterizer ? shader.program : nullptr;
    const auto fragment = stage == VK_SHADER_STAGE_FRAGMENT_BIT ? shader.program : nullptr;
    GraphicsProgram(vertex, fragment, shader.layout)
        .prepareShaders(StateSnapshot::of(likelyState({})), {.isDynamicRendering = VK_TRUE});
}

void createShader(VkDevice device, const VkShaderCreateInfoEXT& info, const VkAllocationCallbacks* allocator,
                  VkShaderEXT& shader) {
    if (!std::has_single_bit<uint32_t>(info.stage) || (info.stage & kSupportedStages) == 0)
        fail(VK_ERROR_UNKNOWN, "shader stage 0x%x is not supported in a shader object", info.stage);
    if (info.codeType == VK_SHADER_CODE_TYPE_BINARY_EXT) {
        const ParsedShaderBinary binary({static_cast<const std::byte*>(info.pCode), info.codeSize}, info.stage);
        create<ShaderObject>(device, allocator, &shader, info, binary.source());
    } else {
        const std::span spirv(static_cast<const uint32_t*>(info.pCode), info.codeSize / sizeof(uint32_t));
        create<ShaderObject>(device, allocator, &shader, info, sourceOf(info, spirv));
    }
}

}  // namespace

ShaderObject::ShaderObject(Device& device, const VkShaderCreateInfoEXT& info, const ShaderSource& source)
    : linker_(device.shaderLinker()),
      shader_{std::make_shared<const ShaderProgram>(source),
              resourceLayout(device, setsOf(info), /*asksForRobustBuffers=*/false)},
      binary_(makeShaderBinary(source, *shader_.program)) {
    if (settings().inspect.isOn()) inspect::Catalog::ofProcess().addShader(*shader_.program, source);
    if (info.stage == VK_SHADER_STAGE_COMPUTE_BIT) {
        computeRoutine_ = std::make_unique<ComputeRoutine>(*shader_.program, shader_.layout);
    } else {
        const jit::RoutineRecorder recorder(/*mayGenerate=*/true);
        generateOwnRoutine(shader_, info.nextStage);
        routines_ = recorder.routines();
    }
}

ShaderObject::~ShaderObject() { linker_.forget(shader_); }

// Stages are compiled alone, so linked shaders are made like any others. The first failure ends the call, and the
// shaders before it stay.
VkResult createShadersEXT(VkDevice device, uint32_t count, const VkShaderCreateInfoEXT* infos,
                          const VkAllocationCallbacks* allocator, VkShaderEXT* shaders) {
    std::fill_n(shaders, count, VK_NULL_HANDLE);
    for (uint32_t i = 0; i < count; ++i) createShader(device, infos[i], allocator, shaders[i]);
    return VK_SUCCESS;
}

void destroyShaderEXT(VkDevice device, VkShaderEXT shader, const VkAllocationCallbacks* allocator) {
    destroy<ShaderObject>(device, shader, allocator);
}

// A part of a binary is of no use, so none is written.
VkResult getShaderBinaryDataEXT(VkDevice /*device*/, VkShaderEXT shader, size_t* sizeBytes, void* data) {
    const std::span<const std::byte> binary = ShaderObject::from(shader)->binary();
    if (data && *sizeBytes < binary.size()) {
        *sizeBytes = 0;
        return VK_INCOMPLETE;
    }
    if (data) std::ranges::copy(binary, static_cast<std::byte*>(data));
    *sizeBytes = binary.size();
    return VK_SUCCESS;
}

}  // namespace frisket::api
