// An indirect execution set: a table of pipelines or of shader objects, which generated commands bind by their index.
#pragma once

#include <vector>

#include "api/core/object.h"

namespace frisket::api {

class Pipeline;
class ShaderObject;

constexpr uint32_t kMaxExecutionSetEntries = 1U << 20;

// The program may write some entries while the queue reads others, so the table never moves.
class ExecutionSet : public Object<ExecutionSet, VkIndirectExecutionSetEXT> {
public:
    explicit ExecutionSet(const VkIndirectExecutionSetCreateInfoEXT& info);

    void write(uint32_t index, VkPipeline pipeline);
    void write(uint32_t index, VkShaderEXT shader);

    // The index comes from the device's memory. One that has no such entry loses the device.
    const Pipeline& pipeline(uint32_t index) const;
    const ShaderObject& shader(uint32_t index) const;

private:
    // One of the two is empty.
    std::vector<const Pipeline*> pipelines_;
    std::vector<const ShaderObject*> shaders_;
};

}  // namespace frisket::api
