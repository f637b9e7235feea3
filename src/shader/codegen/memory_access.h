// Loads, stores and atomics of all lanes, in the cheapest form that the addresses allow.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "jit/builder/value.h"
#include "shader/ir/divergence.h"

namespace frisket {

struct MemoryAccess {
    ir::Space space = ir::Space::Storage;
    jit::Pointer base;
    int32_t baseStride = 0;  // Only a device address can have one. Then `base` is lane 0's.
    jit::I32s offset;        // Lane 0's, if there is a stride.
    ir::Stride stride;
    jit::U32s limit;  // The size in bytes of the memory that starts at `base`.
    jit::Mask mask;   // A load needs at least one lane.
    bool isRobust = false;
    uint32_t sharedBytes = 0;
};

// Offsets into shared memory are clamped, not checked. This much memory on either side keeps them on the stack.
uint32_t sharedMarginBytes(uint32_t sharedBytes);

// One component for each of `offsets`. A component whose type is void is not wanted, and its value is invalid.
std::vector<jit::Value> loadComponents(MemoryAccess access, std::span<const uint32_t> offsets,
                                       std::span<const jit::Type> types);
void storeComponents(MemoryAccess access, std::span<const uint32_t> offsets, std::span<const jit::Value> values);

// The address in every lane, and the lanes of the access's mask in which `sizeBytes` there may be touched.
struct LaneAddresses {
    jit::Pointer addresses;
    jit::Mask mask;
};
LaneAddresses laneAddresses(MemoryAccess access, uint32_t offset, uint32_t sizeBytes);

}  // namespace frisket
