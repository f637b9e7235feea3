// Checks bytes from outside for all that traversal, updates and copies take for granted.
#pragma once

#include "accel/structure.h"

namespace frisket::accel {

// Null if the bytes are exactly one sound structure, and otherwise what is wrong. They hold at least a header. Any
// coordinates are sound: at worst, rays miss.
const char* findFault(std::span<const std::byte> bytes);

}  // namespace frisket::accel
