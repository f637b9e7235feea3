// The loads, stores and atomics of jit/backend/lower_operation.h.
#include <llvm/Config/llvm-config.h>

#include "jit/backend/lower_operation.h"
#include "jit/ir/code.h"

namespace frisket::jit {
namespace {

LLVMAtomicOrdering ordering(MemoryOrder order) {
    static constexpr LLVMAtomicOrdering kOrderings[] = {LLVMAtomicOrderingMonotonic, LLVMAtomicOrderingAcquire,
                                                        LLVMAtomicOrderingRelease, LLVMAtomicOrderingAcquireRelease,
                                                        LLVMAtomicOrderingSequentiallyConsistent};
    return kOrderings[static_cast<int>(order)];
}

// A load cannot release and a store cannot acquire: `own` is the half that the access has.
LLVMAtomicOrdering oneSided(MemoryOrder order, MemoryOrder own) {
    if (order == own || order == MemoryOrder::AcquireRelease) return ordering(own);
    return ordering(order == MemoryOrder::SequentiallyConsistent ? order : MemoryOrder::Relaxed);
}

LLVMAtomicRMWBinOp integerOperation(AtomicOp op, bool isSigned) {
    switch (op) {
        case AtomicOp::Add: return LLVMAtomicRMWBinOpAdd;
        case AtomicOp::Subtract: return LLVMAtomicRMWBinOpSub;
        case AtomicOp::And: return LLVMAtomicRMWBinOpAnd;
        case AtomicOp::Or: return LLVMAtomicRMWBinOpOr;
        case AtomicOp::Xor: return LLVMAtomicRMWBinOpXor;
        case AtomicOp::Min: return isSigned ? LLVMAtomicRMWBinOpMin : LLVMAtomicRMWBinOpUMin;
        case AtomicOp::Max: return isSigned ? LLVMAtomicRMWBinOpMax : LLVMAtomicRMWBinOpUMax;
        default: return LLVMAtomicRMWBinOpXchg;
    }
}

LLVMValueRef unaligned(LLVMValueRef access) {
    LLVMSetAlignment(access, 1);
    return access;
}

LLVMValueRef atomic(LLVMValueRef access, Type type, LLVMAtomicOrdering order) {
    LLVMSetAlignment(access, type.sizeBytes());
    LLVMSetOrdering(access, order);
    return access;
}

LLVMValueRef invariant(LLVMContextRef context, LLVMValueRef load) {
    constexpr std::string_view kInvariant = "invariant.load";
    LLVMSetMetadata(load, LLVMGetMDKindIDInContext(context, kInvariant.data(), kInvariant.size()),
                    LLVMMetadataAsValue(context, LLVMMDNodeInContext2(context, nullptr, 0)));
    return load;
}

}  // namespace

LLVMValueRef lowerMemoryAccess(const Module& module, const Form& form, const LlvmOperands& operands, uint64_t detail) {
    LLVMBuilderRef builder = module.builder;
    const Type type = form.input;
    LLVMValueRef address = operands[0];
    const auto load = [&] { return LLVMBuildLoad2(builder, module.typeOf(type), address, ""); };
    const auto store = [&] { return LLVMBuildStore(builder, operands[1], address); };
    // Lanes may be unaligned. Before LLVM 22 an operand says so, and since then the lack of an attribute does.
    constexpr bool kAlignmentIsOperand = LLVM_VERSION_MAJOR < 22;
    const auto loadLanes = [&](std::string_view name) {
        LLVMValueRef mask = operands[1], otherwise = module.constant(type, 0);
        if (!kAlignmentIsOperand)
            return module.intrinsic(name, {type, form.operandType(0)}, {address, mask, otherwise});
        return module.intrinsic(name, {type, form.operandType(0)},
                                {address, module.constant(kU32, 1), mask, otherwise});
    };
    const auto storeLanes = [&](std::string_view name) {
        LLVMValueRef value = operands[1], mask = operands[2];
        if (!kAlignmentIsOperand) return module.intrinsic(name, {type, form.operandType(0)}, {value, address, mask});
        return module.intrinsic(name, {type, form.operandType(0)}, {value, address, module.constant(kU32, 1), mask});
    };
    const auto [order, update] = AtomicDetail::unpack(detail);
    switch (form.op) {
        case Op::LoadInvariant: return invariant(module.context, unaligned(load()));
        case Op::Load: {
            LLVMValueRef value = unaligned(load());
            LLVMSetVolatile(value, detail != 0);
            return value;
        }
        case Op::Store: return unaligned(store());
        case Op::LoadMasked: return loadLanes("llvm.masked.load");
        case Op::StoreMasked: return storeLanes("llvm.masked.store");
        case Op::Gather: return loadLanes("llvm.masked.gather");
        case Op::Scatter: return storeLanes("llvm.masked.scatter");
        case Op::Fill: return LLVMBuildMemSet(builder, address, operands[1], operands[2], 1);
        case Op::AtomicLoad: return atomic(load(), type, oneSided(order, MemoryOrder::Acquire));
        case Op::AtomicStore: return atomic(store(), type, oneSided(order, MemoryOrder::Release));
        case Op::AtomicUpdate:
            return LLVMBuildAtomicRMW(builder, integerOperation(update, type.kind == Kind::Int), address, operands[1],
                                      ordering(order), false);
        case Op::AtomicCompareExchange: {
            LLVMValueRef outcome = LLVMBuildAtomicCmpXchg(builder, address, operands[1], operands[2], ordering(order),
                                                          oneSided(order, MemoryOrder::Acquire), false);
            return LLVMBuildExtractValue(builder, outcome, 0, "");
        }
        case Op::Fence: return LLVMBuildFence(builder, ordering(order), false, "");
        default: return nullptr;
    }
}

}  // namespace frisket::jit
