// Which snippets there are, and what each does.
#pragma once

#include <functional>
#include <vector>

#include "jit/snippet_maker/snippet_function.h"

namespace frisket::jit {

enum class Operands {
    PreferRegisters,  // in the frame if they fit no registers, or if the registers cannot be patched
    InRegisters,
    InFrame,
    OfCpp,  // It is called as a C++ function.
};

struct SnippetRecipe {
    SnippetKey key;
    std::function<void(SnippetFunction&)> write;
    Operands operands = Operands::PreferRegisters;
};

struct SnippetList {
    void add(SnippetKey key, std::function<void(SnippetFunction&)> write,
             Operands operands = Operands::PreferRegisters) {
        recipes.push_back({key, std::move(write), operands});
    }

    const Target& target;
    std::vector<SnippetRecipe> recipes;
};

// One for every operation, type and width, and one for every Step.
void addOperationSnippets(SnippetList& list);
void addStepSnippets(SnippetList& list);
// The Steps that move values between the frame and the registers.
void addRegisterSnippets(SnippetList& list);

}  // namespace frisket::jit
