#include "base/cpu_quota.h"

#include <algorithm>
#include <cstdlib>

#include "base/bits.h"

namespace frisket {
namespace {

using ReadFile = FunctionRef<std::string(const std::string&)>;

uint32_t tighterQuota(uint32_t a, uint32_t b) { return a && b ? std::min(a, b) : std::max(a, b); }

// Version 2 keeps "quota period" in one file and version 1 in two. No limit reads "max" or -1.
uint32_t quotaOfOneCgroup(ReadFile readFile, const std::string& directory) {
    std::string text = readFile(directory + "/cpu.max");
    if (text.empty()) {
        text = readFile(directory + "/cpu.cfs_quota_us") + " ";
        text += readFile(directory + "/cpu.cfs_period_us");
    }
    char* rest = nullptr;
    const long long quotaMicroseconds = std::strtoll(text.c_str(), &rest, 10);
    const long long periodMicroseconds = std::strtoll(rest, nullptr, 10);
    if (quotaMicroseconds <= 0 || periodMicroseconds <= 0) return 0;
    return std::min<uint64_t>(divideRoundingUp<uint64_t>(quotaMicroseconds, periodMicroseconds), UINT32_MAX);
}

uint32_t quotaWithAncestors(ReadFile readFile, const std::string& mountPoint, std::string path) {
    uint32_t quota = quotaOfOneCgroup(readFile, mountPoint);
    for (; path.size() > 1 && path[0] == '/'; path.resize(path.rfind('/'))) {
        quota = tighterQuota(quota, quotaOfOneCgroup(readFile, mountPoint + path));
    }
    return quota;
}

}  // namespace

// Each line of /proc/self/cgroup is "number:controllers:path". Version 2 names no controller.
uint32_t cpuQuota(ReadFile readFile) {
    const std::string text = readFile("/proc/self/cgroup");
    uint32_t quota = 0;
    for (size_t start = 0, end; (end = text.find('\n', start)) != std::string::npos; start = end + 1) {
        const size_t first = text.find(':', start);
        const size_t second = text.find(':', first + 1);
        if (first > end || second > end) continue;
        const std::string controllers = text.substr(first + 1, second - first - 1);
        if (!controllers.empty() && ("," + controllers + ",").find(",cpu,") == std::string::npos) continue;
        const std::string mountPoint = controllers.empty() ? "/sys/fs/cgroup" : "/sys/fs/cgroup/" + controllers;
        const std::string path = text.substr(second + 1, end - second - 1);
        quota = tighterQuota(quota, quotaWithAncestors(readFile, mountPoint, path));
    }
    return quota;
}

}  // namespace frisket
