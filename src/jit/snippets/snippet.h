// The pieces of machine code from which the quick tier puts a routine together. Private to jit/.
//
// A *snippet* does one operation on one type, and runs on into whatever follows it. Each value has a place in the
// routine's *frame*, and may be in a register for a while. Which registers, or where in the frame, is left open: those
// bits are the snippet's *holes*.
//
//     vaddps  ymm(hole 0), ymm(hole 1), ymm(hole 2)          Add, 8 x float32
//     vmovups [r13 + hole 0], ymm(hole 1)                    Spill, Vector256
//
// A snippet whose values do not all fit one register each works right on the frame, and keeps no register.
//
// jit/snippet_maker has LLVM compile them all while the driver is built. This file is what the two agree on.
#pragma once

#include <algorithm>
#include <array>
#include <atomic>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <span>

#include "base/cpu.h"
#include "jit/ir/code.h"
#include "jit/snippets/shape.h"

namespace frisket::jit {

// The snippet of an operation has its result in hole 0 and its operands in holes 1 to 3. Hole 4 is added to a scalar
// address. These are the other snippets, with their holes. "Label" is a place in the routine, the others in the frame.
enum class Step : uint8_t {
    // The sizes of these three are Shapes.
    Fill,          // result, the offset in the frame to read
    Spill,         // the offset in the frame to write, value
    Reshape,       // result, value: from one register to another, from the second shape to the first
    Join,          // result, lower half, upper half; its size is the result's bytes
    FrameAddress,  // result, the place whose address it is
    LabelAddress,  // result, label
    // result, words, the index of a word for each lane. The sizes are the lanes of result and words. NEON picks bytes
    // instead, so there it takes an index for each byte.
    PickWords,
    MergeWords,  // the same, but a negative index takes the lane of a third operand
    CountWork,   // the number to add to FrameStart::work
    Jump,        // label
    JumpIf,      // label, condition
    JumpUnless,  // label, condition
    Call,        // result, function; the arguments are in FrameStart::passed
    Return,
    // The two that C++ can call, as a function of the routine's type. Forward goes to the optimised code if there is
    // any by now, and else runs on into Enter, which makes the frame.
    Forward,  // label of the QuickHeader
    Enter,    // label of the QuickHeader, label of the first block
};
inline constexpr unsigned kValueHoles = 4, kMaxHoleNumbers = 5;
inline constexpr unsigned kDisplacementHole = 4;

// What every frame begins with. The routine's constants lie below it, at negative offsets.
struct FrameStart {
    uint64_t arguments[kMaxParameters];
    uint64_t passed[kMaxParameters];
    uint64_t result;
    uint64_t work;  // how many snippets have run
};

// What Forward and Enter know of their routine. The constants follow it.
struct alignas(kCacheLineBytes) QuickHeader {
    const std::atomic<void*>* optimizedEntry;
    void (*noteWork)(void* context, uint64_t work) noexcept;  // called at each return
    void* context;
    // Copies the constants to the start of the frame's memory, and returns that start: memcpy, unless the frame is too
    // large for the stack. The routine does not run if this gives null.
    void* (*placeConstants)(void* onStack, const void* constants, size_t sizeBytes);
    void* (*fill)(void*, int, size_t);
    uint64_t constantBytes;
    uint64_t zeroedBytes;  // the FrameStart and the variables
    uint64_t frameBytes;   // all but the constants
    uint64_t stackBytes;   // for the constants and the rest, or 0 if they are on the heap
};

// In a frame, a vector is padded with lanes of no meaning, so that a snippet for more lanes can work on it. A mask is a
// bit for each lane.
inline constexpr unsigned kMinSnippetLanes = 4, kMaxSnippetLanes = 64;

constexpr unsigned paddedLanes(unsigned lanes) {
    if (lanes > kMaxSnippetLanes) return (lanes + kMaxSnippetLanes - 1) / kMaxSnippetLanes * kMaxSnippetLanes;
    return lanes == 1 ? 1 : std::max(std::bit_ceil(lanes), kMinSnippetLanes);
}
constexpr unsigned paddedBytes(Type type) { return (paddedLanes(type.lanes) * type.bits + 7) / 8; }

// A longer vector takes several snippets. Each reads up to two registers, and writes one register or whole bytes of a
// mask. No CPU divides a vector of integers.
constexpr unsigned mostSnippetLanes(const Form& form, const Target& target) {
    if ((form.op == Op::Divide || form.op == Op::Remainder) && form.input.isInteger()) return 1;
    const bool hasAddresses = form.op == Op::Gather || form.op == Op::Scatter;
    const unsigned widestBits = hasAddresses ? 64 : std::max(form.input.bits, form.result.bits);
    const unsigned lanes = target.vectorBits / std::max<unsigned>(widestBits / 2, form.result.bits);
    return std::clamp(lanes, 8U, kMaxSnippetLanes);
}

// Pointers are numbers to a snippet, and so are floats that it only moves.
constexpr Form snippetForm(Form form) {
    const bool computes = infoOf(form.op).has(OpInfo::kLanewise) && form.op != Op::Select;
    for (Type* type : {&form.input, &form.result}) {
        if (type->kind == Kind::Pointer || (type->isFloat() && !computes)) type->kind = Kind::Uint;
    }
    return form;
}

// The type in which a snippet loads, stores or copies this many bytes, a power of two.
constexpr Type blockOfBytes(unsigned bytes) { return bytes <= 8 ? kU8.withBits(8 * bytes) : kU32.withLanes(bytes / 4); }

using SnippetKey = uint32_t;

// `variant` has a bit for each operand that lies in the frame as a scalar, and stands for a vector of equal lanes. For
// an AtomicUpdate it is the AtomicOp.
constexpr SnippetKey keyOf(const Form& form, unsigned variant = 0) {
    const auto element = [](Type type) { return static_cast<unsigned>(type.kind) << 3 | std::bit_width(type.bits); };
    const unsigned lanes = std::max(form.input.lanes, form.result.lanes);
    return static_cast<unsigned>(form.op) << 24 | element(form.input) << 16 | element(form.result) << 8 |
           std::bit_width(lanes) << 4 | variant;
}

constexpr SnippetKey keyOf(Step step, unsigned size = 0, unsigned secondSize = 0) {
    return (kOpCount + static_cast<unsigned>(step)) << 24 | size << 8 | secondSize;
}

constexpr SnippetKey keyOf(Step step, Shape shape, Shape secondShape = Shape::None) {
    return keyOf(step, static_cast<unsigned>(shape), static_cast<unsigned>(secondShape));
}

enum class HoleKind : uint8_t {
    Register,  // three bits, from the bit that the addend names; they are flipped where the number has ones
    Number32,
    Number64,
    // See jit/snippets/aarch64_encoding.h. The first has no place in the code.
    NumberInRegister,
    NumberInInstruction,
    // The others name a place, in the way that the HoleField says.
    Label,
    Next,          // to the end of the snippet
    ConstantLine,  // to a copy of one of the SnippetSet's lines
};

enum class HoleField : uint8_t {
    Distance32,  // from the hole; x86 needs no other
    Branch,
    Page,
    InPage,  // Add n for an instruction that counts units of 2^n bytes.
};

struct Hole {
    uint16_t offset;  // in the snippet's code
    HoleKind kind;
    HoleField field;
    uint16_t index;  // of the number, label or line
    int16_t addend;

