// Tells from an address alone whether it lies in a partially resident buffer, and whether memory is bound there.
//
// A shader that stores through a device address has no descriptor to ask, so this is one table for the process. Reading
// it takes no lock.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

namespace frisket {

// The unit in which sparse resources are bound. Their addresses are aligned to it.
constexpr size_t kSparseBlockBytes = size_t{64} << 10;

enum class BlockState : uint8_t { Ordinary, Bound, Unbound };

// For whole blocks. It can throw only the first time that it is given an address.
void setBlockStates(std::span<std::byte> blocks, BlockState state);
BlockState blockStateAt(const void* address);

// Takes back what was written to the unbound blocks among these bytes.
void zeroUnboundBlocks(std::span<std::byte> bytes);

// Zeroes private, anonymous memory. Whole pages go back to the kernel, and no page becomes resident.
void releaseToZero(std::span<std::byte> bytes);

bool isAllZero(std::span<const std::byte> bytes);

}  // namespace frisket
