#include "jit/builder/memory.h"

#include <algorithm>
#include <vector>

#include "base/cpu.h"
#include "jit/builder/builder.h"

namespace frisket::jit {
namespace {

Type inMemory(Type type) { return type.isBool() ? kU8.withLanes(type.lanes) : type; }
Value toMemory(Value value) { return convert(value, inMemory(value.type())); }

LLVMValueRef scalarAddress(Pointer address) {
    require(address.isScalar(), "a plain load or store", address);
    return toLlvm(address);
}

LLVMValueRef buildLoad(Type type, Pointer address) {
    require(type.kind != Kind::Void, "load", {});
    LLVMValueRef result = LLVMBuildLoad2(builder(), toLlvm(type), scalarAddress(address), "");
    LLVMSetAlignment(result, 1);
    return result;
}

// Where the CPU lacks a masked instruction LLVM writes a branch for each lane, which is slow to compile and to run.
bool hasMaskedMove(Type type) { return target().isa == Isa::Avx512 || (target().isa == Isa::Avx2 && type.bits >= 32); }
bool hasGather(Type type) { return target().isa != Isa::Baseline && type.bits >= 32 && type.lanes >= 4; }
bool hasScatter(Type type) { return target().isa == Isa::Avx512 && hasGather(type); }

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
    LLVMValueRef sum = LLVMIsAGetElementPtrInst(toLlvm(addresses));
    if (!sum || addresses.isScalar()) return extract(addresses, lane);
    const auto operand = [&](unsigned index) {
        LLVMValueRef node = LLVMGetOperand(sum, index);
        LLVMTypeRef type = LLVMTypeOf(node);
        const bool isVector = LLVMGetTypeKind(type) == LLVMVectorTypeKind;
        const Type element =
            index == 0 ? kPointer : kI32.withBits(LLVMGetIntTypeWidth(isVector ? LLVMGetElementType(type) : type));
        return fromLlvm(node, element.withLanes(isVector ? addresses.lanes() : 1));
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

Value load(Type type, Pointer address) {
    return convert(fromLlvm(buildLoad(inMemory(type), address), inMemory(type)), type);
}

void store(Pointer address, Value value) {
    LLVMSetAlignment(LLVMBuildStore(builder(), toLlvm(toMemory(value)), scalarAddress(address)), 1);
}

Value loadInvariant(Type type, Pointer address) {
    LLVMValueRef result = buildLoad(inMemory(type), address);
    constexpr std::string_view kInvariant = "invariant.load";
    LLVMSetMetadata(result, LLVMGetMDKindIDInContext(context(), kInvariant.data(), kInvariant.size()),
                    LLVMMetadataAsValue(context(), LLVMMDNodeInContext2(context(), nullptr, 0)));
    return convert(fromLlvm(result, inMemory(type)), type);
}

Value loadMasked(Type type, Pointer address, Mask mask) {
    if (type.isBool()) return loadMasked(inMemory(type), address, mask) != 0;
    if (knownBits(mask) == 1) return load(type, address);
    if (mask.isScalar()) {
        const std::vector<std::byte> zeros(type.sizeBytes());
        return load(type, select(mask, address, constantTable(zeros)));
    }
    mask = broadcast(mask, type.lanes);
    if (hasMaskedMove(type))
        return intrinsic("llvm.masked.load", type, {type, kPointer}, {address, 1, mask, zero(type)});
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
    if (hasMaskedMove(type)) {
        intrinsic("llvm.masked.store", kVoid, {type, kPointer}, {value, address, 1, mask});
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
    if (hasGather(type)) {
        return intrinsic("llvm.masked.gather", type, {type, addresses.type()}, {addresses, 1, mask, zero(type)});
    }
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
    if (hasScatter(value.type())) {
        intrinsic("llvm.masked.scatter", kVoid, {value.type(), addresses.type()}, {value, addresses, 1, mask});
        return;
    }
    const Pointer spare = allocateStack(sizeof(uint64_t));
    for (unsigned lane = 0; lane < lanes; ++lane) {
        const Pointer address = laneAddressOr(addresses, lane, mask, spare);
        store(address, extract(value, lane));
    }
}

void fillBytes(Pointer destination, U8s byte, Value sizeBytes) {
    LLVMBuildMemSet(builder(), scalarAddress(destination), toLlvm(byte), toLlvm(convert(sizeBytes, kU64)), 1);
}

Pointer allocateStack(size_t sizeBytes) {
    LLVMValueRef slot = nullptr;
    atFunctionEntry([&] { slot = LLVMBuildAlloca(builder(), LLVMArrayType2(toLlvm(kU8), sizeBytes), ""); });
    LLVMSetAlignment(slot, kCacheLineBytes);
    return fromLlvm(slot, kPointer);
}

Pointer scratchMemory(size_t sizeBytes) {
    LLVMValueRef& slot = Module::current().scratchSlots[sizeBytes];
    if (!slot) slot = toLlvm(allocateStack(sizeBytes));
    return fromLlvm(slot, kPointer);
}

Pointer constantTable(const void* data, size_t sizeBytes) {
    Module& module = Module::current();
    LLVMValueRef& table = module.tables[hashBytes(data, sizeBytes)];
    if (!table) {
        LLVMValueRef bytes = LLVMConstStringInContext2(context(), static_cast<const char*>(data), sizeBytes, true);
        table = LLVMAddGlobal(module.code, LLVMTypeOf(bytes), "table");
        LLVMSetInitializer(table, bytes);
        LLVMSetGlobalConstant(table, true);
        LLVMSetLinkage(table, LLVMPrivateLinkage);
        LLVMSetAlignment(table, kCacheLineBytes);
    }
    return fromLlvm(table, kPointer);
}

}  // namespace frisket::jit
