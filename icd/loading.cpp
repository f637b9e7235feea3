// Some of LLVM's globals compute floats as the library loads, which would trap in a program that unmasks exceptions.
// This file is linked last, so that its two functions run before and after all other initializers.
#include <memory>

#include "base/float_mode.h"

namespace {

using frisket::FloatModeGuard;

alignas(FloatModeGuard) char storage[sizeof(FloatModeGuard)];
FloatModeGuard* floatMode = nullptr;

[[gnu::constructor(101)]] void beginLoading() {
    floatMode = new (storage) FloatModeGuard(FloatModeGuard::Denormals::Keep);
}

[[gnu::constructor]] void endLoading() { std::destroy_at(floatMode); }

}  // namespace
