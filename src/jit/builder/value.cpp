#include "jit/builder/value.h"

#include <cmath>

#include "base/error.h"
#include "jit/builder/builder.h"

namespace frisket::jit {

std::optional<uint64_t> Value::literalBits(Type element) const {
    if (!isLiteral_) return std::nullopt;
    if (element.isFloat()) {
        const double whole = type_.kind == Kind::Uint ? double(uint64_t(integer_)) : double(integer_);
        return floatBits(type_.isFloat() ? real_ : whole, element.bits);
    }
    const uint64_t allBits = lowBitsMask(element.bits);
    if (!type_.isFloat()) return element.isBool() ? integer_ != 0 : integer_ & allBits;
    if (element.isInteger() && std::fabs(real_) < 0x1p63 && real_ == std::trunc(real_))
        return static_cast<int64_t>(real_) & allBits;
    return std::nullopt;
}

Value Value::as(Type element) const {
    const Type wanted = element.withLanes(lanes());
    if (const std::optional<uint64_t> bits = literalBits(wanted)) return constantBits(wanted, *bits);
    // An absent value stays absent, so that it can pass through typed fields and parameters.
    if (!isValid()) return *this;
    if (!isLiteral_ && (wanted == type_ || (wanted.isInteger() && type_.isInteger() && wanted.bits == bits()))) {
        return {id_, wanted};
    }
    fail(VK_ERROR_UNKNOWN, "expected %s, got %s", describeType(wanted).c_str(), describeType(type_).c_str());
}

ValueId Value::id() const {
    if (isLiteral_) return as(type_).id();
    if (!isValid() || id_ == kNoValue) fail(VK_ERROR_UNKNOWN, "a value is used that was never computed");
    return id_;
}

Value constant(Type type, Value number) { return coerce(number, type); }

Value constantBits(Type type, uint64_t bits) {
    require(type.kind != Kind::Void, "a constant", {});
    return emitEverywhere(Op::Constant, type, bits & lowBitsMask(type.bits));
}

std::optional<uint64_t> knownBits(Value value) {
    const Instruction definition = definitionOf(value);
    return definition.op() == Op::Constant ? std::optional(definition.detail) : std::nullopt;
}

}  // namespace frisket::jit
