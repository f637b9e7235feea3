// The Emitter that the code for value and image instructions sees: one node's operands and results.
#pragma once

#include <vector>

#include "jit/ops.h"
#include "shader/emitter.h"
#include "shader/ir.h"
#include "shader/stage.h"

namespace frisket {

class NodeEmitter final : public Emitter {
public:
    // `live` has the lanes that are no helpers.
    NodeEmitter(const ShaderInvocation& invocation, const ir::Node& node, jit::Mask mask, jit::Mask live)
        : invocation_(invocation), node_(node), mask_(mask), live_(live) {}

    // Takes a value for each of the node's inputs, and returns one for each of its results.
    Components emit(const Components& inputs);

    const Components& value(Id id) override { return operands_[find(id)]; }
    const ShaderType& typeOf(Id id) const override { return *node_.operands[find(id)].type; }
    std::optional<uint64_t> constant(Id id, uint32_t component) const override;
    std::optional<uint32_t> decoration(Id id, spv::Decoration decoration) const override;
    bool hasFloatMode(spv::ExecutionMode mode, uint32_t bits) const override;
    void define(const Instruction& instruction, Components components) override;

    uint32_t lanes() const override { return invocation_.mask.lanes(); }
    jit::Value mask() override { return mask_; }
    jit::Value storeMask() override { return mask_ & live_; }
    VkShaderStageFlagBits stage() const override { return invocation_.program.stage(); }
    const ResourceLayout& layout() const override { return invocation_.layout; }

private:
    size_t find(Id id) const;
    Components emitOnce(const Components& inputs);
    Components emitForEachDescriptor(const Components& inputs);
    jit::Type resultType(uint32_t index) const;

    const ShaderInvocation& invocation_;
    const ir::Node& node_;
    jit::Mask mask_;
    jit::Mask live_;
    std::vector<Components> operands_;
    Components results_;
};

// `value` as `type`, which it may differ from in kind but not in width. Throws otherwise.
jit::Value reinterpretAs(jit::Value value, jit::Type type);

}  // namespace frisket
