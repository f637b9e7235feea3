// A routine's IR as a few bytes an instruction, which is how it waits in memory and in the caches.
#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "jit/ir/code.h"

namespace frisket::jit {

std::vector<std::byte> encodeCode(const Code& code);
// Takes only what encodeCode of this very build gave. The caches' checksums see to that.
Code decodeCode(std::span<const std::byte> bytes);

}  // namespace frisket::jit
