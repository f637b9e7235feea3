#include "base/cgroup.h"

#include <algorithm>
#include <cstdlib>
#include <optional>
#include <string_view>
#include <vector>

#include "base/bits.h"
#include "base/files.h"

namespace frisket {
namespace {

std::vector<std::string_view> split(std::string_view text, char separator) {
    std::vector<std::string_view> parts;
    for (size_t start = 0, end = 0; end != std::string_view::npos; start = end + 1) {
        end = text.find(separator, start);
        parts.push_back(text.substr(start, end - start));
    }
    return parts;
}

bool isListed(std::string_view list, std::string_view name) { return std::ranges::count(split(list, ','), name) != 0; }

// The kernel writes a space in a path as \040.
std::string unescape(std::string_view field) {
    std::string text;
    for (size_t i = 0; i < field.size(); ++i) {
        const bool isEscape = field[i] == '\\' && i + 3 < field.size();
        text += isEscape ? static_cast<char>(std::strtol(std::string(field.substr(i + 1, 3)).c_str(), nullptr, 8))
                         : field[i];
        if (isEscape) i += 3;
    }
    return text;
}

// A cgroup's folder is `mountPoint + path`. The ancestors that the process can see are the folders up to the mount
// point.
struct Location {
    std::string mountPoint;
    std::string path;
};

// A line of mountinfo is "id parent device root mountPoint options [tags...] - type source controllers". In a container
// the root is often the process's own cgroup. `controller` is empty for version 2.
std::optional<Location> locate(std::string_view mounts, std::string_view controller, std::string_view path) {
    std::optional<Location> found;
    for (const std::string_view line : split(mounts, '\n')) {
        // A machine that runs containers has hundreds of other mounts.
        if (line.find(" - cgroup") == std::string_view::npos) continue;
        const std::vector<std::string_view> fields = split(line, ' ');
        const auto dash = std::ranges::find(fields, "-");
        if (dash - fields.begin() < 6 || fields.end() - dash < 4) continue;
        if (controller.empty() ? dash[1] != "cgroup2" : dash[1] != "cgroup" || !isListed(dash[3], controller)) continue;
        const std::string root = fields[3] == "/" ? "" : unescape(fields[3]);
        if ((std::string(path) + "/").starts_with(root + "/"))
            return Location{unescape(fields[4]), std::string(path.substr(root.size()))};
        if (!found) found = {unescape(fields[4]), ""};
    }
    return found;
}

// A line of /proc/self/cgroup, which is "number:controllers:path". Version 2 names no controller.
struct Membership {
    std::string_view controllers;
    std::string_view path;
};

// A machine can have both versions, but a controller is in one hierarchy only: of version 1, if any of those names it.
std::optional<Membership> findMembership(std::string_view memberships, std::string_view controller) {
    std::optional<Membership> ofVersion2;
    for (const std::string_view line : split(memberships, '\n')) {
        const std::vector<std::string_view> fields = split(line, ':');
        if (fields.size() < 3) continue;
        const Membership membership{fields[1], line.substr(fields[0].size() + fields[1].size() + 2)};
        if (membership.controllers.empty()) {
            ofVersion2 = membership;
        } else if (isListed(membership.controllers, controller)) {
            return membership;
        }
    }
    return ofVersion2;
}

CgroupController findController(std::string_view memberships, std::string_view mounts, std::string_view name) {
    const std::optional<Membership> membership = findMembership(memberships, name);
    if (!membership) return {};
    const bool isVersion1 = !membership->controllers.empty();
    const Location usual{isVersion1 ? "/sys/fs/cgroup/" + std::string(membership->controllers) : "/sys/fs/cgroup",
                         std::string(membership->path)};
    Location location = locate(mounts, isVersion1 ? name : "", membership->path).value_or(usual);
    CgroupController controller{isVersion1, {location.mountPoint}};
    for (std::string& rest = location.path; rest.size() > 1 && rest[0] == '/'; rest.resize(rest.rfind('/')))
        controller.folders.push_back(location.mountPoint + rest);
    return controller;
}

// 0 for "max", for -1 and for nothing at all.
uint64_t leadingNumber(const char* text) { return std::max(std::strtoll(text, nullptr, 10), 0LL); }

uint64_t statistic(const std::string& statistics, const std::string& name) {
    const size_t start = ("\n" + statistics).find("\n" + name + " ");
    return start == std::string::npos ? 0 : leadingNumber(&statistics[start + name.size()]);
}

// The names that one version gives to the files of the memory controller.
struct MemoryFiles {
    const char* limit;
    const char* usage;
    const char* statisticPrefix;  // For the figures that include the cgroup's descendants.
};
constexpr MemoryFiles kVersion1MemoryFiles{"/memory.limit_in_bytes", "/memory.usage_in_bytes", "total_"};
constexpr MemoryFiles kVersion2MemoryFiles{"/memory.max", "/memory.current", ""};

}  // namespace

Cgroups findCgroups(ReadFile readFile) {
    const std::string memberships = readFile("/proc/self/cgroup");
    const std::string mounts = readFile("/proc/self/mountinfo");
    return {.cpu = findController(memberships, mounts, "cpu"), .memory = findController(memberships, mounts, "memory")};
}

const Cgroups& ownCgroups() {
    static const Cgroups kCgroups = findCgroups([](const std::string& path) { return readSystemFile(path); });
    return kCgroups;
}

uint32_t cpuQuota(const Cgroups& cgroups, ReadFile readFile) {
    uint64_t quota = UINT64_MAX;
    for (const std::string& folder : cgroups.cpu.folders) {
        // Version 2 keeps "quota period" in one file and version 1 in two. No limit reads "max" or -1.
        const std::string text = readFile(folder + (cgroups.cpu.isVersion1 ? "/cpu.cfs_quota_us" : "/cpu.max"));
        char* rest = nullptr;
        const long long quotaMicroseconds = std::strtoll(text.c_str(), &rest, 10);
        if (quotaMicroseconds <= 0) continue;
        const uint64_t periodMicroseconds =
            leadingNumber(cgroups.cpu.isVersion1 ? readFile(folder + "/cpu.cfs_period_us").c_str() : rest);
        if (periodMicroseconds == 0) continue;
        quota = std::min(quota, divideRoundingUp<uint64_t>(quotaMicroseconds, periodMicroseconds));
    }
    return quota == UINT64_MAX ? 0 : std::min<uint64_t>(quota, UINT32_MAX);
}

MemoryQuota memoryQuota(const Cgroups& cgroups, ReadFile readFile) {
    const MemoryFiles& files = cgroups.memory.isVersion1 ? kVersion1MemoryFiles : kVersion2MemoryFiles;
    MemoryQuota quota;
    for (const std::string& folder : cgroups.memory.folders) {
        // Without a limit, version 1 has a number just below 2^63.
        const uint64_t limitBytes = leadingNumber(readFile(folder + files.limit).c_str());
        if (limitBytes == 0 || limitBytes >= uint64_t{1} << 62) continue;
        const std::string statistics = readFile(folder + "/memory.stat");
        const std::string prefix = files.statisticPrefix;
        const uint64_t cachedBytes =
            statistic(statistics, prefix + "active_file") + statistic(statistics, prefix + "inactive_file");
        const uint64_t usedBytes = leadingNumber(readFile(folder + files.usage).c_str());
        const uint64_t heldBytes = usedBytes - std::min(usedBytes, cachedBytes);
        quota.limitBytes = std::min(quota.limitBytes, limitBytes);
        quota.availableBytes = std::min(quota.availableBytes, limitBytes - std::min(limitBytes, heldBytes));
    }
    return quota;
}

}  // namespace frisket
