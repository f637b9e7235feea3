// The snippets of jit/snippets/snippet.h's Steps.
#include "jit/backend/lower_operation.h"
#include "jit/snippet_maker/snippet_list.h"

namespace frisket::jit {
namespace {

// Lanes that `value` does not have may be anything.
LLVMValueRef resize(const Module& module, LLVMValueRef value, unsigned fromLanes, unsigned toLanes) {
    return module.shuffle(value, nullptr, toLanes, [&](unsigned lane) { return std::min(lane, fromLanes); });
}

void writePickWords(SnippetFunction& snippet, Step step, unsigned resultLanes, unsigned sourceLanes) {
    const Module& module = snippet.module;
    const Type result = kU32.withLanes(resultLanes);
    const Type whole = kU32.withLanes(std::max({resultLanes, sourceLanes, 8U}));
    LLVMValueRef indices = snippet.load(2, result);
    const LlvmOperands operands{resize(module, snippet.load(1, kU32.withLanes(sourceLanes)), sourceLanes, whole.lanes),
                                resize(module, indices, resultLanes, whole.lanes)};
    LLVMValueRef words =
        resize(module, lowerOperation(module, {Op::PermuteWords, whole, whole}, operands, 0), whole.lanes, resultLanes);
    if (step == Step::MergeWords) {
        LLVMValueRef keeps = LLVMBuildICmp(module.builder, LLVMIntSLT, indices, module.constant(result, 0), "");
        words = LLVMBuildSelect(module.builder, keeps, snippet.load(3, result), words, "");
    }
    snippet.storeResult(result, words);
    snippet.goOn();
}

// An index outside the table makes TBL give zero, and TBX leave the byte as it is.
void writePickBytes(SnippetFunction& snippet, Step step) {
    const Type bytes = kU8.withLanes(16);
    LLVMValueRef table = snippet.load(1, bytes), indices = snippet.load(2, bytes);
    const Module& module = snippet.module;
    snippet.storeResult(
        bytes, step == Step::PickWords
                   ? module.intrinsic("llvm.aarch64.neon.tbl1", {bytes}, {table, indices})
                   : module.intrinsic("llvm.aarch64.neon.tbx1", {bytes}, {snippet.load(3, bytes), table, indices}));
    snippet.goOn();
}

void writeJoin(SnippetFunction& snippet, unsigned bytes) {
    const Type half = kU32.withLanes(bytes / 8), whole = blockOfBytes(bytes);
    LLVMValueRef lower = snippet.load(1, half);
    snippet.storeResult(
        whole, snippet.module.shuffle(lower, snippet.load(2, half), whole.lanes, [](unsigned lane) { return lane; }));
    snippet.goOn();
}

void addShuffles(SnippetList& list) {
    const unsigned mostLanes = list.target.isa == Isa::Baseline ? 0 : list.target.vectorBits / 32;
    for (unsigned resultLanes = kMinSnippetLanes; resultLanes <= mostLanes; resultLanes *= 2) {
        for (unsigned sourceLanes = kMinSnippetLanes; sourceLanes <= mostLanes; sourceLanes *= 2) {
            for (const Step step : {Step::PickWords, Step::MergeWords}) {
                list.add(keyOf(step, resultLanes, sourceLanes),
                         [=](SnippetFunction& snippet) { writePickWords(snippet, step, resultLanes, sourceLanes); });
            }
        }
    }
    for (const Step step : {Step::PickWords, Step::MergeWords}) {
        if (kIsAarch64) list.add(keyOf(step, 4, 4), [=](SnippetFunction& snippet) { writePickBytes(snippet, step); });
    }
    for (unsigned bytes = 16; bytes * 8 <= list.target.vectorBits; bytes *= 2)
        list.add(keyOf(Step::Join, bytes), [=](SnippetFunction& snippet) { writeJoin(snippet, bytes); });
}

void addAddresses(SnippetList& list) {
    list.add(keyOf(Step::FrameAddress), [](SnippetFunction& snippet) {
        snippet.storeResult(kPointer, snippet.offset(snippet.frame(), snippet.number(1)));
        snippet.goOn();
    });
    list.add(keyOf(Step::LabelAddress), [](SnippetFunction& snippet) {
        snippet.storeResult(kPointer, snippet.labelledData(1));
        snippet.goOn();
    });
}

void addJumps(SnippetList& list) {
    list.add(keyOf(Step::Jump), [](SnippetFunction& snippet) { snippet.jumpTo(snippet.labelledCode(0)); });
    for (const Step step : {Step::JumpIf, Step::JumpUnless}) {
        list.add(
            keyOf(step),
            [=](SnippetFunction& snippet) {
                LLVMValueRef condition = snippet.load(1, kBool);
                if (step == Step::JumpUnless) condition = LLVMBuildNot(snippet.module.builder, condition, "");
                snippet.jumpIfElseGoOn(condition, snippet.labelledCode(0));
            },
            Operands::InRegisters);
    }
}

void writeReturn(SnippetFunction& snippet) {
    snippet.clearUpperHalves();
    LLVMBuildRetVoid(snippet.module.builder);
}

void writeCountWork(SnippetFunction& snippet) {
    LLVMValueRef work = snippet.offset(snippet.frame(), offsetof(FrameStart, work));
    snippet.storeTo(work, LLVMBuildAdd(snippet.module.builder, snippet.loadFrom(work, kU64), snippet.number(0), ""));
    snippet.goOn();
}

// It fills all the registers for arguments. A function with fewer parameters ignores the rest.
void writeCall(SnippetFunction& snippet) {
    snippet.clearUpperHalves();
    std::vector<LLVMValueRef> arguments(kMaxParameters);
    for (size_t i = 0; i < arguments.size(); ++i) {
        arguments[i] = snippet.loadFrom(
            snippet.offset(snippet.frame(), offsetof(FrameStart, passed) + i * sizeof(uint64_t)), kU64);
    }
    snippet.storeResult(kU64, snippet.callCpp(snippet.load(1, kPointer), arguments));
    snippet.goOn();
}

LLVMValueRef headerField(const SnippetFunction& snippet, size_t offsetBytes, Type type) {
    return snippet.loadFrom(snippet.offset(snippet.labelledData(0), offsetBytes), type);
}

void writeForward(SnippetFunction& snippet) {
    const Module& module = snippet.module;
    LLVMValueRef cell = headerField(snippet, offsetof(QuickHeader, optimizedEntry), kPointer);
    LLVMValueRef optimized =
        lowerOperation(module, {Op::AtomicLoad, kPointer, kPointer}, {cell}, AtomicDetail{MemoryOrder::Acquire}.pack());
    snippet.jumpIfElseGoOn(LLVMBuildIsNotNull(module.builder, optimized, ""), optimized);
}

void writeEnter(SnippetFunction& snippet) {
    const Module& module = snippet.module;
    LLVMBuilderRef builder = module.builder;
    const auto pointer = [&](size_t offsetBytes) { return headerField(snippet, offsetBytes, kPointer); };
    const auto size = [&](size_t offsetBytes) { return headerField(snippet, offsetBytes, kU64); };
    // A big frame must not step over the guard page at the end of the stack.
    LLVMAddTargetDependentFunctionAttr(snippet.function(), "probe-stack", "inline-asm");

    // To align it, LLVM would need a register that the snippets leave alone.
    LLVMValueRef constantBytes = size(offsetof(QuickHeader, constantBytes));
    LLVMValueRef stackBytes =
        LLVMBuildAdd(builder, size(offsetof(QuickHeader, stackBytes)), module.constant(kU64, kCacheLineBytes), "");
    LLVMValueRef memory =
        snippet.offset(LLVMBuildArrayAlloca(builder, module.typeOf(kU8), stackBytes, ""), kCacheLineBytes);
    memory = module.intrinsic("llvm.ptrmask", {kPointer, kU64}, {memory, module.constant(kU64, -kCacheLineBytes)});
    LLVMValueRef constants =
        snippet.callCpp(pointer(offsetof(QuickHeader, placeConstants)),
                        {memory, snippet.offset(snippet.labelledData(0), sizeof(QuickHeader)), constantBytes});
    LLVMBasicBlockRef run = LLVMAppendBasicBlockInContext(module.context, snippet.function(), "");
    LLVMBasicBlockRef giveUp = LLVMAppendBasicBlockInContext(module.context, snippet.function(), "");
    LLVMBuildCondBr(builder, LLVMBuildIsNotNull(builder, constants, ""), run, giveUp);
    LLVMPositionBuilderAtEnd(builder, giveUp);
    LLVMBuildRet(builder, module.constant(kU64, 0));

    LLVMPositionBuilderAtEnd(builder, run);
    LLVMValueRef frame =
        snippet.offset(LLVMBuildIntToPtr(builder, constants, module.typeOf(kPointer), ""), constantBytes);
    snippet.callCpp(pointer(offsetof(QuickHeader, fill)),
                    {frame, module.constant(kU32, 0), size(offsetof(QuickHeader, zeroedBytes))});
    for (size_t i = 0; LLVMValueRef argument : snippet.arguments()) {
        snippet.storeTo(snippet.offset(frame, offsetof(FrameStart, arguments) + i++ * sizeof(uint64_t)), argument);
    }
    snippet.callSnippet(snippet.labelledCode(1), frame);
    LLVMValueRef work = snippet.loadFrom(snippet.offset(frame, offsetof(FrameStart, work)), kU64);
    // The next call frees a frame that is on the heap.
    LLVMValueRef result = snippet.loadFrom(snippet.offset(frame, offsetof(FrameStart, result)), kU64);
    snippet.callCpp(pointer(offsetof(QuickHeader, noteWork)), {pointer(offsetof(QuickHeader, context)), work});
    LLVMBuildRet(builder, result);
}

}  // namespace

void addStepSnippets(SnippetList& list) {
    addShuffles(list);
    addAddresses(list);
    addJumps(list);
    list.add(keyOf(Step::CountWork), writeCountWork);
    list.add(keyOf(Step::Call), writeCall, Operands::InFrame);
    list.add(keyOf(Step::Return), writeReturn, Operands::InFrame);
    list.add(keyOf(Step::Forward), writeForward, Operands::OfCpp);
    list.add(keyOf(Step::Enter), writeEnter, Operands::OfCpp);
}

}  // namespace frisket::jit
