#include "base/host_memory.h"

#include <unistd.h>

#include <algorithm>
#include <cstdlib>
#include <string_view>

#include "base/cgroup.h"
#include "base/files.h"

namespace frisket {
namespace {

MemoryQuota ownQuota() {
    return memoryQuota([](const std::string& path) { return readSystemFile(path); });
}

}  // namespace

uint64_t usableMemoryBytes() {
    static const uint64_t kBytes =
        std::min(static_cast<uint64_t>(sysconf(_SC_PHYS_PAGES)) * sysconf(_SC_PAGESIZE), ownQuota().limitBytes);
    return kBytes;
}

uint64_t availableMemoryBytes() {
    constexpr std::string_view kLabel = "MemAvailable:";
    const std::string text = readSystemFile("/proc/meminfo");
    const size_t line = text.find(kLabel);
    const uint64_t machineBytes =
        line == std::string::npos ? usableMemoryBytes() : std::strtoull(&text[line + kLabel.size()], nullptr, 10) << 10;
    return std::min(machineBytes, ownQuota().availableBytes);
}

}  // namespace frisket
