// What the machine offers: its instruction set, and the CPUs that this process may use.
#pragma once

#include <cstddef>
#include <cstdint>

namespace frisket {

// Each level includes those before it. Avx2 stands for x86-64-v3 (with FMA and F16C), Avx512 for x86-64-v4.
enum class Isa : uint8_t { Baseline, Avx2, Avx512 };

inline constexpr size_t kCacheLineBytes = 64;

const char* isaName(Isa isa);

// The highest level that both the CPU and the operating system support.
Isa detectIsa();

// The CPUs that the calling thread's affinity mask allows; at least 1.
uint32_t affinityCpuCount();

// The CPUs that the affinity mask and the cgroup quota allow; at least 1.
uint32_t usableCpuCount();

}  // namespace frisket
