#include "shader/lower/counted_loops.h"

#include <algorithm>

#include "shader/spirv/constants.h"
#include "shader/spirv/opcodes.h"

namespace frisket {
namespace {

constexpr uint32_t kMaxRounds = 64;
constexpr uint32_t kMaxDepth = 6;
constexpr uint32_t kMaxLoopWeight = 3000;
constexpr uint32_t kMaxShaderWeight = 4 * kMaxLoopWeight;

bool pointsToPrivate(const Instruction& chain) {
    return chain.type->storageClass == spv::StorageClassFunction ||
           chain.type->storageClass == spv::StorageClassPrivate;
}

bool pointsToNumber(const Instruction& chain) {
    return chain.type->element != nullptr && chain.type->element->isScalar();
}

// Variables and composites leave no code, and most arithmetic on a counter is folded.
uint32_t weightOf(const Instruction& instruction) {
    constexpr uint32_t kComponentWeight = 4, kMemoryWeight = 16, kLibraryFactor = 2;
    const spv::Op opcode = instruction.opcode;
    const bool isAtomic = opcode >= spv::OpAtomicLoad && opcode <= spv::OpAtomicXor;
    if (opcode == spv::OpFunctionCall || opcode == spv::OpControlBarrier || isImageOpcode(opcode) || isAtomic)
        return kMaxLoopWeight;
    if (instruction.type == nullptr) return 1;
    if (isAccessChain(opcode)) return pointsToPrivate(instruction) ? 1 : kMemoryWeight;
    const uint32_t components = std::min(instruction.type->componentCount, kMaxLoopWeight);
    if (opcode == spv::OpLoad || (opcode >= spv::OpVectorShuffle && opcode <= spv::OpCopyObject))
        return 1 + components / 4;
    if (isIntegerOperation(opcode) && components == 1) return 1;
    return components * kComponentWeight * (isComponentwise(opcode) ? 1 : kLibraryFactor);
}

const Instruction* findResult(const std::vector<Instruction>& instructions, Id id) {
    const auto found = std::ranges::find(instructions, id, &Instruction::result);
    return found != instructions.end() ? &*found : nullptr;
}

std::optional<uint64_t> findInteger(const Module& module, Id id) {
    const auto found = module.constants.find(id);
    const bool isInteger = found != module.constants.end() && found->second.type->kind == ShaderType::Kind::Int &&
                           found->second.type->bits == 32;
    return isInteger ? std::optional(found->second.bits[0]) : std::nullopt;
}

// `counter OP constant`.
struct CounterOperation {
    spv::Op opcode;
    Id counter;
    uint64_t constant;

