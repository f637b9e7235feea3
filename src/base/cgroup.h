// The limits that a container puts on the process: those of its cgroups and their ancestors, of version 1 or 2.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "base/function_ref.h"

namespace frisket {

// Gives the text of a file of /proc or /sys, or nothing if it cannot be read.
using ReadFile = FunctionRef<std::string(const std::string& path)>;

// The folders whose files limit the process through one controller: its own cgroup's, and those of the ancestors.
struct CgroupController {
    bool isVersion1 = false;
    std::vector<std::string> folders;
};

struct Cgroups {
    CgroupController cpu;
    CgroupController memory;
};

Cgroups findCgroups(ReadFile readFile);

// Those that the process was in at the first call. The limits in them are read anew for each question.
const Cgroups& ownCgroups();

// The smallest quota of CPUs, rounded up; 0 if none is set.
uint32_t cpuQuota(const Cgroups& cgroups, ReadFile readFile);

// Both are UINT64_MAX if no limit is set.
struct MemoryQuota {
    uint64_t limitBytes = UINT64_MAX;
    uint64_t availableBytes = UINT64_MAX;  // Unused, or holding cached files that the kernel can drop.
};
MemoryQuota memoryQuota(const Cgroups& cgroups, ReadFile readFile);

}  // namespace frisket
