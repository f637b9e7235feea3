// The operations of a routine's IR, and the one table that describes them.
#pragma once

#include <cstdint>
#include <iterator>

#include "jit/ir/type.h"

namespace frisket::jit {

enum class Op : uint8_t {
#define JIT_OP(name, operandCount, effect, kinds, traits) name,
#include "jit/ir/ops.inc"
#undef JIT_OP
};

// Two instructions without an effect give the same result for the same operands. One that only reads may be left out
// if nothing uses its result.
enum class Effect : uint8_t { None, Reads, Writes, EndsBlock };

struct OpInfo {
    static constexpr uint8_t kBools = 1U << unsigned(Kind::Bool);
    static constexpr uint8_t kIntegers = 1U << unsigned(Kind::Int) | 1U << unsigned(Kind::Uint);
    static constexpr uint8_t kFloats = 1U << unsigned(Kind::Float);
    static constexpr uint8_t kPointers = 1U << unsigned(Kind::Pointer);
    static constexpr uint8_t kNumbers = kIntegers | kFloats;
    static constexpr uint8_t kAnyKind = UINT8_MAX;

    static constexpr uint8_t kLanewise = 1;     // Each lane of the result depends on that lane of the operands alone.
    static constexpr uint8_t kSignMatters = 2;  // The other operations take Kind::Uint for every integer.
    static constexpr uint8_t kGivesMask = 4;
    static constexpr uint8_t kNeedsAvx2 = 8;  // For the first x86-64 CPUs, the builder spells it out in others.

    const char* name;
    uint8_t operandCount;
    Effect effect;
    uint8_t inputKinds;
    uint8_t traits;

    constexpr bool has(uint8_t trait) const { return (traits & trait) != 0; }
    constexpr bool takes(Kind kind) const { return (inputKinds >> unsigned(kind) & 1) != 0; }

    static const OpInfo kTable[];
};

inline constexpr OpInfo OpInfo::kTable[] = {
#define JIT_OP(name, operandCount, effect, kinds, traits) {#name, operandCount, Effect::effect, kinds, traits},
#include "jit/ir/ops.inc"
#undef JIT_OP
};

inline constexpr unsigned kOpCount = std::size(OpInfo::kTable);

constexpr const OpInfo& infoOf(Op op) { return OpInfo::kTable[static_cast<unsigned>(op)]; }

// How the IR stores a type: integers have no sign, and a half float is its bit pattern.
constexpr Type signless(Type type) {
    return type.kind == Kind::Int || (type.isFloat() && type.bits == 16) ? type.withKind(Kind::Uint) : type;
}

// An operation, with the types that pick its machine code.
struct Form {
    Op op = Op::Constant;
    // Of the operands that are data, as opposed to addresses, masks and lane numbers. If none is, of the result.
    Type input;
    Type result;  // kVoid for none

    // Keeps signs only where they change the result, so that equal operations have equal forms.
    static constexpr Form of(Op op, Type input, Type result) {
        const bool isCut = op == Op::Convert && result.isInteger() && result.bits < input.bits;
        const bool keepsInputSign = infoOf(op).has(OpInfo::kSignMatters) && input.kind == Kind::Int && !isCut;
        const bool keepsResultSign = op == Op::Convert && input.isFloat() && result.kind == Kind::Int;
        return {op, keepsInputSign ? input : signless(input), keepsResultSign ? result : signless(result)};
    }

    constexpr bool operator==(const Form&) const = default;

    // Whether the operation exists for these types.
    bool isValid() const;
    constexpr bool mayLack(unsigned operand) const {
        return (op == Op::Insert && operand == 0) || (op == Op::Shuffle && operand == 1) ||
               (op == Op::Return && input == kVoid);
    }
    // Where a scalar may stand for a vector (see ops.inc), this is the vector's type.
    Type operandType(unsigned index) const;
};

}  // namespace frisket::jit
