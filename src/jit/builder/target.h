// The machine that routines are compiled for.
#pragma once

#include <string_view>

#include "base/cpu.h"

namespace frisket::jit {

#if defined(__x86_64__)
inline constexpr bool kIsX86 = true;
#else
inline constexpr bool kIsX86 = false;
#endif

struct Target {
    Isa isa;
    unsigned vectorBits;
    const char* cpu;              // LLVM's name of the level, so that every vendor's CPU runs the same code.
    std::string_view features;    // Instructions beyond that level, none of which changes a result.
    bool hasFastGathers = false;  // On many CPUs a gather is microcode, and slower than a load for each lane.

    // The first x86-64 CPUs cannot round to an integer, fuse a multiply-add or convert half floats.
    bool isSse2() const { return kIsX86 && isa == Isa::Baseline; }
};

const Target& target();

}  // namespace frisket::jit
