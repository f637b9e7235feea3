// LLVM's one call that glibc 2.34 lacks. The linker sends it here (--wrap).
#include <cstdint>
#include <random>

uint32_t randomNumber() asm("__wrap_arc4random");

// LLVM would name temporary files with it. No generated code depends on it.
uint32_t randomNumber() { return std::random_device()(); }
