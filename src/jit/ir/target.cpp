#include "jit/ir/target.h"

#include "base/arm_features.h"
#include "base/settings.h"

namespace frisket::jit {
namespace {

Target describeTarget(Isa isa) {
    Target described = Target::of(isa);
#if defined(__x86_64__)
    if (isa == Isa::Avx512) {
        const char* const features[2][2] = {
            {"-prefer-256-bit", "-prefer-256-bit,+avx512vpopcntdq"},
            {"-prefer-256-bit,+avx512vbmi", "-prefer-256-bit,+avx512vbmi,+avx512vpopcntdq"}};
        const bool hasVbmi = __builtin_cpu_supports("avx512vbmi") != 0;
        const bool hasPopcount = __builtin_cpu_supports("avx512vpopcntdq") != 0;
        described.features = features[hasVbmi][hasPopcount];
        described.hasFastGathers = __builtin_cpu_is("intel") != 0;
    }
#elif defined(__aarch64__)
    if (hasAtomicInstructions()) described.features = "+neon,+lse";
#endif
    return described;
}

}  // namespace

const Target& target() {
    static const Target instance = [] {
        Target described = describeTarget(settings().isa);
        described.hasFastGathers = settings().gathers.value_or(described.hasFastGathers);
        return described;
    }();
    return instance;
}

}  // namespace frisket::jit