    std::optional<uint64_t> apply(uint64_t value) const { return foldIntegers(opcode, value, constant, 32); }
};

std::optional<CounterOperation> findOperation(const Module& module, const SpirvBlock& block, Id result) {
    const Instruction* operation = findResult(block.instructions, result);
    if (operation == nullptr || !isIntegerOperation(operation->opcode)) return std::nullopt;
    const std::optional<uint64_t> constant = findInteger(module, operation->operand(1));
    if (!constant) return std::nullopt;
    Id counter = operation->operand(0);
    for (const spv::Op transparent : {spv::OpBitcast, spv::OpLoad}) {
        const Instruction* source = findResult(block.instructions, counter);
        if (source != nullptr && source->opcode == transparent) counter = source->operand(0);
    }
    return CounterOperation{operation->opcode, counter, *constant};
}

// The values that the counter gets before the loop and in its last block.
struct Assignments {
    Id first = 0;
    Id next = 0;
};

Assignments assignmentsOfPhi(const Instruction& phi, const SpirvBlock& latch) {
    if (phi.operands.size() != 4) return {};
    return phi.operands[3] == latch.label ? Assignments{phi.operands[0], phi.operands[2]}
                                          : Assignments{phi.operands[2], phi.operands[0]};
}

Assignments assignmentsOfVariable(Id variable, const SpirvBlock& before, std::span<const SpirvBlock> loop,
                                  VariableUses& uses) {
    const auto isStore = [&](const Instruction& instruction) {
        return instruction.opcode == spv::OpStore && instruction.operand(0) == variable;
    };
    const auto initial = std::find_if(before.instructions.rbegin(), before.instructions.rend(), isStore);
    SpirvBlock latch = loop.back();
    if (initial == before.instructions.rend() || latch.instructions.empty() || !isStore(latch.instructions.back()))
        return {};
    const Assignments assignments{initial->operand(1), latch.instructions.back().operand(1)};
    latch.instructions.pop_back();
    const bool hasOtherWrites = std::ranges::binary_search(uses.writtenIn(loop.first(loop.size() - 1)), variable) ||
                                std::ranges::binary_search(uses.writtenIn({&latch, 1}), variable);
    return hasOtherWrites ? Assignments() : assignments;
}

}  // namespace

CountedLoops::CountedLoops(const Module& module, VariableUses& uses) : module_(module), uses_(uses) {
    for (const auto& [id, function] : module.functions) {
        for (const Instruction& variable : function.variables) {
            const ShaderType* pointee = variable.type->element;
            if (pointee != nullptr && pointee->kind == ShaderType::Kind::Int) localVariables_.insert(variable.result);
        }
    }
}

std::optional<CountedLoop> CountedLoops::choose(const SpirvFunction& function, size_t header, bool isInsideUnrolled) {
    const std::optional<CountedLoop>& loop = find(function, header, 0);
    if (!loop || isInsideUnrolled) return loop;
    if (!loop->gains || spentWeight_ + loop->weight > kMaxShaderWeight) return std::nullopt;
    spentWeight_ += loop->weight;
    return loop;
}

const std::optional<CountedLoop>& CountedLoops::find(const SpirvFunction& function, size_t header, uint32_t depth) {
    if (const auto found = loops_.find(&function.blocks[header]); found != loops_.end()) return found->second;
    CountedLoop loop{};
    const bool isCounted = depth < kMaxDepth && weigh(function, header, depth, loop) && count(function, header, loop);
    loop.weight *= loop.rounds;
    std::optional<CountedLoop>& result = loops_[&function.blocks[header]];
    if (!isCounted || loop.weight > kMaxLoopWeight) return result;
    loop.gains = gainsByUnrolling(std::span(function.blocks).subspan(header, loop.blockCount), loop.counter);
    return result = loop;
}

// Whether the counter indexes a private array, or takes a compute shader through neighbouring numbers. Other stages
// mostly read those at uniform addresses.
bool CountedLoops::gainsByUnrolling(std::span<const SpirvBlock> blocks, Id counter) const {
    const auto selects = [](const SpirvBlock& block) { return block.merge != 0 && block.continueTarget == 0; };
    const bool groupsAccesses = module_.stage == VK_SHADER_STAGE_COMPUTE_BIT && std::ranges::none_of(blocks, selects);
    // What is computed from the counter, and whether that is the counter plus something.
    std::unordered_map<Id, bool> isSumByValue{{counter, true}};
    for (const SpirvBlock& block : blocks) {
        for (const Instruction& instruction : block.instructions) {
            const spv::Op opcode = instruction.opcode;
            const bool adds = opcode == spv::OpLoad || opcode == spv::OpBitcast || opcode == spv::OpIAdd;
            const bool indexes = isAccessChain(opcode);
            if (opcode == spv::OpStore && isSumByValue.contains(instruction.operand(1)))
                isSumByValue.emplace(instruction.operand(0), isSumByValue[instruction.operand(1)]);
            if (!adds && !indexes && !isIntegerOperation(opcode)) continue;
            for (const Id& operand : instruction.operands) {
                const auto source = isSumByValue.find(operand);
                if (source == isSumByValue.end()) continue;
                const bool isSum = source->second;
                if (!indexes) {
                    isSumByValue[instruction.result] |= adds && isSum;
                } else if (pointsToPrivate(instruction) ||
                           (groupsAccesses && isSum && &operand == &instruction.operands.back() &&
                            pointsToNumber(instruction))) {
                    return true;
                }
            }
        }
    }
    return false;
}

// Of one round. False if it is too heavy, or holds a loop that is not counted.
bool CountedLoops::weigh(const SpirvFunction& function, size_t header, uint32_t depth, CountedLoop& loop) {
    const std::vector<SpirvBlock>& blocks = function.blocks;
    for (size_t index = header; index < blocks.size();) {
        const SpirvBlock& block = blocks[index];
        if (block.label == blocks[header].merge) {
            loop.blockCount = index - header;
            return loop.blockCount > 1;
        }
        if (index != header && block.continueTarget != 0) {
            const std::optional<CountedLoop>& inner = find(function, index, depth + 1);
            if (!inner) return false;
            loop.weight += inner->weight;
            index += inner->blockCount;
            continue;
        }
        constexpr uint32_t kBranchWeight = 32;
        loop.weight += block.merge != 0 && index != header ? kBranchWeight : 1;
        for (const Instruction& instruction : block.instructions) {
            loop.weight += weightOf(instruction);
            if (loop.weight > kMaxLoopWeight) return false;
        }
        if (loop.weight > kMaxLoopWeight) return false;
        ++index;
    }
    return false;
}

bool CountedLoops::count(const SpirvFunction& function, size_t header, CountedLoop& loop) {
    const std::span<const SpirvBlock> blocks = std::span(function.blocks).subspan(header, loop.blockCount);
    const SpirvBlock& latch = blocks.back();
    const bool testsInHeader = blocks[0].terminator.opcode != spv::OpBranch;
    const SpirvBlock& test = blocks[testsInHeader ? 0 : 1];
    const auto leaves = [&](const SpirvBlock& block) {
        return std::ranges::count(block.targets, blocks[0].merge) != 0;
    };
    if (header == 0 || test.terminator.opcode != spv::OpBranchConditional || leaves(latch) ||
        test.targets[0] == blocks[0].merge || !leaves(test) || std::ranges::count_if(blocks, leaves) != 1 ||
        latch.targets != std::vector{blocks[0].label}) {
        return false;
    }
    const std::optional<CounterOperation> condition = findOperation(module_, test, test.terminator.operand(0));
    if (!condition) return false;
    loop.counter = condition->counter;
    Assignments assignments;
    if (const Instruction* phi = findResult(blocks[0].phis, loop.counter)) {
        assignments = assignmentsOfPhi(*phi, latch);
    } else if (localVariables_.contains(loop.counter)) {
        assignments = assignmentsOfVariable(loop.counter, function.blocks[header - 1], blocks, uses_);
    }
    std::optional<uint64_t> value = findInteger(module_, assignments.first);
    const std::optional<CounterOperation> step = value ? findOperation(module_, latch, assignments.next) : std::nullopt;
    if (!step || step->counter != loop.counter) return false;
    for (loop.first = *value; value && loop.rounds <= kMaxRounds; ++loop.rounds, value = step->apply(*value)) {
        if (condition->apply(*value) == 0) return true;
    }
    return false;
}

}  // namespace frisket
