// The snippets of jit/snippets/snippet.h's Steps.
#include "jit/backend/lower_operation.h"
#include "jit/snippet_maker/snippet_function.h"
#include "jit/snippet_maker/snippet_list.h"

namespace frisket::jit {
namespace {

using Caller = SnippetFunction::Caller;

// Lane i of the result is lane i of `value`, or its first where it has no such lane.
LLVMValueRef resize(const Module& module, LLVMValueRef value, unsigned fromLanes, unsigned toLanes) {
    return module.shuffle(value, nullptr, toLanes, [&](unsigned lane) { return lane < fromLanes ? lane : 0; });
}

void addPickWords(const Module& module, Step step, unsigned resultLanes, unsigned sourceLanes) {
    const SnippetFunction snippet(module, keyOf(step, resultLanes, sourceLanes));
    const Type result = kU32.withLanes(resultLanes), bytes = kI8.withLanes(resultLanes);
    const Type whole = kU32.withLanes(std::max({resultLanes, sourceLanes, 8U}));
    LLVMValueRef indices = lowerOperation(module, {Op::Convert, bytes, result}, {snippet.load(2, bytes)}, 0);
    const LlvmOperands operands{resize(module, snippet.load(1, kU32.withLanes(sourceLanes)), sourceLanes, whole.lanes),
                                resize(module, indices, resultLanes, whole.lanes)};
    LLVMValueRef words =
        resize(module, lowerOperation(module, {Op::PermuteWords, whole, whole}, operands, 0), whole.lanes, resultLanes);
    if (step == Step::MergeWords) {
        LLVMValueRef keeps = LLVMBuildICmp(module.builder, LLVMIntSLT, indices, module.constant(result, 0), "");
        words = LLVMBuildSelect(module.builder, keeps, snippet.load(0, result), words, "");
    }
    snippet.store(0, result, words);
    snippet.goOn();
}

void addMoves(const Module& module) {
    for (unsigned bytes = 1; bytes * 8 <= module.target.vectorBits; bytes *= 2) {
        const SnippetFunction copy(module, keyOf(Step::Copy, bytes));
        copy.store(0, blockOfBytes(bytes), copy.load(1, blockOfBytes(bytes)));
        copy.goOn();
    }
    const unsigned mostLanes = module.target.isa == Isa::Baseline ? 0 : module.target.vectorBits / 32;
    for (unsigned resultLanes = kMinSnippetLanes; resultLanes <= mostLanes; resultLanes *= 2) {
        for (unsigned sourceLanes = kMinSnippetLanes; sourceLanes <= mostLanes; sourceLanes *= 2) {
            addPickWords(module, Step::PickWords, resultLanes, sourceLanes);
            addPickWords(module, Step::MergeWords, resultLanes, sourceLanes);
        }
    }
    for (const Step step : {Step::FrameAddress, Step::LabelAddress}) {
        const SnippetFunction snippet(module, keyOf(step));
        const bool isInFrame = step == Step::FrameAddress;
        snippet.store(0, kPointer,
                      isInFrame ? snippet.offset(snippet.frame(), snippet.number(1)) : snippet.labelledData(1));
        snippet.goOn();
    }
}

void addJumps(const Module& module) {
    const SnippetFunction jump(module, keyOf(Step::Jump));
    jump.jumpTo(jump.labelledCode(0));
    for (const Step step : {Step::JumpIf, Step::JumpUnless}) {
        const SnippetFunction snippet(module, keyOf(step));
        LLVMValueRef condition = snippet.load(1, kBool);
        if (step == Step::JumpUnless) condition = LLVMBuildNot(module.builder, condition, "");
        snippet.jumpIfElseGoOn(condition, snippet.labelledCode(0));
    }
    const SnippetFunction leave(module, keyOf(Step::Return));
    leave.clearUpperHalves();
    LLVMBuildRetVoid(module.builder);
}

void addCountWork(const Module& module) {
    const SnippetFunction snippet(module, keyOf(Step::CountWork));
    LLVMValueRef work = snippet.offset(snippet.frame(), offsetof(FrameStart, work));
    snippet.storeTo(work, LLVMBuildAdd(module.builder, snippet.loadFrom(work, kU64), snippet.number(0), ""));
    snippet.goOn();
}

// It fills all the registers for arguments. A function with fewer parameters ignores the rest.
void addCall(const Module& module) {
    const SnippetFunction snippet(module, keyOf(Step::Call));
    snippet.clearUpperHalves();
    std::vector<LLVMValueRef> arguments(kMaxParameters);
    for (size_t i = 0; i < arguments.size(); ++i) {
        arguments[i] = snippet.loadFrom(
            snippet.offset(snippet.frame(), offsetof(FrameStart, passed) + i * sizeof(uint64_t)), kU64);
    }
    snippet.store(0, kU64, snippet.callCpp(snippet.load(1, kPointer), arguments));
    snippet.goOn();
}

LLVMValueRef headerField(const SnippetFunction& snippet, size_t offsetBytes, Type type) {
    return snippet.loadFrom(snippet.offset(snippet.labelledData(0), offsetBytes), type);
}

void addForward(const Module& module) {
    const SnippetFunction snippet(module, keyOf(Step::Forward), Caller::Cpp);
    LLVMValueRef cell = headerField(snippet, offsetof(QuickHeader, optimizedEntry), kPointer);
    LLVMValueRef optimized =
        lowerOperation(module, {Op::AtomicLoad, kPointer, kPointer}, {cell}, AtomicDetail{MemoryOrder::Acquire}.pack());
    snippet.jumpIfElseGoOn(LLVMBuildIsNotNull(module.builder, optimized, ""), optimized);
}

void addEnter(const Module& module) {
    const SnippetFunction snippet(module, keyOf(Step::Enter), Caller::Cpp);
    LLVMBuilderRef builder = module.builder;
    const auto pointer = [&](size_t offsetBytes) { return headerField(snippet, offsetBytes, kPointer); };
    const auto size = [&](size_t offsetBytes) { return headerField(snippet, offsetBytes, kU64); };
    // A big frame must not step over the guard page at the end of the stack.
    LLVMAddTargetDependentFunctionAttr(snippet.function(), "probe-stack", "inline-asm");

    // To align it, LLVM would need a register that the snippets leave alone.
    LLVMValueRef constantBytes = size(offsetof(QuickHeader, constantBytes));
    LLVMValueRef totalBytes = LLVMBuildAdd(builder, constantBytes, size(offsetof(QuickHeader, frameBytes)), "");
    totalBytes = LLVMBuildAdd(builder, totalBytes, module.constant(kU64, kCacheLineBytes), "");
    LLVMValueRef memory =
        snippet.offset(LLVMBuildArrayAlloca(builder, module.typeOf(kU8), totalBytes, ""), kCacheLineBytes);
    LLVMValueRef constants =
        module.intrinsic("llvm.ptrmask", {kPointer, kU64}, {memory, module.constant(kU64, -kCacheLineBytes)});
    LLVMValueRef frame = snippet.offset(constants, constantBytes);

    snippet.callCpp(pointer(offsetof(QuickHeader, copy)),
                    {constants, snippet.offset(snippet.labelledData(0), sizeof(QuickHeader)), constantBytes});
    snippet.callCpp(pointer(offsetof(QuickHeader, fill)),
                    {frame, module.constant(kU32, 0), size(offsetof(QuickHeader, zeroedBytes))});
    for (size_t i = 0; LLVMValueRef argument : snippet.arguments()) {
        snippet.storeTo(snippet.offset(frame, offsetof(FrameStart, arguments) + i++ * sizeof(uint64_t)), argument);
    }
    snippet.callSnippet(snippet.labelledCode(1), frame);
    LLVMValueRef work = snippet.loadFrom(snippet.offset(frame, offsetof(FrameStart, work)), kU64);
    snippet.callCpp(pointer(offsetof(QuickHeader, noteWork)), {pointer(offsetof(QuickHeader, context)), work});
    LLVMBuildRet(builder, snippet.loadFrom(snippet.offset(frame, offsetof(FrameStart, result)), kU64));
}

}  // namespace

void addStepSnippets(const Module& module) {
    addMoves(module);
    addJumps(module);
    addCountWork(module);
    addCall(module);
    addForward(module);
    addEnter(module);
}

}  // namespace frisket::jit
