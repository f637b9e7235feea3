// The machine that routines are compiled for.
#pragma once

#include <string_view>

#include "base/cpu.h"
#include "jit/ir/type.h"

namespace frisket::jit {

#if defined(__x86_64__)
inline constexpr bool kIsX86 = true, kIsAarch64 = false;
#elif defined(__aarch64__)
inline constexpr bool kIsX86 = false, kIsAarch64 = true;
#else
inline constexpr bool kIsX86 = false, kIsAarch64 = false;
#endif

struct Target {
    Isa isa;
    unsigned vectorBits;
    const char* cpu;              // LLVM's name of the level, so that every vendor's CPU runs the same code.
    std::string_view features;    // Instructions beyond that level, none of which changes a result.
    bool hasFastGathers = false;  // On many CPUs a gather is microcode, and slower than a load for each lane.

    // What every CPU of a level can run.
    static constexpr Target of(Isa isa) {
        if (kIsX86 && isa == Isa::Avx512) return {isa, 512, "x86-64-v4", "-prefer-256-bit"};
        // Without "fast-gather" LLVM turns a masked gather into a branch for each lane.
        if (kIsX86 && isa == Isa::Avx2) return {isa, 256, "x86-64-v3", "+fast-gather"};
        if (kIsAarch64) return {isa, 128, "generic", "+neon"};
        return {isa, 128, kIsX86 ? "x86-64" : "", ""};
    }

    // The first x86-64 CPUs cannot round to an integer, fuse a multiply-add or convert half floats.
    bool isSse2() const { return kIsX86 && isa == Isa::Baseline; }

    // How many 32-bit words one instruction can pick from, by indices that are data. NEON's takes two registers.
    constexpr unsigned permutedWords() const { return kIsAarch64 ? 8 : isa == Isa::Baseline ? 0 : vectorBits / 32; }

    // Where the CPU lacks a masked instruction LLVM writes a branch for each lane, which is slow to compile and to run.
    bool hasMaskedMove(Type type) const { return isa == Isa::Avx512 || (isa == Isa::Avx2 && type.bits >= 32); }
    bool hasGather(Type type) const { return isa != Isa::Baseline && type.bits >= 32 && type.lanes >= 4; }
    bool hasScatter(Type type) const { return isa == Isa::Avx512 && hasGather(type); }
};

// This machine, within the settings.
const Target& target();

}  // namespace frisket::jit
