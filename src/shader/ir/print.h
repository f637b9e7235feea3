// A Body as text, for people who debug the compiler. docs/shaders.md has an example.
#pragma once

#include <string>

#include "shader/ir/ir.h"

namespace frisket::ir {

// These also print what the verifier refuses. Scalar 7 is "v7", block 2 is "b2", and a constant stands as its value.
std::string print(const Body& body);
std::string print(const Body& body, const Node& node);

}  // namespace frisket::ir