    bool operator==(const Hole&) const = default;
};

struct Snippet {
    SnippetKey key;  // zero in an empty entry of the table
    uint32_t firstByte;
    uint32_t firstHole;
    uint16_t byteCount;
    uint8_t holeCount;
    bool usesRegisters;
    std::array<Shape, kValueHoles> shapes;  // of its result and operands, if it does
};

// All snippets of one instruction set.
struct SnippetSet {
    static constexpr unsigned kTableBits = 12;
    static constexpr size_t kTableSize = size_t{1} << kTableBits;

    // Where the search for a key begins. It goes on through the next entries.
    static constexpr size_t firstEntryOf(SnippetKey key) { return key * 0x9e3779b1U >> (32 - kTableBits); }

    // Null if there is none.
    const Snippet* find(SnippetKey key) const {
        for (size_t index = firstEntryOf(key);; index = (index + 1) % kTableSize) {
            if (table[index].key == key) return &table[index];
            if (table[index].key == 0) return nullptr;
        }
    }

    const Snippet* table;
    const char* code;
    const Hole* holes;
    const char* lines;  // the constants that LLVM's code reads, in lines of kCacheLineBytes
};

#if defined(__x86_64__)
extern const SnippetSet kSnippetsBaseline, kSnippetsAvx2, kSnippetsAvx512;
#elif defined(__aarch64__)
extern const SnippetSet kSnippetsBaseline;
#endif

// Null for a CPU that has no quick tier.
inline const SnippetSet* snippetsFor([[maybe_unused]] Isa isa) {
#if defined(__x86_64__)
    return isa == Isa::Avx512 ? &kSnippetsAvx512 : isa == Isa::Avx2 ? &kSnippetsAvx2 : &kSnippetsBaseline;
#elif defined(__aarch64__)
    return &kSnippetsBaseline;
#else
    return nullptr;
#endif
}

}  // namespace frisket::jit
