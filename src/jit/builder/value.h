// The values that generated code computes with. C++ control flow runs while compiling; Values run in the routine.
#pragma once

#include <concepts>
#include <cstdint>
#include <optional>
#include <type_traits>

#include "jit/ir/type.h"

namespace frisket::jit {

template <typename T>
concept Number = std::is_arithmetic_v<T> || (std::is_enum_v<T> && std::is_convertible_v<T, int>);

template <Number T>
constexpr Type typeOf() {
    if (std::is_same_v<T, bool>) return kBool;
    const Kind kind = std::is_floating_point_v<T> ? Kind::Float : std::is_signed_v<T> ? Kind::Int : Kind::Uint;
    return {kind, sizeof(T) * 8};
}

// An immutable result in the current function (jit/builder/function.h), cheap to copy.
//
// Where operands meet, a scalar is broadcast to the others' lane count, and a C++ number takes the others' type; so
// what is uniform stays scalar. Otherwise kinds and widths must agree, except that signed and unsigned integers mix and
// the first operand's signedness decides. A mismatch throws an Error.
class Value {
public:
    Value() = default;
    Value(ValueId id, Type type) : id_(id), type_(type) {}

    template <Number T>
    Value(T number) : type_(typeOf<T>()), isLiteral_(true) {
        if constexpr (std::is_floating_point_v<T>) {
            real_ = number;
        } else {
            integer_ = static_cast<int64_t>(number);
        }
    }

    Type type() const { return type_; }
    unsigned lanes() const { return type_.lanes; }
    unsigned bits() const { return type_.bits; }
    bool isScalar() const { return type_.lanes == 1; }
    bool isValid() const { return type_.kind != Kind::Void; }  // False when default-constructed.
    bool isLiteral() const { return isLiteral_; }

    // The same bits, read with the other signedness.
    Value asSigned() const { return as(kI32.withBits(bits())); }
    Value asUnsigned() const { return as(kU32.withBits(bits())); }

    // This value with the kind and width of `element`, where that takes no instruction: a literal is converted, and an
    // integer changes signedness. Anything else throws.
    Value as(Type element) const;
    // The bits of a literal as an `element`. Nothing for other values, and for a fraction that would have to be cut.
    std::optional<uint64_t> literalBits(Type element) const;

    ValueId id() const;

private:
    union {
        ValueId id_ = kNoValue;
        int64_t integer_;
        double real_;
    };
    Type type_;
    bool isLiteral_ = false;
};

// A Value whose element type is checked and shows in signatures. The lane count is still free.
template <Kind kKind, unsigned kBits>
class Typed : public Value {
public:
    static constexpr Type kElement{kKind, kBits};

    Typed() = default;

    template <typename T>
        requires std::convertible_to<const T&, Value>
    Typed(const T& value) : Value(Value(value).as(kElement)) {}
};

using Mask = Typed<Kind::Bool, 1>;
using I8s = Typed<Kind::Int, 8>;
using I16s = Typed<Kind::Int, 16>;
using I32s = Typed<Kind::Int, 32>;
using I64s = Typed<Kind::Int, 64>;
using U8s = Typed<Kind::Uint, 8>;
using U16s = Typed<Kind::Uint, 16>;
using U32s = Typed<Kind::Uint, 32>;
using U64s = Typed<Kind::Uint, 64>;
using F16s = Typed<Kind::Float, 16>;
using F32s = Typed<Kind::Float, 32>;
using F64s = Typed<Kind::Float, 64>;
using Pointer = Typed<Kind::Pointer, 64>;  // A byte address, or one a lane.

}  // namespace frisket::jit
