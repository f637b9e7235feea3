// A driver that passes every call on to Frisket, in a floating-point mode that the program itself never sees. It aborts
// if a call does not give that mode back.
//
// FLOAT_MODE holds any of: up, down or zero (rounding), flush (denormals), trap (every exception unmasked).
#include <dlfcn.h>
#include <vulkan/vk_icd.h>

#include <atomic>
#include <cfenv>
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <tuple>

#if defined(__x86_64__)
#include <xmmintrin.h>
#endif

namespace {

#if defined(__x86_64__)
void flushDenormals() { _mm_setcsr(_mm_getcsr() | 0x8040); }
// Without the flags of exceptions that have happened.
unsigned vectorMode() { return _mm_getcsr() & ~0x3fU; }
#elif defined(__aarch64__)
unsigned vectorMode() {
    uint64_t fpcr = 0;
    asm volatile("mrs %0, fpcr" : "=r"(fpcr));
    return fpcr;
}
void flushDenormals() { asm volatile("msr fpcr, %0" : : "r"(vectorMode() | uint64_t{1} << 24)); }
#else
void flushDenormals() {}
unsigned vectorMode() { return 0; }
#endif

[[noreturn]] void fail(const char* reason) {
    std::fprintf(stderr, "float_mode_icd: %s\n", reason);
    std::abort();
}

bool asksFor(const char* word) {
    const char* words = std::getenv("FLOAT_MODE");
    if (!words) fail("FLOAT_MODE is not set");
    return std::strstr(words, word) != nullptr;
}

class InMode {
public:
    InMode() {
        std::fegetenv(&programs_);
        std::feclearexcept(FE_ALL_EXCEPT);
        if (asksFor("up")) std::fesetround(FE_UPWARD);
        if (asksFor("down")) std::fesetround(FE_DOWNWARD);
        if (asksFor("zero")) std::fesetround(FE_TOWARDZERO);
        if (asksFor("flush")) flushDenormals();
        if (asksFor("trap")) feenableexcept(FE_ALL_EXCEPT);
        given_ = current();
    }

    ~InMode() {
        if (current() != given_) fail("the driver did not restore its caller's floating-point mode");
        std::fesetenv(&programs_);
    }

private:
    using Mode = std::tuple<int, int, unsigned>;
    static Mode current() { return {std::fegetround(), fegetexcept(), vectorMode()}; }

    std::fenv_t programs_;
    Mode given_;
};

void* driver = nullptr;

[[gnu::constructor]] void load() {
    const InMode mode;
    driver = dlopen(DRIVER_PATH, RTLD_NOW);
    if (!driver) fail(dlerror());
}

[[gnu::destructor]] void unload() {
    const InMode mode;
    dlclose(driver);
}

// The line of a command in commands.inc tells it from others of its type.
template <class Function, int kLine>
struct Forwarder;

template <class Result, class... Arguments, int kLine>
struct Forwarder<Result (*)(Arguments...), kLine> {
    static inline std::atomic<PFN_vkVoidFunction> target;

    static Result call(Arguments... arguments) {
        const InMode mode;
        return reinterpret_cast<Result (*)(Arguments...)>(target.load())(arguments...);
    }
};

struct Command {
    const char* name;
    std::atomic<PFN_vkVoidFunction>* target;
    PFN_vkVoidFunction forwarder;
};

#define COMMAND(name)                                 \
    {#name, &Forwarder<PFN_##name, __LINE__>::target, \
     reinterpret_cast<PFN_vkVoidFunction>(&Forwarder<PFN_##name, __LINE__>::call)},
const Command kCommands[] = {
#include "commands.inc"
};

std::atomic<PFN_vkGetDeviceProcAddr> driversGetDeviceProcAddr;
PFN_vkVoidFunction getDeviceProcAddr(VkDevice device, const char* name);

// The commands of window systems are not listed, and are called directly.
PFN_vkVoidFunction forwarderTo(PFN_vkVoidFunction target, const char* name) {
    if (!target) return nullptr;
    if (std::strcmp(name, "vkGetDeviceProcAddr") == 0) {
        driversGetDeviceProcAddr = reinterpret_cast<PFN_vkGetDeviceProcAddr>(target);
        return reinterpret_cast<PFN_vkVoidFunction>(getDeviceProcAddr);
    }
    for (const Command& command : kCommands) {
        if (std::strcmp(name, command.name) != 0) continue;
        *command.target = target;
        return command.forwarder;
    }
    return target;
}

PFN_vkVoidFunction getDeviceProcAddr(VkDevice device, const char* name) {
    return forwarderTo(driversGetDeviceProcAddr.load()(device, name), name);
}

}  // namespace

#define DRIVERS(function) reinterpret_cast<decltype(&function)>(dlsym(driver, #function))

extern "C" {

[[gnu::visibility("default")]] VkResult vk_icdNegotiateLoaderICDInterfaceVersion(uint32_t* version) {
    return DRIVERS(vk_icdNegotiateLoaderICDInterfaceVersion)(version);
}

[[gnu::visibility("default")]] PFN_vkVoidFunction vk_icdGetInstanceProcAddr(VkInstance instance, const char* name) {
    return forwarderTo(DRIVERS(vk_icdGetInstanceProcAddr)(instance, name), name);
}

[[gnu::visibility("default")]] PFN_vkVoidFunction vk_icdGetPhysicalDeviceProcAddr(VkInstance instance,
                                                                                  const char* name) {
    return forwarderTo(DRIVERS(vk_icdGetPhysicalDeviceProcAddr)(instance, name), name);
}
}
