#include "base/host_memory.h"

#include <unistd.h>

#include <algorithm>
#include <cstdlib>
#include <new>
#include <string_view>

#include "base/cgroup.h"
#include "base/files.h"

namespace frisket {
namespace {

// The commands that report memory cannot fail, so a file that there is no memory to read counts as missing.
MemoryQuota ownQuota() try {
    return memoryQuota(ownCgroups(), [](const std::string& path) { return readSystemFile(path); });
} catch (const std::bad_alloc&) {
    return {};
}

uint64_t availableOnMachine() try {
    constexpr std::string_view kLabel = "MemAvailable:";
    const std::string text = readSystemFile("/proc/meminfo");
    const size_t line = text.find(kLabel);
    return line == std::string::npos ? UINT64_MAX : std::strtoull(&text[line + kLabel.size()], nullptr, 10) << 10;
} catch (const std::bad_alloc&) {
    return UINT64_MAX;
}

}  // namespace

uint64_t usableMemoryBytes() {
    static const uint64_t kBytes =
        std::min(static_cast<uint64_t>(sysconf(_SC_PHYS_PAGES)) * sysconf(_SC_PAGESIZE), ownQuota().limitBytes);
    return kBytes;
}

uint64_t availableMemoryBytes() {
    return std::min({usableMemoryBytes(), availableOnMachine(), ownQuota().availableBytes});
}

}  // namespace frisket
