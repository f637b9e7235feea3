// Loads and stores of all lanes, in the cheapest form that the addresses allow.
//
// Most have two forms. The fast one moves whole registers or records, and runs if all that it touches is in bounds, and
// if the addresses follow their pattern. The general one treats each component of each lane by itself.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "shader/codegen/addresses.h"

namespace frisket {

// One component for each of `offsets`. A component whose type is void is not wanted, and its value is invalid. Lanes
// that are masked off get any value, and there must be one that is not.
std::vector<jit::Value> loadComponents(const MemoryAccess& access, std::span<const uint32_t> offsets,
                                       std::span<const jit::Type> types);
// Of lanes that store to one address, any may win.
void storeComponents(const MemoryAccess& access, std::span<const uint32_t> offsets, std::span<const jit::Value> values);

}  // namespace frisket
