// Sets up Highway for the instruction sets of base/cpu.h. Include it before any header of Highway's.
//
// Highway's own dispatch is not used: it ignores FRISKET_ISA, and its state is shared with a host that uses Highway
// too.
#pragma once

#include "base/settings.h"

#define HWY_DISABLED_TARGETS (HWY_SSSE3 | HWY_SSE4 | HWY_AVX3_DL | HWY_SVE | HWY_SVE2 | HWY_SVE_256 | HWY_SVE2_128)
#define HWY_DISABLE_PCLMUL_AES
// Kernels count on at least four lanes, which Highway's one-lane fallback for older compilers lacks.
#define HWY_BROKEN_EMU128 0
#if defined(__aarch64__)
// Every such CPU has NEON, and Highway's other targets for it add nothing that the kernels use.
#define HWY_COMPILE_ONLY_STATIC
#endif

// Goes after the parameters of a lambda that holds vector code.
#define FRISKET_SIMD_LAMBDA HWY_ATTR __attribute__((always_inline))

// A pointer to the variant of a function, defined in HWY_NAMESPACE, that the settings allow.
#if defined(__x86_64__) && !defined(__AVX2__)
#define FRISKET_SIMD_VARIANT(function)                                       \
    (::frisket::settings().isa == ::frisket::Isa::Avx512 ? &N_AVX3::function \
     : ::frisket::settings().isa == ::frisket::Isa::Avx2 ? &N_AVX2::function \
                                                         : &HWY_STATIC_DISPATCH(function))
#else
#define FRISKET_SIMD_VARIANT(function) (&HWY_STATIC_DISPATCH(function))
#endif
