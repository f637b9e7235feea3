// A shader's reflection as bytes, for the disk cache. Only the build that wrote them reads them.
#pragma once

#include "shader/program/program.h"

namespace frisket {

std::vector<std::byte> serialize(const Reflection& reflection);
// False if the bytes end too soon or too late, or hold a value that no shader can give.
bool deserialize(std::span<const std::byte> bytes, Reflection& reflection);

}  // namespace frisket
