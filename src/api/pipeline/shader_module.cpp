#include "api/pipeline/shader_module.h"

#include "api/core/structures.h"
#include "api/entry_points.h"
#include "api/pipeline/stage_source.h"
#include "base/error.h"
#include "base/settings.h"
#include "inspect/catalog.h"
#include "shader/spirv/specialization.h"

namespace frisket::api {
namespace {

Hash128 keyOf(const ShaderSource& source) {
    const Hash128 constants = hashOf(specializationOf(source.spirv, source.specialization));
    Hasher hasher;
    hasher.add(source.stage).add(source.entryPoint).add(constants).add(source.requiredSubgroupSize);
    return hasher.add(source.mappings).finish();
}

}  // namespace

ShaderModule::ShaderModule(const VkShaderModuleCreateInfo& info)
    : spirv_(info.pCode, info.pCode + info.codeSize / sizeof(uint32_t)) {}

std::shared_ptr<const ShaderProgram> ShaderModule::program(const VkPipelineShaderStageCreateInfo& stage) {
    const ShaderSource source = sourceOf(stage, spirv_);
    const Hash128 key = keyOf(source);
    std::unique_lock lock(mutex_);
    if (latestProgram_ && latestKey_ == key) return latestProgram_;
    lock.unlock();
    auto program = std::make_shared<const ShaderProgram>(source);
    if (settings().inspect.isOn()) inspect::Catalog::ofProcess().addShader(*program, source);
    lock.lock();
    latestKey_ = key;
    latestProgram_ = program;
    return program;
}

std::shared_ptr<const ShaderProgram> programOf(const VkPipelineShaderStageCreateInfo& stage) {
    if (ShaderModule* module = ShaderModule::from(stage.module)) return module->program(stage);
    const auto* chained = findInChain<VkShaderModuleCreateInfo>(stage);
    if (!chained) fail(VK_ERROR_UNKNOWN, "a pipeline's stage has no shader module");
    return ShaderModule(*chained).program(stage);
}

VkResult createShaderModule(VkDevice device, const VkShaderModuleCreateInfo* info,
                            const VkAllocationCallbacks* allocator, VkShaderModule* module) {
    return create<ShaderModule>(device, allocator, module, *info);
}

void destroyShaderModule(VkDevice device, VkShaderModule module, const VkAllocationCallbacks* allocator) {
    destroy<ShaderModule>(device, module, allocator);
}

}  // namespace frisket::api
