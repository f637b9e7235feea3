// The little that the quick tier must know of AArch64's instructions. Private to jit/.
//
// No instruction there has room for any 32-bit number, as those of x86 have. So a snippet expects the number of hole i
// in register x(22 + i), and the assembler sets that just before it. Mostly the number is small, and only one load,
// store or addition reads it. Then it goes into that instruction instead:
//
//     mov x23, #0x9008                 but    ldr q(hole 0), [x21, #0x40]
//     ldr q(hole 0), [x21, x23]
#pragma once

#include <cstdint>
#include <optional>

namespace frisket::jit::aarch64 {

using Word = uint32_t;  // Every instruction is one.

// LLVM's convention "preserve_none" passes parameters from x20 on, and a snippet's numbers follow its frame.
constexpr unsigned registerOfNumber(unsigned hole) { return 22 + hole; }

// Where the numbers of registers begin, each of five bits: the result, then up to three sources.
inline constexpr unsigned kRd = 0, kRn = 5, kRm = 16, kRa = 10;

constexpr unsigned registerAt(Word instruction, unsigned field) { return instruction >> field & 31; }

// A load or a store at [Rn + Rm], and Rd = Rn + Rm. Both have 64-bit sources, and shift neither.
constexpr bool isIndexedAccess(Word instruction) { return (instruction & 0x3b20fc00) == 0x38206800; }
constexpr bool isAddition(Word instruction) { return (instruction & 0xffe0fc00) == 0x8b000000; }

// One of those two with `number` in place of Rm, if there is such an instruction.
constexpr std::optional<Word> withImmediate(Word instruction, int32_t number) {
    constexpr Word kRdAndRn = 0x3ff;
    constexpr int32_t kLimit = 1 << 12;
    const auto bits = static_cast<uint32_t>(number);
    if (isAddition(instruction)) {
        constexpr Word kAdd = 0x91000000, kSubtract = 0xd1000000;
        if (number <= -kLimit || number >= kLimit) return std::nullopt;
        return (instruction & kRdAndRn) | (number < 0 ? kSubtract | -bits << 10 : kAdd | bits << 10);
    }
    // An offset is 12 bits that count whole values, or else 9 bits with a sign that count bytes.
    constexpr Word kKindAndSize = 0xfcc00000, kCountsValues = 1 << 24, kWholeVector = 1 << 26 | 1 << 23;
    const Word access = instruction & (kKindAndSize | kRdAndRn);
    const int32_t valueBytes = (instruction & kWholeVector) == kWholeVector ? 16 : 1 << (instruction >> 30);
    if (number >= 0 && number % valueBytes == 0 && number / valueBytes < kLimit)
        return access | kCountsValues | bits / valueBytes << 10;
    if (number >= -256 && number < 256) return access | (bits & 0x1ff) << 12;
    return std::nullopt;
}

// Calls emit() with the one or two instructions that set all 64 bits of a register.
template <typename Emit>
constexpr void setRegister(unsigned target, int32_t number, Emit emit) {
    constexpr Word kMoveZeroing = 0xd2800000, kMoveInverted = 0x92800000, kKeepAndMoveUpper = 0xf2a00000;
    const auto bits = static_cast<uint32_t>(number), magnitude = number < 0 ? ~bits : bits;
    emit((number < 0 ? kMoveInverted : kMoveZeroing) | (magnitude & 0xffff) << 5 | target);
    if (magnitude > 0xffff) emit(kKeepAndMoveUpper | bits >> 16 << 5 | target);
}

// The bits that make an instruction at `place` reach `target`. Both are offsets from the start of a 4 KiB page.

inline constexpr uint32_t kBranchReachBytes = 1 << 27;
constexpr Word branchField(uint32_t place, uint32_t target) { return (target - place) >> 2 & 0x3ffffff; }

// ADRP gives the page, and the instruction after it adds the rest, in units of 2^`scale` bytes.
constexpr Word pageField(uint32_t place, uint32_t target) {
    const uint32_t pages = (target >> 12) - (place >> 12);
    return (pages & 3) << 29 | (pages >> 2 & 0x7ffff) << 5;
}
constexpr Word inPageField(uint32_t target, unsigned scale) { return (target & 0xfff) >> scale << 10; }

}  // namespace frisket::jit::aarch64
