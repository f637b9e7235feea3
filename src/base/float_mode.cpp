#include "base/float_mode.h"

#if defined(__x86_64__)
#include <xmmintrin.h>
#elif !defined(__aarch64__)
#include <cfenv>
#endif

namespace frisket {
namespace {

#if defined(__x86_64__)
constexpr uint64_t kStandardMode = 0x1f80;    // MXCSR with every exception masked.
constexpr uint64_t kFlushDenormals = 0x8040;  // Flush-to-zero and denormals-are-zero.
uint64_t readMode() { return _mm_getcsr(); }
void writeMode(uint64_t mode) { _mm_setcsr(static_cast<unsigned>(mode)); }
#elif defined(__aarch64__)
constexpr uint64_t kStandardMode = 0;
constexpr uint64_t kFlushDenormals = 1 << 24;  // FPCR.FZ
uint64_t readMode() {
    uint64_t mode;
    asm volatile("mrs %0, fpcr" : "=r"(mode));
    return mode;
}
void writeMode(uint64_t mode) { asm volatile("msr fpcr, %0" : : "r"(mode)); }
#else
constexpr uint64_t kStandardMode = FE_TONEAREST;
constexpr uint64_t kFlushDenormals = 0;
uint64_t readMode() { return std::fegetround(); }
void writeMode(uint64_t mode) { std::fesetround(static_cast<int>(mode)); }
#endif

}  // namespace

FloatModeGuard::FloatModeGuard(Denormals denormals) : saved_(readMode()) {
    writeMode(kStandardMode | (denormals == Denormals::Flush ? kFlushDenormals : 0));
}

FloatModeGuard::~FloatModeGuard() { writeMode(saved_); }

}  // namespace frisket
