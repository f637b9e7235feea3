// Writes the code of a lowered shader into the current function.
#pragma once

#include <map>
#include <optional>
#include <vector>

#include "shader/codegen/loop_timer.h"
#include "shader/codegen/memory_access.h"
#include "shader/codegen/private_array.h"
#include "shader/codegen/scalar_values.h"
#include "shader/ir/divergence.h"
#include "shader/ir/neighbours.h"
#include "shader/ops/emitter.h"
#include "shader/program/shader_io.h"

namespace frisket {

class Generator {
public:
    // `workgroup` is null for a stage without barriers.
    Generator(const ShaderInvocation& invocation, const Workgroup* workgroup);
    ShaderOutputs run();

private:
    // What a block's predecessors leave for it.
    struct Inbox {
        std::optional<Slot> mask;
        std::vector<Slot> phis;
    };

    // generate_control.cpp
    void emitPrologue();
    void resumePhase();
    void emitBlock(ir::BlockIndex index);
    void emitUniformBranch(ir::BlockIndex index);
    void emitDivergentBranch(ir::BlockIndex index);
    const Inbox& inbox(ir::BlockIndex index);
    void deliver(ir::BlockIndex from, ir::BlockIndex to, jit::Mask mask);

    // generate_nodes.cpp
    void emitNodes(ir::BlockIndex index);
    void setResults(const ir::Node& node, std::span<const jit::Value> results);
    Components computeNode(const ir::Node& node);
    Components emitInstruction(const ir::Node& node);
    Components emitBinding(const ir::Node& node, jit::Value index, jit::Mask mask) const;
    Components emitArrayNode(const ir::Node& node);
    jit::Value inputFor(ir::Scalar result, ir::Scalar input);
    Components inputs(const ir::Node& node, size_t first = 0);
    jit::Type resultType(const ir::Node& node, uint32_t index = 0) const {
        return body_.scalars[node.firstResult + index].type;
    }

    // generate_memory.cpp
    void emitLoads(std::span<const ir::Node* const> nodes, std::span<const uint32_t> offsets);
    void emitStores(std::span<const ir::Node* const> nodes, std::span<const uint32_t> offsets);
    jit::Value emitAtomicNode(const ir::Node& node);
    Components emitMatrixNode(const ir::Node& node);
    MemoryAccess describeAccess(const ir::Node& node, jit::Mask mask);
    jit::Mask conditionOf(const ir::Node& node);
    MemoryAccess describeWrite(const ir::Node& node, jit::Mask condition);
    Components writtenValues(const ir::Node& node);

    // generate_interface.cpp
    Components emitPrologueNode(const ir::Node& node, ir::LanePattern& pattern);
    Components emitIoNode(const ir::Node& node);
    ShaderOutputs collectOutputs(const Components& values) const;
    jit::Mask live() const { return live_ ? jit::Mask(live_->load()) : jit::Mask(true); }

    const ShaderInvocation& invocation_;
    const Module& module_;
    const ir::Body& body_;
    const Workgroup* workgroup_;
    uint32_t lanes_;
    VectorStack stack_;
    LoopTimer timer_;
    std::optional<ir::Divergence> divergence_;  // These three need to know the prologue's values.
    std::optional<ir::Neighbours> neighbours_;
    std::optional<ScalarValues> values_;

    std::vector<jit::Block> entries_;
    std::vector<std::optional<Inbox>> inboxes_;
    std::map<uint32_t, PrivateArray> arrays_;
    std::vector<jit::Variable> outputs_;
    std::optional<jit::Variable> live_;  // The lanes that are no helpers, if there can be helpers.
};

}  // namespace frisket
