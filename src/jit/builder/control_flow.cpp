// The blocks, branches and loops of jit/builder/function.h.
#include <algorithm>
#include <iterator>

#include "jit/builder/builder.h"

namespace frisket::jit {
namespace {

LLVMBasicBlockRef nodeOf(Block block) {
    require(block.node != nullptr, "a branch", {});
    return reinterpret_cast<LLVMBasicBlockRef>(block.node);
}

Block blockOf(LLVMBasicBlockRef node) { return {reinterpret_cast<llvm::BasicBlock*>(node)}; }

LLVMValueRef currentFunction() {
    builder();  // Throws unless there is one.
    return Module::current().entry;
}

void weigh(LLVMValueRef branch, Likelihood likelihood) {
    if (likelihood == Likelihood::Unknown) return;
    constexpr uint32_t kOften = 1000, kSeldom = 1;
    const bool isLikely = likelihood == Likelihood::Likely;
    constexpr std::string_view kWeights = "branch_weights", kProfile = "prof";
    LLVMMetadataRef fields[] = {LLVMMDStringInContext2(context(), kWeights.data(), kWeights.size()),
                                LLVMValueAsMetadata(toLlvm(isLikely ? kOften : kSeldom)),
                                LLVMValueAsMetadata(toLlvm(isLikely ? kSeldom : kOften))};
    LLVMSetMetadata(branch, LLVMGetMDKindIDInContext(context(), kProfile.data(), kProfile.size()),
                    LLVMMetadataAsValue(context(), LLVMMDNodeInContext2(context(), fields, std::size(fields))));
}

// Each of these two ends the current block and goes on in `next`.
void jump(Block target, Block next) {
    LLVMBuildBr(builder(), nodeOf(target));
    beginBlock(next);
}

void fork(Mask condition, Block ifTrue, Block ifFalse, Block next, Likelihood likelihood = Likelihood::Unknown) {
    require(condition.isScalar(), "a branch", condition);
    weigh(LLVMBuildCondBr(builder(), toLlvm(condition), nodeOf(ifTrue), nodeOf(ifFalse)), likelihood);
    beginBlock(next);
}

// LLVM's time is quadratic in the successors of a block, so a wide switch is a search among narrow ones.
void switchAmong(Value selector, Block otherwise, std::span<const SwitchCase> sortedCases) {
    constexpr size_t kMaxCases = 128;
    if (sortedCases.size() > kMaxCases) {
        const size_t half = sortedCases.size() / 2;
        const Block lower = newBlock(), upper = newBlock();
        fork(selector < constantBits(selector.type(), sortedCases[half].value), lower, upper, lower);
        switchAmong(selector, otherwise, sortedCases.first(half));
        beginBlock(upper);
        return switchAmong(selector, otherwise, sortedCases.subspan(half));
    }
    LLVMValueRef choice = LLVMBuildSwitch(builder(), toLlvm(selector), nodeOf(otherwise), sortedCases.size());
    for (const SwitchCase& option : sortedCases) {
        LLVMAddCase(choice, toLlvm(constantBits(selector.type(), option.value)), nodeOf(option.target));
    }
}

}  // namespace

Block newBlock() { return blockOf(LLVMAppendBasicBlockInContext(context(), currentFunction(), "")); }

Block currentBlock() { return blockOf(LLVMGetInsertBlock(builder())); }

void beginBlock(Block block) {
    LLVMPositionBuilder(builder(), nodeOf(block), LLVMGetBasicBlockTerminator(nodeOf(block)));
}

void branch(Block target) { jump(target, newBlock()); }

void branch(Mask condition, Block ifTrue, Block ifFalse, Likelihood likelihood) {
    fork(condition, ifTrue, ifFalse, newBlock(), likelihood);
}

void branchSwitch(Value selector, Block otherwise, std::span<const SwitchCase> cases) {
    require(selector.isScalar() && selector.type().isInteger(), "a switch", selector);
    std::vector<SwitchCase> sorted(cases.begin(), cases.end());
    for (SwitchCase& option : sorted) option.value &= UINT64_MAX >> (64 - selector.bits());
    std::ranges::sort(sorted, {}, &SwitchCase::value);
    switchAmong(selector.asUnsigned(), otherwise, sorted);
    beginBlock(newBlock());
}

void atFunctionEntry(FunctionRef<void()> body) {
    const Block resume = currentBlock();
    beginBlock(blockOf(LLVMGetEntryBasicBlock(currentFunction())));
    body();
    beginBlock(resume);
}

void ifThen(Mask condition, FunctionRef<void()> body, Likelihood likelihood) {
    if (const std::optional<uint64_t> known = knownBits(condition)) return *known ? body() : void();
    const Block taken = newBlock(), after = newBlock();
    fork(condition, taken, after, taken, likelihood);
    body();
    jump(after, after);
}

void ifElse(Mask condition, FunctionRef<void()> thenBody, FunctionRef<void()> elseBody, Likelihood likelihood) {
    if (const std::optional<uint64_t> known = knownBits(condition)) return *known ? thenBody() : elseBody();
    const Block taken = newBlock(), otherwise = newBlock(), after = newBlock();
    fork(condition, taken, otherwise, taken, likelihood);
    thenBody();
    jump(after, otherwise);
    elseBody();
    jump(after, after);
}

void whileLoop(FunctionRef<Value()> condition, FunctionRef<void()> body) {
    const Block test = newBlock(), inside = newBlock(), after = newBlock();
    jump(test, test);
    fork(condition(), inside, after, inside);
    body();
    jump(test, after);
}

void doWhile(FunctionRef<Value()> body) {
    const Block inside = newBlock(), after = newBlock();
    jump(inside, inside);
    fork(body(), inside, after, after);
}

// Both loops test at the bottom: the body then runs whenever the loop is entered, and its invariants can be hoisted.
void forRange(Value begin, Value end, Value step, FunctionRef<void(Value)> body) {
    unify({&begin, &end, &step});
    Variable counter(begin);
    ifThen(begin < end, [&] {
        doWhile([&] {
            const Value index = counter;
            body(index);
            counter = index + step;
            return counter < end;
        });
    });
}

void forEachSetBit(Value bitsOrMask, FunctionRef<void(Value)> body) {
    const Value bits = bitsOrMask.type().isBool() ? maskToBits(bitsOrMask) : bitsOrMask;
    Variable remaining(bits);
    ifThen(bits != 0, [&] {
        doWhile([&] {
            const Value current = remaining;
            body(convert(countTrailingZeros(current), kU32));
            remaining = current & (current - 1);
            return remaining != 0;
        });
    });
}

}  // namespace frisket::jit
