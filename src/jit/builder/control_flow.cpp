// The blocks, branches and loops of jit/builder/function.h.
#include <algorithm>

#include "jit/builder/builder.h"

namespace frisket::jit {
namespace {

BlockId idOf(Block block) {
    require(block.id != Block().id, "a branch", {});
    return block.id;
}

// Each of these two ends the current block and goes on in `next`.
void jump(Block target, Block next) {
    Recorder::current().endBlock({{Op::Jump}}, {idOf(target)});
    beginBlock(next);
}

void fork(Mask condition, Block ifTrue, Block ifFalse, Block next, Likelihood likelihood = Likelihood::Unknown) {
    require(condition.isScalar(), "a branch", condition);
    const Instruction choice{
        {Op::Branch, kBool}, {condition.id(), kNoValue, kNoValue}, static_cast<uint64_t>(likelihood)};
    Recorder::current().endBlock(choice, {idOf(ifTrue), idOf(ifFalse)});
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
    std::vector<uint64_t> values;
    std::vector<BlockId> successors{idOf(otherwise)};
    for (const SwitchCase& option : sortedCases) {
        require(values.empty() || values.back() != option.value, "a switch with two equal cases", selector);
        values.push_back(option.value);
        successors.push_back(idOf(option.target));
    }
    Recorder& recorder = Recorder::current();
    recorder.endBlock({{Op::Switch, selector.type()}, {selector.id(), kNoValue, kNoValue}, recorder.addNumbers(values)},
                      std::move(successors));
}

}  // namespace

Block newBlock() { return {Recorder::current().newBlock()}; }
Block currentBlock() { return {Recorder::current().currentBlock()}; }
Block blockThatComputes(Value value) { return {Recorder::current().blockOf(value.id())}; }
void beginBlock(Block block) { Recorder::current().beginBlock(idOf(block)); }

void branch(Block target) { jump(target, newBlock()); }

void branch(Mask condition, Block ifTrue, Block ifFalse, Likelihood likelihood) {
    fork(condition, ifTrue, ifFalse, newBlock(), likelihood);
}

void branchSwitch(Value selector, Block otherwise, std::span<const SwitchCase> cases) {
    require(selector.isScalar() && selector.type().isInteger(), "a switch", selector);
    std::vector<SwitchCase> sorted(cases.begin(), cases.end());
    for (SwitchCase& option : sorted) option.value &= lowBitsMask(selector.bits());
    std::ranges::sort(sorted, {}, &SwitchCase::value);
    switchAmong(selector.asUnsigned(), otherwise, sorted);
    beginBlock(newBlock());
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
