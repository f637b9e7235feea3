#include "base/cpu.h"

#include <sched.h>
#include <unistd.h>

#include <algorithm>
#include <cstdio>
#include <cstdlib>

#include "base/bits.h"

#if defined(__x86_64__)
#include <cpuid.h>
#endif

namespace frisket {
namespace {

// Empty if the file cannot be read.
std::string readSmallFile(const std::string& path) {
    std::FILE* file = std::fopen(path.c_str(), "re");
    if (!file) return {};
    char text[4096];
    const size_t length = std::fread(text, 1, sizeof text, file);
    std::fclose(file);
    return {text, length};
}

// Version 2 keeps "quota period" in one file and version 1 in two. No limit reads "max" or -1.
uint32_t quotaOfOneCgroup(const std::string& directory) {
    std::string text = readSmallFile(directory + "/cpu.max");
    if (text.empty()) {
        text = readSmallFile(directory + "/cpu.cfs_quota_us") + " " + readSmallFile(directory + "/cpu.cfs_period_us");
    }
    char* rest = nullptr;
    const long long quotaMicroseconds = std::strtoll(text.c_str(), &rest, 10);
    const long long periodMicroseconds = std::strtoll(rest, nullptr, 10);
    if (quotaMicroseconds <= 0 || periodMicroseconds <= 0) return 0;
    return static_cast<uint32_t>(divideRoundingUp(quotaMicroseconds, periodMicroseconds));
}

uint32_t tighterQuota(uint32_t a, uint32_t b) { return a && b ? std::min(a, b) : std::max(a, b); }

// Each line of /proc/self/cgroup is "number:controllers:path". Version 2 names no controller.
uint32_t processCpuQuota() {
    const std::string text = readSmallFile("/proc/self/cgroup");
    uint32_t quota = 0;
    for (size_t start = 0, end; (end = text.find('\n', start)) != std::string::npos; start = end + 1) {
        const size_t first = text.find(':', start);
        const size_t second = text.find(':', first + 1);
        if (first > end || second > end) continue;
        const std::string controllers = text.substr(first + 1, second - first - 1);
        if (!controllers.empty() && ("," + controllers + ",").find(",cpu,") == std::string::npos) continue;
        const std::string path = text.substr(second + 1, end - second - 1);
        quota = tighterQuota(quota, cgroupCpuQuota("/sys/fs/cgroup/" + controllers, path));
    }
    return quota;
}

uint32_t affinityCpuCount() {
    cpu_set_t allowed;
    if (sched_getaffinity(0, sizeof allowed, &allowed) == 0) return CPU_COUNT(&allowed);
    return static_cast<uint32_t>(std::max(1L, sysconf(_SC_NPROCESSORS_ONLN)));
}

#if defined(__x86_64__)
// The compilers' built-in test does not know these three.
bool hasF16cMovbeAndLzcnt() {
    unsigned a = 0, b = 0, basic = 0, extended = 0, d = 0;
    __get_cpuid(1, &a, &b, &basic, &d);
    __get_cpuid(0x80000001, &a, &b, &extended, &d);
    return (basic & bit_F16C) && (basic & bit_MOVBE) && (extended & bit_LZCNT);
}
#endif

}  // namespace

const char* isaName(Isa isa) {
    static constexpr const char* kNames[] = {"baseline", "avx2", "avx512"};
    return kNames[static_cast<int>(isa)];
}

Isa detectIsa() {
#if defined(__x86_64__)
    // The built-in also asks whether the operating system saves the wide registers.
    __builtin_cpu_init();
    const bool avx2 = __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma") &&
                      __builtin_cpu_supports("bmi") && __builtin_cpu_supports("bmi2") &&
                      __builtin_cpu_supports("popcnt") && hasF16cMovbeAndLzcnt();
    const bool avx512 = __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512bw") &&
                        __builtin_cpu_supports("avx512cd") && __builtin_cpu_supports("avx512dq") &&
                        __builtin_cpu_supports("avx512vl");
    if (avx2) return avx512 ? Isa::Avx512 : Isa::Avx2;
#endif
    return Isa::Baseline;
}

uint32_t cgroupCpuQuota(const std::string& mountPoint, std::string path) {
    uint32_t quota = quotaOfOneCgroup(mountPoint);
    for (; path.size() > 1 && path[0] == '/'; path.resize(path.rfind('/'))) {
        quota = tighterQuota(quota, quotaOfOneCgroup(mountPoint + path));
    }
    return quota;
}

uint32_t usableCpuCount() { return tighterQuota(affinityCpuCount(), processCpuQuota()); }

}  // namespace frisket
