#include "api/shader_module.h"

#include "api/entry_points.h"
#include "api/structures.h"
#include "base/error.h"

namespace frisket::api {
namespace {

Hash128 keyOf(const VkPipelineShaderStageCreateInfo& stage) {
    Hasher hasher;
    hasher.add(stage.stage).add(std::string_view(stage.pName));
    if (const VkSpecializationInfo* specialization = stage.pSpecializationInfo) {
        hasher.add(std::span(specialization->pMapEntries, specialization->mapEntryCount));
        hasher.add(std::span(static_cast<const std::byte*>(specialization->pData), specialization->dataSize));
    }
    return hasher.finish();
}

}  // namespace

ShaderModule::ShaderModule(const VkShaderModuleCreateInfo& info)
    : spirv_(info.pCode, info.pCode + info.codeSize / sizeof(uint32_t)) {}

std::shared_ptr<const ShaderProgram> ShaderModule::program(const VkPipelineShaderStageCreateInfo& stage) {
    const Hash128 key = keyOf(stage);
    std::unique_lock lock(mutex_);
    if (latestProgram_ && latestKey_ == key) return latestProgram_;
    lock.unlock();
    auto program = std::make_shared<const ShaderProgram>(
        ShaderSource{stage.stage, spirv_, stage.pName, stage.pSpecializationInfo});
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
