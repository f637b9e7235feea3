#include "jit/ir/op.h"

#include <bit>

namespace frisket::jit {
namespace {

bool exists(Type type) {
    switch (type.kind) {
        case Kind::Void: return type == kVoid;
        case Kind::Bool: return type.lanes > 0 && type.bits == 1;
        case Kind::Int:
        case Kind::Uint: return type.lanes > 0 && std::has_single_bit(type.bits) && type.bits >= 8 && type.bits <= 64;
        case Kind::Float: return type.lanes > 0 && (type.bits == 32 || type.bits == 64);
        case Kind::Pointer: return type.lanes > 0 && type.bits == 64;
    }
    return false;
}

// `from` and `to` are scalars.
bool isLanewiseForm(Op op, Type from, Type to) {
    switch (op) {
        case Op::Convert: return signless(from) != signless(to) && (to.isInteger() || (to.isFloat() && !from.isBool()));
        case Op::MaskToInteger: return to.isInteger();
        case Op::TruncateToInt:
        case Op::RoundToInt: return from == kF32 && to == kU32;
        case Op::HalfToFloat: return from == kU16 && to == kF32;
        case Op::FloatToHalf: return from == kF32 && to == kU16;
        case Op::MultiplyHighRounded: return from == kU16 && to == kU16;
        case Op::MultiplyAddPairs: return from == kU32 && to == kU32;
        default: return to == (infoOf(op).has(OpInfo::kGivesMask) ? kBool : signless(from)) && to != kVoid;
    }
}

}  // namespace

bool Form::isValid() const {
    if (static_cast<unsigned>(op) >= kOpCount || !exists(input) || !exists(result)) return false;
    if (!infoOf(op).takes(input.kind) || *this != of(op, input, result)) return false;
    if (infoOf(op).has(OpInfo::kLanewise)) {
        return input.lanes == result.lanes && isLanewiseForm(op, input.scalar(), result.scalar());
    }
    switch (op) {
        case Op::Bitcast: return !result.isBool() && input.sizeBytes() == result.sizeBytes();
        case Op::MaskToBits: return result.lanes == 1 && result.isInteger() && result.bits >= input.lanes;
        case Op::BitsToMask: return input.lanes == 1 && result.isBool() && input.bits >= result.lanes;
        case Op::OffsetPointer: return input.bits >= 32 && result == kPointer.withLanes(input.lanes);
        case Op::Broadcast: return input == result.scalar();
        case Op::Extract: return input.lanes > 1 && result == input.scalar();
        case Op::Shuffle: return input.scalar() == result.scalar() && result.lanes > 1;
        case Op::PermuteWords: return input == result && input.bits == 32 && (input.lanes == 8 || input.lanes == 16);
        default: return result == kVoid || result == signless(input);
    }
}

Type Form::operandType(unsigned index) const {
    const Type data = signless(input);
    const Type mask = kBool.withLanes(input.lanes);
    const Type addresses = kPointer.withLanes(input.lanes);
    const auto among = [&](Type first, Type second = {}, Type third = {}) {
        return index == 0 ? first : index == 1 ? second : third;
    };
    switch (op) {
        case Op::Select: return among(mask, data, data);
        case Op::OffsetPointer: return among(addresses, data);
        case Op::Extract: return among(data, kU32);
        case Op::Insert: return among(data, data.scalar(), kU32);
        case Op::LoadMasked: return among(kPointer, mask);
        case Op::StoreMasked: return among(kPointer, data, mask);
        case Op::Gather: return among(addresses, mask);
        case Op::Scatter: return among(addresses, data, mask);
        case Op::Fill: return among(kPointer, kU8, kU64);
        case Op::LoadInvariant:
        case Op::Load:
        case Op::Store:
        case Op::AtomicLoad:
        case Op::AtomicStore:
        case Op::AtomicUpdate:
        case Op::AtomicCompareExchange:
        case Op::Call: return among(kPointer, data, data);
        default: return data;
    }
}

}  // namespace frisket::jit
