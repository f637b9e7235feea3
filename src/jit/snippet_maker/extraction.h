// Takes the snippets out of the object file that LLVM made of them.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "jit/snippets/snippet.h"

namespace frisket::jit {

// The arrays of a SnippetSet.
struct SnippetArrays {
    std::vector<Snippet> table = std::vector<Snippet>(SnippetSet::kTableSize);
    std::string code;
    std::vector<Hole> holes;
    std::string lines;
};

// Throws if a snippet needs anything but its holes, such as a function of a library.
SnippetArrays extractSnippets(std::string_view elfObject);

}  // namespace frisket::jit
