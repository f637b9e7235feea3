#include "api/indirect/execution_set.h"

#include <span>

#include "api/core/device_limit.h"
#include "api/entry_points.h"
#include "api/pipeline/pipeline.h"
#include "api/pipeline/shader_object.h"

namespace frisket::api {
namespace {

template <class Entry>
void writeEntry(std::vector<const Entry*>& entries, uint32_t index, const Entry* entry, const char* kind) {
    if (index >= entries.size())
        fail(VK_ERROR_UNKNOWN, "%s %u is written to an execution set with room for %zu", kind, index, entries.size());
    entries[index] = entry;
}

template <class Entry>
const Entry& readEntry(const std::vector<const Entry*>& entries, uint32_t index, const char* kind) {
    if (index >= entries.size() || !entries[index])
        fail(VK_ERROR_DEVICE_LOST, "a generated command binds %s %u, which its execution set lacks", kind, index);
    return *entries[index];
}

}  // namespace

ExecutionSet::ExecutionSet(const VkIndirectExecutionSetCreateInfoEXT& info) {
    if (info.type == VK_INDIRECT_EXECUTION_SET_INFO_TYPE_PIPELINES_EXT) {
        const VkIndirectExecutionSetPipelineInfoEXT& given = *info.info.pPipelineInfo;
        requireWithinLimit(given.maxPipelineCount, kMaxExecutionSetEntries, "maxIndirectPipelineCount");
        pipelines_.resize(given.maxPipelineCount);
        write(0, given.initialPipeline);
    } else {
        const VkIndirectExecutionSetShaderInfoEXT& given = *info.info.pShaderInfo;
        requireWithinLimit(given.maxShaderCount, kMaxExecutionSetEntries, "maxIndirectShaderObjectCount");
        shaders_.resize(given.maxShaderCount);
        for (uint32_t i = 0; i < given.shaderCount; ++i) write(i, given.pInitialShaders[i]);
    }
}

void ExecutionSet::write(uint32_t index, VkPipeline pipeline) {
    writeEntry(pipelines_, index, Pipeline::from(pipeline), "pipeline");
}

void ExecutionSet::write(uint32_t index, VkShaderEXT shader) {
    writeEntry(shaders_, index, ShaderObject::from(shader), "shader");
}

const Pipeline& ExecutionSet::pipeline(uint32_t index) const { return readEntry(pipelines_, index, "pipeline"); }

const ShaderObject& ExecutionSet::shader(uint32_t index) const { return readEntry(shaders_, index, "shader"); }

VkResult createIndirectExecutionSetEXT(VkDevice device, const VkIndirectExecutionSetCreateInfoEXT* info,
                                       const VkAllocationCallbacks* allocator, VkIndirectExecutionSetEXT* set) {
    return create<ExecutionSet>(device, allocator, set, *info);
}

void destroyIndirectExecutionSetEXT(VkDevice device, VkIndirectExecutionSetEXT set,
                                    const VkAllocationCallbacks* allocator) {
    destroy<ExecutionSet>(device, set, allocator);
}

void updateIndirectExecutionSetPipelineEXT(VkDevice /*device*/, VkIndirectExecutionSetEXT set, uint32_t count,
                                           const VkWriteIndirectExecutionSetPipelineEXT* writes) {
    for (const auto& write : std::span(writes, count)) ExecutionSet::from(set)->write(write.index, write.pipeline);
}

void updateIndirectExecutionSetShaderEXT(VkDevice /*device*/, VkIndirectExecutionSetEXT set, uint32_t count,
                                         const VkWriteIndirectExecutionSetShaderEXT* writes) {
    for (const auto& write : std::span(writes, count)) ExecutionSet::from(set)->write(write.index, write.shader);
}

}  // namespace frisket::api
