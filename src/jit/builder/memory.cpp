#include "jit/builder/memory.h"

#include <algorithm>
#include <vector>

#include "jit/builder/builder.h"

namespace frisket::jit {
namespace {

Type inMemory(Type type) { return type.isBool() ? kU8.withLanes(type.lanes) : type; }
Value toMemory(Value value) { return convert(value, inMemory(value.type())); }

Pointer scalarAddress(Pointer address) {
    require(address.isScalar(), "a plain load or store", address);
    return address;
}

Value loadBy(Op op, Type type, Pointer address) {
    require(type.kind != Kind::Void, "load", {});
    return convert(emit(op, inMemory(type), inMemory(type), {scalarAddress(address)}), type);
}

void copyLanes(Pointer destination, Pointer source, Type type, Mask mask) {
    constexpr unsigned kLanesInAWord = 64;
    for (unsigned first = 0; first < mask.lanes(); first += kLanesInAWord) {
        forEachSetBit(slice(mask, first, std::min(mask.lanes() - first, kLanesInAWord)), [&](Value lane) {
            const U32s offset = (lane + first) * (type.bits / 8);
            store(destination + offset, load(type.scalar(), source + offset));
        });
    }
}

// One lane's address. Splitting `base + offsets` again keeps the arithmetic in the CPU's address mode.
Pointer laneAddress(Pointer addresses, unsigned lane) {
    const Instruction sum = definitionOf(addresses);
    if (sum.op() != Op::OffsetPointer || addresses.isScalar()) return extract(addresses, lane);
    const auto operand = [&](unsigned index) {
        const Type type = Recorder::current()[sum.operands[index]].form.result;
        return Value(sum.operands[index], index == 0 ? type : type.withKind(Kind::Int));
    };
    const Pointer base = laneAddress(operand(0), lane);
    return base + extract(operand(1), lane);
}

// Lanes that are masked off go to `spare` instead, so that no lane needs a branch.
Pointer laneAddressOr(Pointer addresses, unsigned lane, Mask mask, Pointer spare) {
    const Pointer address = laneAddress(addresses, lane);
    return select(extract(mask, lane), address, spare);
}

}  // namespace

Value load(Type type, Pointer address) { return loadBy(Op::Load, type, address); }
Value loadInvariant(Type type, Pointer address) { return loadBy(Op::LoadInvariant, type, address); }

void store(Pointer address, Value value) {
    value = toMemory(value);
    emit(Op::Store, value.type(), kVoid, {scalarAddress(address), value});
}

Value loadMasked(Type type, Pointer address, Mask mask) {
    if (type.isBool()) return loadMasked(inMemory(type), address, mask) != 0;
    if (knownBits(mask) == 1) return load(type, address);
    if (mask.isScalar()) {
        const std::vector<std::byte> zeros(type.sizeBytes());
        return load(type, select(mask, address, constantTable(zeros)));
    }
    mask = broadcast(mask, type.lanes);
    if (target().hasMaskedMove(type)) return emit(Op::LoadMasked, type, type, {address, mask});
    const Pointer copy = allocateStack(type.sizeBytes());
    const Mask isWhole = all(mask);
    ifThen(!isWhole, [&] {
        store(copy, zero(type));
        copyLanes(copy, address, type, mask);
    });
    return load(type, select(isWhole, address, copy));
}

void storeMasked(Pointer address, Value value, Mask mask) {
    if (mask.isScalar()) return ifThen(mask, [&] { store(address, value); });
    value = broadcast(toMemory(value), mask.lanes());
    const Type type = value.type();
    if (knownBits(mask) == 1) return store(address, value);
    if (target().hasMaskedMove(type)) {
        emit(Op::StoreMasked, type, kVoid, {address, value, mask});
        return;
    }
    ifElse(
        all(mask), [&] { store(address, value); },
        [&] {
            const Pointer copy = allocateStack(type.sizeBytes());
            store(copy, value);
            copyLanes(address, copy, type, mask);
        });
}

Value gather(Type element, Pointer addresses, Mask mask) {
    const Type type = element.withLanes(std::max(addresses.lanes(), mask.lanes()));
    if (type.isBool()) return gather(kU8, addresses, mask) != 0;
    if (addresses.isScalar()) return select(mask, loadMasked(type.scalar(), addresses, any(mask)), 0);
    mask = broadcast(mask, type.lanes);
    if (target().hasGather(type)) return emit(Op::Gather, type, type, {addresses, mask});
    const uint64_t nothing = 0;
    const Pointer spare = constantTable(&nothing, sizeof nothing);
    return makeVector(type,
                      [&](unsigned lane) { return load(type.scalar(), laneAddressOr(addresses, lane, mask, spare)); });
}

void scatter(Pointer addresses, Value value, Mask mask) {
    const unsigned lanes = std::max({addresses.lanes(), value.lanes(), mask.lanes()});
    value = broadcast(toMemory(value), lanes);
    addresses = broadcast(addresses, lanes);
    mask = broadcast(mask, lanes);
    if (target().hasScatter(value.type())) {
        emit(Op::Scatter, value.type(), kVoid, {addresses, value, mask});
        return;
    }
    const Pointer spare = allocateStack(sizeof(uint64_t));
    for (unsigned lane = 0; lane < lanes; ++lane) {
        const Pointer address = laneAddressOr(addresses, lane, mask, spare);
        store(address, extract(value, lane));
    }
}

void fillBytes(Pointer destination, U8s byte, Value sizeBytes) {
    emit(Op::Fill, kU8, kVoid, {scalarAddress(destination), byte, convert(sizeBytes, kU64)});
}

Pointer allocateStack(size_t sizeBytes) { return emitEverywhere(Op::StackMemory, kPointer, sizeBytes); }

Pointer scratchMemory(size_t sizeBytes) {
    const auto [entry, isNew] = Recorder::current().scratchMemories.try_emplace(sizeBytes);
    if (isNew) entry->second = allocateStack(sizeBytes).id();
    return Value(entry->second, kPointer);
}

Pointer constantTable(const void* data, size_t sizeBytes) {
    const std::string_view bytes(static_cast<const char*>(data), sizeBytes);
    return emitEverywhere(Op::Table, kPointer, Recorder::current().addTable(bytes));
}

}  // namespace frisket::jit
