// Random programs of the builder: every operation, on every type and on odd lane counts, inside branches and loops.
#pragma once

#include <cstddef>
#include <cstdint>

namespace frisket::jit {

inline constexpr size_t kRandomInputBytes = 4096;
inline constexpr size_t kRandomOutputBytes = 1 << 18;

using RandomProgram = void(const std::byte* input, std::byte* output);

// Defines the function of a routine. The same seed gives the same program.
void generateRandomProgram(uint64_t seed);

}  // namespace frisket::jit
