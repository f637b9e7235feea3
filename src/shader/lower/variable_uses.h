// How each private variable is used, as far as that decides where it can live.
#pragma once

#include <span>
#include <unordered_map>
#include <vector>

#include "shader/lower/family.h"
#include "shader/spirv/module.h"

namespace frisket {

inline constexpr size_t kMaxCallDepth = 256;

// All pointers that may lead into one variable, through access chains and calls, are joined into one set (union-find).
// Each set has one summary of its uses.
class VariableUses {
public:
    VariableUses(const Module& module, Families families);

    bool isIndexedDynamically(Id variable) { return summaries_[find(variable)].isIndexedDynamically; }
    // The only value that the variable is ever given, by its initialiser or by any number of stores, if that is a
    // constant. Front ends make such a variable to index a constant array at run time.
    const Constant* constantValue(const Instruction& variable);
    // Whether a pointer into the variable is ever selected, stored or returned.
    bool isUsedAsValue(Id variable) { return summaries_[find(variable)].isUsedAsValue; }
    // The variables and parameters that the blocks, and the functions that they call, may write through.
    std::vector<Id> writtenIn(std::span<const SpirvBlock> blocks, size_t callDepth = 0);

private:
    struct Summary {
        bool isIndexedDynamically = false;
        bool isUsedAsValue = false;
        uint32_t writeCount = 0;
    };
    // The stores through one pointer that all give it the same constant.
    struct ConstantStores {
        const Constant* constant = nullptr;
        uint32_t count = 0;
    };

    Id writtenPointer(const Instruction& instruction) const;
    Id find(Id pointer);
    Id origin(Id pointer) const;
    void noteValue(Id id) { summaries_[find(id)].isUsedAsValue = true; }
    void joinPointers(const Instruction& instruction);
    void summarize(const Instruction& instruction);
    void noteConstantStore(const Instruction& store);
    const std::vector<Id>& writtenBy(const SpirvFunction& function, size_t callDepth);

    const Module& module_;
    Families families_;
    std::vector<Id> parents_;
    std::vector<Summary> summaries_;
    std::unordered_map<Id, Id> origins_;  // The variable or parameter that each derived pointer leads into.
    std::unordered_map<Id, ConstantStores> constantStores_;
    std::unordered_map<const SpirvFunction*, std::vector<Id>> writtenBy_;
};

}  // namespace frisket
