// The snippets that do an operation of the IR.
#include "jit/backend/lower_operation.h"
#include "jit/snippet_maker/snippet_list.h"

namespace frisket::jit {
namespace {

constexpr Type kElements[] = {kBool, kU8, kU16, kU32, kU64, kI8, kI16, kI32, kI64, kF32, kF64};
constexpr Type kWords[] = {kU8, kU16, kU32, kU64};

// `scalarOperands` has a bit for each operand that the snippet broadcasts.
void writeOperation(SnippetFunction& snippet, const Form& form, unsigned scalarOperands, AtomicOp update) {
    const Module& module = snippet.module;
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
    if (form.result != kVoid) snippet.storeResult(form.result, result);
    snippet.goOn();
}

void addSnippet(SnippetList& list, const Form& form, unsigned scalarOperands = 0, AtomicOp update = {}) {
    list.add(keyOf(snippetForm(form), scalarOperands + static_cast<unsigned>(update)),
             [=](SnippetFunction& snippet) { writeOperation(snippet, form, scalarOperands, update); });
}

void forEachVectorWidth(SnippetList& list, const Form& scalar, FunctionRef<void(const Form&)> add) {
    for (unsigned lanes = kMinSnippetLanes; lanes <= mostSnippetLanes(scalar, list.target); lanes *= 2) {
        add({scalar.op, scalar.input.withLanes(lanes),
             scalar.result == kVoid ? kVoid : scalar.result.withLanes(lanes)});
    }
}

// A register can hold a word in all its lanes, but other scalars take one more snippet to broadcast. These cases are
// common enough to have their own.
bool broadcastsItself(const Form& form, unsigned scalarOperands) {
    if (form.op == Op::ShiftLeft || form.op == Op::ShiftRight) return scalarOperands == 2;
    return form.op == Op::Add && form.input.bits != 32 && scalarOperands < 3;
}

void addLanewise(SnippetList& list, const Form& scalar) {
    if (!scalar.isValid() || scalar != snippetForm(scalar)) return;
    // Logic on masks is done on their bits.
    if (scalar.input.isBool() && scalar.result.isBool()) return;
    addSnippet(list, scalar);
    forEachVectorWidth(list, scalar, [&](const Form& form) {
        for (unsigned scalarOperands = 0; scalarOperands < 8; ++scalarOperands) {
            if (scalarOperands == 0 || broadcastsItself(form, scalarOperands)) addSnippet(list, form, scalarOperands);
        }
    });
}

void addMoves(SnippetList& list, Type word) {
    const Target& target = list.target;
    const auto addWhere = [&](Op op, Type result, bool (Target::*exists)(Type) const) {
        forEachVectorWidth(list, {op, word, result}, [&](const Form& form) {
            if ((target.*exists)(form.input)) addSnippet(list, form);
        });
    };
    addWhere(Op::LoadMasked, word, &Target::hasMaskedMove);
    addWhere(Op::StoreMasked, kVoid, &Target::hasMaskedMove);
    addWhere(Op::Gather, word, &Target::hasGather);
    addWhere(Op::Scatter, kVoid, &Target::hasScatter);
    forEachVectorWidth(list, {Op::Broadcast, word, word},
                       [&](const Form& form) { addSnippet(list, {Op::Broadcast, word, form.result}); });
}

// An offset of 64 bits needs only an Add.
void addOffsetPointer(SnippetList& list) {
    const Form scalar{Op::OffsetPointer, kU32, kPointer};
    addSnippet(list, scalar);
    forEachVectorWidth(list, scalar, [&](const Form& form) {
        for (const unsigned scalarOperands : {0, 1}) addSnippet(list, form, scalarOperands);
    });
}

void addAtomics(SnippetList& list, Type word) {
    addSnippet(list, {Op::AtomicLoad, word, word});
    addSnippet(list, {Op::AtomicStore, word, kVoid});
    addSnippet(list, {Op::AtomicCompareExchange, word, word});
    for (unsigned update = 0; update <= static_cast<unsigned>(AtomicOp::Max); ++update) {
        for (const Kind kind : {Kind::Int, Kind::Uint}) {
            addSnippet(list, {Op::AtomicUpdate, word.withKind(kind), word}, 0, static_cast<AtomicOp>(update));
        }
    }
}

}  // namespace

void addOperationSnippets(SnippetList& list) {
    for (unsigned index = 0; index < kOpCount; ++index) {
        const auto op = static_cast<Op>(index);
        if (!infoOf(op).has(OpInfo::kLanewise) || (infoOf(op).has(OpInfo::kNeedsAvx2) && list.target.isSse2()))
            continue;
        for (const Type input : kElements) {
            for (const Type result : kElements) addLanewise(list, {op, input, result});
        }
    }
    for (const Type word : kWords) {
        addMoves(list, word);
        addAtomics(list, word);
    }
    for (unsigned bytes = 1; bytes * 8 <= list.target.vectorBits; bytes *= 2) {
        addSnippet(list, {Op::Load, blockOfBytes(bytes), blockOfBytes(bytes)});
        addSnippet(list, {Op::Store, blockOfBytes(bytes), kVoid});
    }
    for (unsigned lanes = 8; lanes <= list.target.permutedWords(); lanes *= 2) {
        addSnippet(list, {Op::PermuteWords, kU32.withLanes(lanes), kU32.withLanes(lanes)});
    }
    addOffsetPointer(list);
    addSnippet(list, {Op::Fence});
}

}  // namespace frisket::jit
