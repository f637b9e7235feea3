#include "base/cpu.h"

#include <sched.h>
#include <unistd.h>

#include <algorithm>
#include <string>

#include "base/arm_features.h"
#include "base/cgroup.h"
#include "base/files.h"

#if defined(__x86_64__)
#include <cpuid.h>
#elif defined(__aarch64__)
#include <sys/auxv.h>
#endif

namespace frisket {
namespace {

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

const char* isaName([[maybe_unused]] Isa isa) {
#if defined(__aarch64__)
    // Every such CPU has it, so it is the baseline there.
    return "neon";
#else
    static constexpr const char* kNames[] = {"baseline", "avx2", "avx512"};
    return kNames[static_cast<int>(isa)];
#endif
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

bool hasAtomicInstructions() {
#if defined(__aarch64__)
    return (getauxval(AT_HWCAP) & HWCAP_ATOMICS) != 0;
#else
    return false;
#endif
}

uint32_t affinityCpuCount() {
    cpu_set_t allowed;
    if (sched_getaffinity(0, sizeof allowed, &allowed) == 0) return CPU_COUNT(&allowed);
    return static_cast<uint32_t>(std::max(1L, sysconf(_SC_NPROCESSORS_ONLN)));
}

uint32_t usableCpuCount() {
    const uint32_t quota = cpuQuota(ownCgroups(), [](const std::string& path) { return readSystemFile(path); });
    return std::min(affinityCpuCount(), quota ? quota : UINT32_MAX);
}

}  // namespace frisket
