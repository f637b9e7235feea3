// Checks a simplified Body against the rules of ir.h. Tests, the fuzzer and dumps do; an ordinary compile does not.
#pragma once

#include <string>

#include "shader/ir/ir.h"

namespace frisket::ir {

// The driver is no SPIR-V validator: a module with wrong types, or with a use that its definition does not dominate,
// may give a Body with the same fault.
enum class Rules : uint8_t {
    // What must hold whatever the module was: edges, loops and the ends of blocks; a value in each phi for each
    // predecessor; each node's counts of inputs and results; indices in range; one definition of each scalar.
    Structure,
    // Also what must hold if the module was valid: types agree, and definitions dominate their uses.
    All,
};

// Names the first broken rule and its place, in the words of print.h. Empty if there is none.
std::string findFault(const Body& body, Rules rules = Rules::All);

}  // namespace frisket::ir
