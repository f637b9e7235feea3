// How many CPUs the process's cgroups let it keep busy.
#pragma once

#include <cstdint>
#include <string>

#include "base/function_ref.h"

namespace frisket {

// The smallest quota, rounded up, of the process's cgroups and their ancestors; 0 if none is set.
// `readFile` gives the text of a file of /proc or /sys, or nothing if it cannot be read.
uint32_t cpuQuota(FunctionRef<std::string(const std::string& path)> readFile);

}  // namespace frisket
