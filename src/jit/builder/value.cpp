#include "jit/builder/value.h"

#include <cmath>

#include "base/error.h"
#include "base/float_bits.h"
#include "jit/builder/builder.h"

namespace frisket::jit {
namespace {

Value realConstant(Type scalar, double number) {
    if (scalar.bits == 16) return constantBits(scalar, encodeFloat(number, 16));
    return fromLlvm(LLVMConstReal(toLlvm(scalar), number), scalar);
}

}  // namespace

Value Value::as(Type element) const {
    const Type wanted = element.withLanes(lanes());
    if (isLiteral_ && wanted.isFloat()) {
        const double whole = type_.kind == Kind::Uint ? double(uint64_t(integer_)) : double(integer_);
        return realConstant(wanted, type_.isFloat() ? real_ : whole);
    }
    if (isLiteral_ && !type_.isFloat()) return constantBits(wanted, wanted.isBool() ? integer_ != 0 : integer_);
    if (isLiteral_ && wanted.isInteger() && std::fabs(real_) < 0x1p63 && real_ == std::trunc(real_)) {
        return constantBits(wanted, static_cast<int64_t>(real_));
    }
    // An absent value stays absent, so that it can pass through typed fields and parameters.
    if (!isValid()) return *this;
    if (!isLiteral_ && (wanted == type_ || (wanted.isInteger() && type_.isInteger() && wanted.bits == bits()))) {
        return {node_, wanted};
    }
    fail(VK_ERROR_UNKNOWN, "expected %s, got %s", typeName(wanted).c_str(), typeName(type_).c_str());
}

llvm::Value* Value::node() const {
    if (isLiteral_) return as(type_).node();
    if (!isValid() || !node_) fail(VK_ERROR_UNKNOWN, "a value is used that was never computed");
    return node_;
}

Value constant(Type type, Value number) { return coerce(number, type); }

Value constantBits(Type type, uint64_t bits) {
    require(type.kind != Kind::Void, "a constant", {});
    if (bits == 0) return fromLlvm(LLVMConstNull(toLlvm(type)), type);
    const uint64_t lowBits = type.bits < 64 ? bits & ((uint64_t{1} << type.bits) - 1) : bits;
    LLVMValueRef scalar = LLVMConstInt(LLVMIntTypeInContext(context(), type.bits), lowBits, false);
    LLVMTypeRef element = toLlvm(type.scalar());
    scalar = type.kind == Kind::Pointer ? LLVMConstIntToPtr(scalar, element) : LLVMConstBitCast(scalar, element);
    return broadcast(fromLlvm(scalar, type.scalar()), type.lanes);
}

std::optional<uint64_t> knownBits(Value value) {
    LLVMValueRef node = toLlvm(value);
    if (!LLVMIsConstant(node)) return std::nullopt;
    if (LLVMIsNull(node)) return 0;
    LLVMValueRef first = value.isScalar() ? node : LLVMGetAggregateElement(node, 0);
    for (unsigned lane = 1; lane < value.lanes(); ++lane) {
        if (LLVMGetAggregateElement(node, lane) != first) return std::nullopt;
    }
    if (first && LLVMIsAConstantFP(first)) first = LLVMConstBitCast(first, toLlvm(kU32.withBits(value.bits())));
    if (!first || !LLVMIsAConstantInt(first) || value.bits() > 64) return std::nullopt;
    return LLVMConstIntGetZExtValue(first);
}

}  // namespace frisket::jit
