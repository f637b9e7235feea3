#include "shader/description/reflection.h"

#include <algorithm>

namespace frisket {

bool Reflection::reads(spv::BuiltIn builtIn) const { return std::ranges::count(builtInInputs, builtIn) != 0; }
bool Reflection::writes(spv::BuiltIn builtIn) const { return std::ranges::count(builtInOutputs, builtIn) != 0; }
bool Reflection::hasMode(spv::ExecutionMode mode) const { return std::ranges::count(modes, mode) != 0; }

}  // namespace frisket
