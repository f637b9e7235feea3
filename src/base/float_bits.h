// The bit patterns of IEEE floats of 16, 32 or 64 bits, worked out on the host.
#pragma once

#include <cstdint>

namespace frisket {

double decodeFloat(uint64_t pattern, uint32_t bits);
// Rounds to nearest even, whatever the calling thread's rounding mode is.
uint64_t encodeFloat(double value, uint32_t bits);

}  // namespace frisket
