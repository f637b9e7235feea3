// The snippets that do an operation of the IR.
#include "jit/backend/lower_operation.h"
#include "jit/snippet_maker/snippet_function.h"
#include "jit/snippet_maker/snippet_list.h"

namespace frisket::jit {
namespace {

constexpr Type kElements[] = {kBool, kU8, kU16, kU32, kU64, kI8, kI16, kI32, kI64, kF32, kF64};
constexpr Type kWords[] = {kU8, kU16, kU32, kU64};

// `scalarOperands` has a bit for each operand that the snippet broadcasts.
void addSnippet(const Module& module, const Form& form, unsigned scalarOperands = 0, AtomicOp update = {}) {
    const SnippetFunction snippet(module, keyOf(snippetForm(form), scalarOperands + static_cast<unsigned>(update)));
    LlvmOperands operands{};
    for (unsigned i = 0; i < infoOf(form.op).operandCount; ++i) {
        const Type type = form.operandType(i);
        const bool isScalar = (scalarOperands >> i & 1) != 0;
        operands[i] = snippet.load(i + 1, isScalar ? type.scalar() : type);
        if (isScalar) operands[i] = lowerOperation(module, {Op::Broadcast, type.scalar(), type}, {operands[i]}, 0);
        if (type == kPointer) operands[i] = snippet.offset(operands[i], snippet.number(kDisplacementHole));
    }
    // The strongest order serves for all.
    const uint64_t detail = form.op == Op::Load ? 0 : AtomicDetail{MemoryOrder::SequentiallyConsistent, update}.pack();
    LLVMValueRef result = lowerOperation(module, form, operands, detail);
    if (form.result != kVoid) snippet.store(0, form.result, result);
    snippet.goOn();
}

void forEachVectorWidth(const Module& module, const Form& scalar, FunctionRef<void(const Form&)> add) {
    for (unsigned lanes = kMinSnippetLanes; lanes <= mostSnippetLanes(scalar, module.target); lanes *= 2) {
        add({scalar.op, scalar.input.withLanes(lanes),
             scalar.result == kVoid ? kVoid : scalar.result.withLanes(lanes)});
    }
}

// Broadcasting first takes one more snippet. These cases are common enough to have their own.
bool broadcastsItself(const Form& form, unsigned scalarOperands) {
    const unsigned allOperands = (1U << infoOf(form.op).operandCount) - 1;
    if (scalarOperands > allOperands) return false;
    if (form.op == Op::Select) return form.input.bits == 32 && (scalarOperands & 1) == 0;
    if ((form.op == Op::ShiftLeft || form.op == Op::ShiftRight) && scalarOperands == 2) return true;
    return scalarOperands != allOperands && (form.input.bits == 32 || form.op == Op::Add);
}

void addLanewise(const Module& module, const Form& scalar) {
    if (!scalar.isValid() || scalar != snippetForm(scalar)) return;
    // Logic on masks is done on their bits.
    if (scalar.input.isBool() && scalar.result.isBool()) return;
    addSnippet(module, scalar);
    forEachVectorWidth(module, scalar, [&](const Form& form) {
        for (unsigned scalarOperands = 0; scalarOperands < 8; ++scalarOperands) {
            if (scalarOperands == 0 || broadcastsItself(form, scalarOperands)) addSnippet(module, form, scalarOperands);
        }
    });
}

void addMoves(const Module& module, Type word) {
    const Target& target = module.target;
    const auto addWhere = [&](Op op, Type result, bool (Target::*exists)(Type) const) {
        forEachVectorWidth(module, {op, word, result}, [&](const Form& form) {
            if ((target.*exists)(form.input)) addSnippet(module, form);
        });
    };
    addWhere(Op::LoadMasked, word, &Target::hasMaskedMove);
    addWhere(Op::StoreMasked, kVoid, &Target::hasMaskedMove);
    addWhere(Op::Gather, word, &Target::hasGather);
    addWhere(Op::Scatter, kVoid, &Target::hasScatter);
    forEachVectorWidth(module, {Op::Broadcast, word, word},
                       [&](const Form& form) { addSnippet(module, {Op::Broadcast, word, form.result}); });
}

// An offset of 64 bits needs only an Add.
void addOffsetPointer(const Module& module) {
    const Form scalar{Op::OffsetPointer, kU32, kPointer};
    addSnippet(module, scalar);
    forEachVectorWidth(module, scalar, [&](const Form& form) {
        for (const unsigned scalarOperands : {0, 1}) addSnippet(module, form, scalarOperands);
    });
}

void addAtomics(const Module& module, Type word) {
    addSnippet(module, {Op::AtomicLoad, word, word});
    addSnippet(module, {Op::AtomicStore, word, kVoid});
    addSnippet(module, {Op::AtomicCompareExchange, word, word});
    for (unsigned update = 0; update <= static_cast<unsigned>(AtomicOp::Max); ++update) {
        for (const Kind kind : {Kind::Int, Kind::Uint}) {
            addSnippet(module, {Op::AtomicUpdate, word.withKind(kind), word}, 0, static_cast<AtomicOp>(update));
        }
    }
}

}  // namespace

void addOperationSnippets(const Module& module) {
    for (unsigned index = 0; index < kOpCount; ++index) {
        const auto op = static_cast<Op>(index);
        if (!infoOf(op).has(OpInfo::kLanewise) || (infoOf(op).has(OpInfo::kNeedsAvx2) && module.target.isSse2()))
            continue;
        for (const Type input : kElements) {
            for (const Type result : kElements) addLanewise(module, {op, input, result});
        }
    }
    for (const Type word : kWords) {
        addMoves(module, word);
        addAtomics(module, word);
    }
    for (unsigned bytes = 1; bytes * 8 <= module.target.vectorBits; bytes *= 2) {
        addSnippet(module, {Op::Load, blockOfBytes(bytes), blockOfBytes(bytes)});
        addSnippet(module, {Op::Store, blockOfBytes(bytes), kVoid});
    }
    for (unsigned lanes = 8; lanes * 32 <= module.target.vectorBits; lanes *= 2) {
        addSnippet(module, {Op::PermuteWords, kU32.withLanes(lanes), kU32.withLanes(lanes)});
    }
    addOffsetPointer(module);
    addSnippet(module, {Op::Fence});
}

}  // namespace frisket::jit
