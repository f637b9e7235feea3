// Lowering: calls, branches and barriers.
#include <algorithm>

#include "base/error.h"
#include "shader/lower/lowering.h"

namespace frisket::ir {
namespace {

// The storage that other threads can see.
constexpr uint32_t kDeviceSemantics =
    uint32_t{spv::MemorySemanticsUniformMemoryMask} | spv::MemorySemanticsImageMemoryMask;

Id incomingValue(const Instruction& phi, Id from) {
    for (size_t i = 0; i < phi.operands.size(); i += 2) {
        if (phi.operand(i + 1) == from) return phi.operand(i);
    }
    rejectShader(formatText("phi %%%u has no value for block %%%u", phi.result, from));
}

}  // namespace

Lowering::Lowering(const Module& module, Families families, Body& body)
    : module_(module),
      families_(families),
      builder_(body),
      uses_(module, families),
      countedLoops_(module, uses_),
      definitions_(module.idBound) {}

void Lowering::run() {
    builder_.body().hasUntypedPointers = module_.hasUntypedPointers;
    if ((module_.stage & kMeshStages) != 0) declareMeshVariables();
    // Outputs come first, so that an output's cell is its index. Other variables wait for their first use.
    for (const Id id : module_.interface) {
        const auto found = module_.variables.find(id);
        if (found == module_.variables.end()) rejectShader(formatText("%%%u in the interface is no variable", id));
        if (found->second.type->storageClass == spv::StorageClassOutput && definitions_[id].type == nullptr) {
            definePointer(found->second, outputPointer(found->second));
        }
    }
    for (const auto& [id, variable] : module_.variables) {
        if (variable.type->storageClass == spv::StorageClassPrivate) declareVariable(variable);
    }
    if (module_.stage & kRayStages) declareRayVariables();
    const SpirvFunction& entryPoint = module_.function(module_.entryPoint);
    if (!entryPoint.parameters.empty()) rejectShader("the entry point has parameters");

    Definition result;
    if (inlineFunction(entryPoint, result)) {
        if (module_.stage == VK_SHADER_STAGE_TESSELLATION_CONTROL_BIT) collectPatchOutputs();
        if (module_.stage != VK_SHADER_STAGE_GEOMETRY_BIT) addOutputNode(Op::Output, 0);
        builder_.jump(end_);
    }
    // A shader that never ends still needs its last block.
    if (!builder_.enter(end_, 0)) builder_.body().blocks.emplace_back();
    builder_.finish();
    dropUnwrittenOutputs();
    if (module_.stage == VK_SHADER_STAGE_MESH_BIT_EXT) dropUnwrittenMeshBuiltIns();
}

// The return value, the variables and the phis live in cells (mutable scalars), which are freed when the inlined call
// ends.
bool Lowering::inlineFunction(const SpirvFunction& function, Definition& result) {
    if (std::ranges::find(callStack_, &function) != callStack_.end()) rejectShader("a function calls itself");
    if (callStack_.size() == kMaxCallDepth) rejectShader("calls nest too deeply");
    callStack_.push_back(&function);

    Call call{.function = function};
    const auto cellsBeforeCall = static_cast<uint32_t>(builder_.cellCount());
    declareResult(call);
    const size_t cellsAfterReturn = builder_.cellCount();
    builder_.spend(function.variables.size() + function.blocks.size());
    for (const Instruction& variable : function.variables) declareVariable(variable);
    for (const SpirvBlock& block : function.blocks) {
        call.targets[block.label] = {&block, static_cast<uint32_t>(builder_.cellCount()), {}};
        for (const Instruction& phi : block.phis) builder_.addCells(zeros(*phi.type));
    }
    const size_t cellCount = builder_.cellCount();

    builder_.jump(call.targets[function.blocks[0].label].label);
    for (size_t index = 0; index < function.blocks.size(); index = nextBlock(call, index)) {
        const SpirvBlock& block = function.blocks[index];
        Target& target = call.targets[block.label];
        if (!builder_.enter(target.label, cellCount)) continue;
        if (block.continueTarget != 0) enterLoop(call, index);
        uint32_t cell = target.firstPhiCell;
        for (const Instruction& phi : block.phis) {
            define(phi, readCells(cell, *phi.type));
            cell += phi.type->componentCount;
        }
        if (lowerInstructions(block)) lowerTerminator(call, block);
    }

    callStack_.pop_back();
    // The variables' cells are about to go: nothing may reach them through a stale pointer.
    for (const Instruction& variable : function.variables) definitions_[variable.result] = {};
    if (!builder_.enter(call.returned, cellsAfterReturn)) return false;
    takeResult(call, result);
    builder_.removeCellsFrom(cellsBeforeCall);
    return true;
}

void Lowering::enterLoop(Call& call, size_t header) {
    Target& target = call.targets.at(call.function.blocks[header].label);
    if (unrolledLoops_.empty() || unrolledLoops_.back().header != header) {
        const std::optional<CountedLoop> loop = countedLoops_.choose(call.function, header, !unrolledLoops_.empty());
        if (!loop || !startsAsCounted(*loop, target))
            return builder_.beginLoop(target.label, cellsChangedInLoop(call, target));
        unrolledLoops_.push_back({header, header + loop->blockCount - 1, loop->rounds});
    }
    // The back edge leads on to the next copy.
    target.label = {};
}

bool Lowering::startsAsCounted(const CountedLoop& loop, const Target& header) {
    uint32_t cell = header.firstPhiCell;
    for (const Instruction& phi : header.block->phis) {
        if (phi.result == loop.counter) return builder_.known(builder_.cell(cell)) == loop.first;
        cell += phi.type->componentCount;
    }
    const Pointer variable = pointer(loop.counter);
    return variable.home == Home::Cells && builder_.known(builder_.cell(variable.first)) == loop.first;
}

// The index of the block to lower after this one. At the latch of an unrolled loop that is the header again, until the
// loop's test, which folds to a constant in each round, no longer leads to the back edge.
size_t Lowering::nextBlock(Call& call, size_t index) {
    if (unrolledLoops_.empty() || unrolledLoops_.back().latch != index) return index + 1;
    UnrolledLoop& loop = unrolledLoops_.back();
    const auto labelOf = [&](size_t block) -> Label& {
        return call.targets.at(call.function.blocks[block].label).label;
    };
    if (labelOf(loop.header).edges.empty()) {
        labelOf(loop.header).isEntered = true;
        unrolledLoops_.pop_back();
        return index + 1;
    }
    if (loop.roundsLeft-- == 0) rejectShader("a branch enters a loop past its header");
    for (size_t block = loop.header + 1; block <= loop.latch; ++block) labelOf(block) = {};
    return loop.header;
}

void Lowering::declareResult(Call& call) {
    call.result = std::make_unique<const Pointer>(addVariable(*call.function.returnType, /*isIndexed=*/false));
}

void Lowering::takeResult(const Call& call, Definition& result) {
    result = call.result->home == Home::Array ? loadTemporary(*call.result) : loadValue(*call.result);
}

// Only these cells get a phi in the header. One for every cell in every loop would make the time to compile quadratic.
std::vector<uint32_t> Lowering::cellsChangedInLoop(const Call& call, const Target& header) {
    std::vector<uint32_t> cells;
    uint32_t cell = header.firstPhiCell;
    for (const Instruction& phi : header.block->phis) {
        for (uint32_t i = 0; i < phi.type->componentCount; ++i) cells.push_back(cell++);
    }
    const SpirvBlock* merge = call.targets.at(header.block->merge).block;
    if (merge <= header.block)
        rejectShader(formatText("loop %%%u does not come before its merge block", header.block->label));
    for (const Id id : uses_.writtenIn({header.block, merge})) {
        const Pointer* pointer = id < definitions_.size() ? definitions_[id].pointer.get() : nullptr;
        if (pointer == nullptr) continue;
        if (pointer->stateCell != kNone) cells.push_back(pointer->stateCell);
        for (uint32_t i = 0; i < pointer->cellCount; ++i) cells.push_back(pointer->first + i);
    }
    // Drop the cells that were freed: a pointer parameter of an earlier inlined call may still refer to them.
    std::erase_if(cells, [&](uint32_t index) { return index >= builder_.cellCount(); });
    return cells;
}

bool Lowering::lowerCall(const Instruction& instruction) {
    const SpirvFunction& callee = module_.function(instruction.operand(0));
    for (size_t i = 0; i < callee.parameters.size(); ++i) {
        alias(callee.parameters[i].result, instruction.operand(i + 1));
    }
    Definition result;
    if (!inlineFunction(callee, result)) return false;
    defineValue(instruction, std::move(result));
    return true;
}

bool Lowering::lowerInstructions(const SpirvBlock& block) {
    builder_.spend(block.instructions.size());
    for (const Instruction& instruction : block.instructions) {
        if (instruction.opcode != spv::OpFunctionCall) {
            lowerInstruction(instruction);
        } else if (!lowerCall(instruction)) {
            return false;
        }
    }
    return true;
}

void Lowering::lowerTerminator(Call& call, const SpirvBlock& block) {
    switch (block.terminator.opcode) {
        case spv::OpReturnValue:
            storeValue(*call.result, definition(block.terminator.operand(0)));
            return builder_.jump(call.returned);
        case spv::OpReturn:
        case spv::OpUnreachable: return builder_.jump(call.returned);
        case spv::OpKill:
        case spv::OpTerminateInvocation: builder_.add({.op = Op::Discard}); return builder_.jump(end_);
        case spv::OpIgnoreIntersectionKHR:
        case spv::OpTerminateRayKHR:
            builder_.add({.op = Op::RayCall, .instruction = &block.terminator});
            return builder_.jump(end_);
        case spv::OpEmitMeshTasksEXT: storeMeshCounts(block.terminator); return builder_.jump(end_);
        default: return lowerBranch(call, block);
    }
}

// OpBranch, OpBranchConditional and OpSwitch.
void Lowering::lowerBranch(Call& call, const SpirvBlock& block) {
    std::vector<Id> targets = block.targets;
    std::vector<uint64_t> caseValues = block.caseValues;
    const Scalar selector = block.terminator.opcode == spv::OpBranch ? kNone : scalarOperand(block.terminator, 0);
    if (block.terminator.opcode == spv::OpBranchConditional) {
        if (!builder_.type(selector).isBool()) rejectShader(formatText("block %%%u branches on no bool", block.label));
        caseValues = {0};
    } else if (selector != kNone && !builder_.type(selector).isInteger()) {
        rejectShader(formatText("block %%%u switches on no integer", block.label));
    }

    std::vector<Id> successors{targets[0]};
    std::vector<Case> cases;
    const std::optional<uint64_t> known = selector != kNone ? builder_.known(selector) : std::nullopt;
    for (size_t i = 0; i < caseValues.size(); ++i) {
        const Id target = targets[i + 1];
        if (known == caseValues[i]) successors[0] = target;
        if (known || target == targets[0]) continue;
        if (std::ranges::find(cases, caseValues[i], &Case::value) != cases.end())
            rejectShader("a switch repeats a case");
        const auto successor = static_cast<uint32_t>(std::ranges::find(successors, target) - successors.begin());
        if (successor == successors.size()) successors.push_back(target);
        cases.push_back({caseValues[i], successor});
    }
    builder_.endBlock(successors.size() > 1 ? selector : kNone, std::move(cases));
    for (const Id successor : successors) followEdge(call, block.label, successor);
}

void Lowering::followEdge(Call& call, Id from, Id to) {
    Target& target = call.targets.at(to);
    uint32_t cell = target.firstPhiCell;
    for (const Instruction& phi : target.block->phis) {
        setCells(cell, *phi.type, value(incomingValue(phi, from)));
        cell += phi.type->componentCount;
    }
    builder_.addEdge(target.label);
}

// A workgroup runs on one thread, so only memory that other workgroups see needs a fence.
void Lowering::lowerBarrier(const Instruction& instruction) {
    const bool isControl = instruction.opcode == spv::OpControlBarrier;
    const auto constant = [&](size_t index) { return builder_.known(scalarOperand(instruction, index)); };
    const std::optional<uint64_t> scope = constant(isControl ? 1 : 0);
    const bool staysInWorkgroup =
        scope == spv::ScopeWorkgroup || scope == spv::ScopeSubgroup || scope == spv::ScopeInvocation;
    if (!staysInWorkgroup && (constant(isControl ? 2 : 1).value_or(kDeviceSemantics) & kDeviceSemantics) != 0) {
        builder_.add({.op = Op::Fence});
    }
    const bool hasWorkgroups = (module_.stage & (kWorkgroupStages | VK_SHADER_STAGE_TESSELLATION_CONTROL_BIT)) != 0;
    if (!isControl) return;
    if (constant(0) != spv::ScopeSubgroup && hasWorkgroups) return builder_.addBarrier();
    // The lanes of a subgroup run in step. Its barrier only ends the block, so that no accesses are grouped across it.
    builder_.fallThrough();
}

void Lowering::setCells(uint32_t first, const ShaderType& type, const Scalars& values) {
    if (values.size() != type.componentCount) rejectShader(formatText("a value does not have type %%%u", type.id));
    for (uint32_t i = 0; i < values.size(); ++i) builder_.setCell(first + i, values[i]);
}

Scalars Lowering::readCells(uint32_t first, const ShaderType& type) const {
    Scalars values(type.componentCount);
    for (uint32_t i = 0; i < values.size(); ++i) values[i] = builder_.cell(first + i);
    return values;
}

}  // namespace frisket::ir
