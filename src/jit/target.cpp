#include "jit/target.h"

#include "base/never_destroyed.h"
#include "base/settings.h"

namespace frisket::jit {
namespace {

Target describeTarget(Isa isa) {
#if defined(__x86_64__)
    if (isa == Isa::Avx512) {
        std::string features = "-prefer-256-bit";
        if (__builtin_cpu_supports("avx512vbmi")) features += ",+avx512vbmi";
        if (__builtin_cpu_supports("avx512vpopcntdq")) features += ",+avx512vpopcntdq";
        return {isa, 512, "x86-64-v4", features, __builtin_cpu_is("intel") != 0};
    }
    // Without "fast-gather" LLVM turns a masked gather into a branch for each lane.
    if (isa == Isa::Avx2) return {isa, 256, "x86-64-v3", "+fast-gather"};
#endif
    return {isa, 128, kIsX86 ? "x86-64" : "", ""};
}

}  // namespace

const Target& target() {
    static NeverDestroyed<Target> instance(describeTarget(settings().isa));
    return *instance;
}

}  // namespace frisket::jit
