// The limits that a container puts on the process: those of its cgroups and their ancestors, of version 1 or 2.
#pragma once

#include <cstdint>
#include <string>

#include "base/function_ref.h"

namespace frisket {

// Gives the text of a file of /proc or /sys, or nothing if it cannot be read.
using ReadFile = FunctionRef<std::string(const std::string& path)>;

// The smallest quota of CPUs, rounded up; 0 if none is set.
uint32_t cpuQuota(ReadFile readFile);

// Both are UINT64_MAX if no limit is set.
struct MemoryQuota {
    uint64_t limitBytes = UINT64_MAX;
    uint64_t availableBytes = UINT64_MAX;  // Unused, or holding cached files that the kernel can drop.
};
MemoryQuota memoryQuota(ReadFile readFile);

}  // namespace frisket
