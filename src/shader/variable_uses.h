// How each private variable is used, as far as that decides where it can live.
#pragma once

#include <vector>

#include "shader/module.h"

namespace frisket {

// Pointers that may lead into one variable, through access chains and calls, form a class with one summary.
class VariableUses {
public:
    explicit VariableUses(const Module& module);

    bool isIndexedDynamically(Id variable) { return summaries_[find(variable)].isIndexedDynamically; }
    // The only value that the variable is ever given, if that is a constant. This is how glslang indexes a constant.
    const Constant* constantValue(const Instruction& variable);

private:
    struct Summary {
        bool isIndexedDynamically = false;
        uint32_t writeCount = 0;
        const Instruction* lastWrite = nullptr;
    };

    Id find(Id pointer);
    void joinPointers(const Instruction& instruction);
    void summarize(const Instruction& instruction);

    const Module& module_;
    std::vector<Id> parents_;
    std::vector<Summary> summaries_;
};

}  // namespace frisket
