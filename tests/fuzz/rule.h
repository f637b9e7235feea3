// How a fuzzer states what must hold for every input.
#pragma once

#include <cstdio>
#include <cstdlib>

namespace frisket {

// libFuzzer keeps the input that made it abort.
inline void demand(bool holds, const char* rule) {
    if (holds) return;
    std::fprintf(stderr, "Broken rule: %s\n", rule);
    std::abort();
}

}  // namespace frisket
