// The types of the values in generated code.
#pragma once

#include <cstdint>
#include <string>

#include "base/bits.h"

namespace frisket::jit {

enum class Kind : uint8_t { Void, Bool, Int, Uint, Float, Pointer };

// One lane is a scalar. Any lane count works on any CPU: vectors wider than the machine's are split.
struct Type {
    Kind kind = Kind::Void;
    uint8_t bits = 0;  // Of one lane.
    uint16_t lanes = 1;

    constexpr bool operator==(const Type&) const = default;

    constexpr Type withLanes(unsigned count) const { return {kind, bits, static_cast<uint16_t>(count)}; }
    constexpr Type withBits(unsigned count) const { return {kind, static_cast<uint8_t>(count), lanes}; }
    constexpr Type withKind(Kind other) const { return {other, bits, lanes}; }
    constexpr Type scalar() const { return withLanes(1); }
    constexpr bool isInteger() const { return kind == Kind::Int || kind == Kind::Uint; }
    constexpr bool isFloat() const { return kind == Kind::Float; }
    constexpr bool isBool() const { return kind == Kind::Bool; }
    constexpr unsigned sizeBytes() const { return (bits * lanes + 7) / 8; }
};

inline constexpr Type kVoid{};
inline constexpr Type kBool{Kind::Bool, 1};
inline constexpr Type kI8{Kind::Int, 8}, kI16{Kind::Int, 16}, kI32{Kind::Int, 32}, kI64{Kind::Int, 64};
inline constexpr Type kU8{Kind::Uint, 8}, kU16{Kind::Uint, 16}, kU32{Kind::Uint, 32}, kU64{Kind::Uint, 64};
inline constexpr Type kF16{Kind::Float, 16}, kF32{Kind::Float, 32}, kF64{Kind::Float, 64};
inline constexpr Type kPointer{Kind::Pointer, 64};

// Such as "8 x float32".
std::string describeType(Type type);

// A value is named by the index of the instruction that computes it.
using ValueId = uint32_t;
inline constexpr ValueId kNoValue = UINT32_MAX;

enum class Likelihood : uint8_t { Unknown, Likely, Unlikely };
enum class MemoryOrder : uint8_t { Relaxed, Acquire, Release, AcquireRelease, SequentiallyConsistent };
// The value's Kind picks signed, unsigned or float Add, Min and Max.
enum class AtomicOp : uint8_t { Exchange, Add, Subtract, And, Or, Xor, Min, Max };

}  // namespace frisket::jit
