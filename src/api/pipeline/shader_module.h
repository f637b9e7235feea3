// Shader modules, and the programs that the stages of a pipeline make of them.
#pragma once

#include <memory>
#include <mutex>
#include <vector>

#include "api/core/object.h"
#include "shader/program/program.h"

namespace frisket::api {

class ShaderModule : public Object<ShaderModule, VkShaderModule> {
public:
    explicit ShaderModule(const VkShaderModuleCreateInfo& info);

    std::shared_ptr<const ShaderProgram> program(const VkPipelineShaderStageCreateInfo& stage);
    std::span<const uint32_t> spirv() const { return spirv_; }

private:
    std::vector<uint32_t> spirv_;

    // Pipelines that differ only in their state come in runs, and parse the module once.
    std::mutex mutex_;
    Hash128 latestKey_;
    std::shared_ptr<const ShaderProgram> latestProgram_;
};

// The stage names a module, or has the creation info of one chained to it.
std::shared_ptr<const ShaderProgram> programOf(const VkPipelineShaderStageCreateInfo& stage);

}  // namespace frisket::api
