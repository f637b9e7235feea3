#include "shader/lower/variable_uses.h"

#include <algorithm>
#include <numeric>

#include "base/error.h"
#include "shader/spirv/opcodes.h"

namespace frisket {

VariableUses::VariableUses(const Module& module, Families families)
    : module_(module), families_(families), parents_(module.idBound), summaries_(module.idBound) {
    std::iota(parents_.begin(), parents_.end(), 0);
    for (const auto pass : {&VariableUses::joinPointers, &VariableUses::summarize}) {
        for (const auto& [id, function] : module.functions) {
            for (const SpirvBlock& block : function.blocks) {
                for (const Instruction& instruction : block.phis) (this->*pass)(instruction);
                for (const Instruction& instruction : block.instructions) (this->*pass)(instruction);
                (this->*pass)(block.terminator);
            }
        }
    }
}

// The pointer that an instruction writes through, or 0.
Id VariableUses::writtenPointer(const Instruction& instruction) const {
    if (instruction.opcode == spv::OpStore || instruction.opcode == spv::OpCopyMemory) return instruction.operand(0);
    for (const Family* family : families_) {
        if (const Id pointer = family->writtenPointer ? family->writtenPointer(instruction) : 0) return pointer;
    }
    return 0;
}

Id VariableUses::find(Id pointer) {
    if (pointer >= parents_.size()) rejectShader(formatText("ID %u is outside the module's bound", pointer));
    while (parents_[pointer] != pointer) pointer = parents_[pointer] = parents_[parents_[pointer]];
    return pointer;
}

Id VariableUses::origin(Id pointer) const {
    const auto found = origins_.find(pointer);
    return found != origins_.end() ? found->second : pointer;
}

void VariableUses::joinPointers(const Instruction& instruction) {
    const auto join = [&](const Instruction& derived, Id source) {
        if (derived.type->kind == ShaderType::Kind::Pointer) parents_[find(derived.result)] = find(source);
    };
    if (isAccessChain(instruction.opcode) || instruction.opcode == spv::OpCopyObject) {
        join(instruction, instruction.operand(0));
        origins_.emplace(instruction.result, origin(instruction.operand(0)));
    } else if (instruction.opcode == spv::OpFunctionCall) {
        const std::vector<Instruction>& parameters = module_.function(instruction.operand(0)).parameters;
        for (size_t i = 0; i < parameters.size(); ++i) join(parameters[i], instruction.operand(i + 1));
    }
}

void VariableUses::summarize(const Instruction& instruction) {
    if (instruction.opcode == spv::OpStore) noteValue(instruction.operand(1));
    if (instruction.opcode == spv::OpSelect || instruction.opcode == spv::OpPhi ||
        instruction.opcode == spv::OpReturnValue) {
        for (const Id id : instruction.operands) noteValue(id);
    }
    if (isAccessChain(instruction.opcode)) {
        summaries_[find(instruction.result)].isIndexedDynamically |=
            !std::all_of(instruction.operands.begin() + 1, instruction.operands.end(),
                         [&](Id index) { return module_.constants.contains(index); });
    } else if (const Id pointer = writtenPointer(instruction)) {
        ++summaries_[find(pointer)].writeCount;
        if (instruction.opcode == spv::OpStore) noteConstantStore(instruction);
    }
}

void VariableUses::noteConstantStore(const Instruction& store) {
    const auto value = module_.constants.find(store.operand(1));
    if (value == module_.constants.end()) return;
    ConstantStores& stores =
        constantStores_.try_emplace(store.operand(0), ConstantStores{&value->second}).first->second;
    if (stores.constant == &value->second) ++stores.count;
}

std::vector<Id> VariableUses::writtenIn(std::span<const SpirvBlock> blocks, size_t callDepth) {
    std::vector<Id> written;
    for (const SpirvBlock& block : blocks) {
        for (const Instruction& instruction : block.instructions) {
            if (const Id pointer = writtenPointer(instruction)) written.push_back(origin(pointer));
            if (instruction.opcode != spv::OpFunctionCall) continue;
            const SpirvFunction& callee = module_.function(instruction.operand(0));
            for (const Id id : writtenBy(callee, callDepth + 1)) {
                const auto parameter = std::ranges::find(callee.parameters, id, &Instruction::result);
                if (parameter != callee.parameters.end()) {
                    written.push_back(origin(instruction.operand(parameter - callee.parameters.begin() + 1)));
                } else if (module_.variables.contains(id)) {
                    written.push_back(id);
                }
            }
        }
    }
    std::ranges::sort(written);
    written.erase(std::unique(written.begin(), written.end()), written.end());
    return written;
}

const std::vector<Id>& VariableUses::writtenBy(const SpirvFunction& function, size_t callDepth) {
    if (const auto found = writtenBy_.find(&function); found != writtenBy_.end()) return found->second;
    if (callDepth == kMaxCallDepth) rejectShader("a function calls itself, or calls nest too deeply");
    return writtenBy_[&function] = writtenIn(function.blocks, callDepth);
}

const Constant* VariableUses::constantValue(const Instruction& variable) {
    const auto found = constantStores_.find(variable.result);
    const ConstantStores stores = found != constantStores_.end() ? found->second : ConstantStores{};
    if (stores.count != summaries_[find(variable.result)].writeCount) return nullptr;
    const Constant* constant = stores.constant;
    if (variable.operands.size() > 1) {
        const auto initializer = module_.constants.find(variable.operand(1));
        if (initializer == module_.constants.end()) return nullptr;
        if (constant != nullptr && constant->bits != initializer->second.bits) return nullptr;
        constant = &initializer->second;
    }
    return constant != nullptr && constant->type == variable.type->element ? constant : nullptr;
}

}  // namespace frisket
