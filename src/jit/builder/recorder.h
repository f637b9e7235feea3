// Collects the instructions of a routine while its generator runs. Private to jit/.
#pragma once

#include <optional>
#include <span>
#include <string_view>
#include <unordered_map>
#include <vector>

#include "base/function_ref.h"
#include "base/hash.h"
#include "jit/builder/draft.h"

namespace frisket::jit {

// It leaves out what costs nothing to notice: an instruction whose operands are constants, one that its block has
// already, and the reading of a variable that its block has just written. The quick tier has no other optimiser.
class Recorder {
public:
    // Runs the generator with a new recorder as the thread's current one, and gives the checked result.
    static Code record(FunctionRef<void()> generator);
    static Recorder& current();

    // Appends to the current block, ahead of its branch if it has one already.
    ValueId append(const Instruction& instruction);
    // For what is valid in every block: constants, arguments and addresses.
    ValueId appendToFirstBlock(const Instruction& instruction) { return place(instruction, 0); }
    void endBlock(const Instruction& instruction, std::vector<BlockId> successors);

    BlockId newBlock();
    BlockId currentBlock() const { return currentBlock_; }
    BlockId blockOf(ValueId value) const { return draft_.blockOf[value]; }
    void beginBlock(BlockId block);

    // `lanes` has one number for all lanes, or one for each.
    ValueId constant(Type type, std::span<const uint64_t> lanes);
    // These two give a place in Code::numbers and in Code::tables. Equal contents get the same.
    uint64_t addNumbers(std::span<const uint64_t> numbers);
    uint64_t addTable(std::string_view bytes);

    uint32_t newVariable(Type type);
    ValueId readVariable(uint32_t variable);
    void writeVariable(uint32_t variable, ValueId value);

    Code& code() { return draft_.code; }
    const Instruction& operator[](ValueId id) const { return draft_.code.instructions[id]; }

    const class Function* function = nullptr;             // while it lives
    std::unordered_map<size_t, ValueId> scratchMemories;  // by size

private:
    struct LatestAccess {
        BlockId block;
        ValueId value;
    };

    ValueId place(const Instruction& instruction, BlockId block);
    ValueId& findEqual(const Instruction& instruction, BlockId block);
    void growTable();

    Draft draft_;
    BlockId currentBlock_ = 0;
    uint32_t begunBlocks_ = 0;
    std::vector<LatestAccess> latestAccesses_;  // for each variable
    // A hash table, with open addressing, of the instructions that have no effect.
    std::vector<ValueId> table_;
    size_t tableEntries_ = 0;
    std::unordered_map<Hash128, uint64_t> numberLists_;
    std::unordered_map<Hash128, uint64_t> tables_;
};

}  // namespace frisket::jit
