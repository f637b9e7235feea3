#include "jit/quick/random_program.h"

#include <algorithm>
#include <bit>
#include <random>
#include <vector>

#include "jit/builder/function.h"
#include "jit/builder/records.h"

namespace frisket::jit {
namespace {

constexpr Type kElements[] = {kBool, kI8, kU8, kI16, kU16, kI32, kU32, kI32, kU32, kI64, kU64, kF16, kF32, kF32, kF64};
constexpr unsigned kLaneCounts[] = {2, 3, 4, 5, 8, 8, 12, 16, 16, 24, 32, 48, 64, 80};
constexpr size_t kLargestValueBytes = 80 * sizeof(uint64_t);

int64_t mix(int8_t narrow, uint64_t wide, bool flag) noexcept { return static_cast<int64_t>(wide / 3) + narrow + flag; }
const HostFunction kMix("mixForRandomProgram", &mix);

// The bits of a NaN are not promised, nor whether a denormal is flushed.
Value tame(Value a) {
    if (!a.type().isFloat()) return a;
    const Value flushed = a.bits() == 16 ? a : select(abs(a) < 0x1p-100, constant(a.type(), 0.25), a);
    return select(isNan(a), 1.5, flushed);
}

class Generator {
public:
    explicit Generator(uint64_t seed) : random_(seed), lanes_{pick(kLaneCounts), pick(kLaneCounts), 1} {}

    void run() {
        store(stack_, zero(kU8.withLanes(2 * kLargestValueBytes)));
        for (int i = 0; i < 4; ++i) variables_.emplace_back(anyType());
        statements(60, 0);
        for (const Variable& variable : variables_) keep(variable);
        keep(load(kU64.withLanes(80), stack_));
    }

private:
    unsigned below(size_t limit) { return random_() % limit; }

    template <typename Items>
    std::ranges::range_value_t<Items> pick(const Items& items) {
        return items[below(std::size(items))];
    }

    Type anyType() {
        const Type element = pick(kElements);
        return element.withLanes(pick(lanes_));
    }

    Type anyOf(unsigned lanes, bool (Type::*fits)() const) {
        Type element = pick(kElements);
        while (!(element.*fits)()) element = pick(kElements);
        return element.withLanes(lanes);
    }

    Pointer somewhereInInput() { return function_.argument(0) + below(kRandomInputBytes - 2 * kLargestValueBytes); }

    Pointer takeOutput() {
        outputBytes_ = (outputBytes_ + kLargestValueBytes) % (kRandomOutputBytes - kLargestValueBytes);
        return function_.argument(1) + outputBytes_;
    }

    void keep(Value value) { store(takeOutput(), value); }

    Value fresh(Type type) {
        const auto number = [&](unsigned = 0) -> Value {
            if (type.isFloat()) return constant(type.scalar(), (static_cast<int>(below(17)) - 8) / 4.0);
            return constantBits(type.scalar(), below(2) == 0 ? below(9) - 1UL : random_());
        };
        switch (below(8)) {
            case 0: return broadcast(number(), type.lanes);
            case 1: return makeVector(type, number);
            case 2: return type.lanes > 1 ? broadcast(operand(type.scalar()), type.lanes) : number();
            default: break;
        }
        if (type.isBool()) return load(kI8.withLanes(type.lanes), somewhereInInput()) < 0;
        if (type.isFloat() && below(2) == 0)
            return convert(load(kI8.withLanes(type.lanes), somewhereInInput()), type) / 4;
        return tame(load(type, somewhereInInput()));
    }

    // Mostly an earlier result, so that values live for long and meet in many ways.
    Value operand(Type type) {
        for (int tries = 0; tries < 12 && !values_.empty(); ++tries) {
            const Value earlier = pick(values_);
            if (earlier.type() == type) return earlier;
            if (tries > 8 && earlier.lanes() == type.lanes) return tame(convert(earlier, type));
        }
        return values_.emplace_back(fresh(type));
    }

    Value integerOperation(Value a, Value b) {
        switch (below(15)) {
            case 0: return a & b;
            case 1: return a | b;
            case 2: return a ^ b;
            case 3: return a << b;
            case 4: return a >> b;
            case 5: return addSaturated(a, b);
            case 6: return subtractSaturated(a, b);
            case 7: return multiplyHigh(a, b);
            case 8: return multiplyHighRounded(convert(a, kI16), convert(b, kI16));
            case 9: return a.lanes() % 2 == 0 ? multiplyAddPairs(convert(a, kI16), convert(b, kI16)) : a % b;
            case 10: return popcount(a);
            case 11: return countLeadingZeros(a);
            case 12: return countTrailingZeros(a);
            case 13: return reverseBits(a);
            default: return a % b;
        }
    }

    Value floatOperation(Value a, Value b) {
        switch (below(9)) {
            case 0: return fma(a, b, operand(a.type()));
            case 1: return sqrt(a);
            case 2: return floor(a);
            case 3: return ceil(a);
            case 4: return trunc(a);
            case 5: return roundEven(a);
            case 6: return copySign(a, b);
            case 7: return truncateToInt(toFloat(a));
            default: return roundToInt(toFloat(a));
        }
    }

    Value maskOperation(Mask a, Mask b) {
        const bool fitsWord = a.lanes() <= 64;
        switch (below(9)) {
            case 0: return a & b;
            case 1: return a | ~b;
            case 2: return a == b;
            case 3: return any(a & b);
            case 4: return all(a | b);
            case 5: return countTrue(a);
            case 6: return fitsWord ? maskToBits(a) : a ^ b;
            case 7: return fitsWord ? bitsToMask(operand(kU64), a.lanes()) : a < b;
            default: return maskToInteger(a, anyOf(1, &Type::isInteger));
        }
    }

    Value numberOperation(Value a, Value b) {
        switch (below(20)) {
            case 0: return a + b;
            case 1: return a - b;
            case 2: return a * b;
            case 3: return a / b;
            case 4: return min(a, b);
            case 5: return max(a, b);
            case 6: return abs(a);
            case 7: return -a;
            case 8: return below(2) == 0 ? a < b : a >= b;
            case 9: return below(2) == 0 ? a == b : a != b;
            case 10: return a.type().sizeBytes() % 4 == 0 && a.type().sizeBytes() <= 320 ? bitcast(a, kU32) : a;
            default: return a.type().isFloat() ? floatOperation(a, b) : integerOperation(a, b);
        }
    }

    Value laneOperation(Value a, Value b) {
        const unsigned lanes = a.lanes();
        switch (below(8)) {
            case 0: return extract(a, operand(kU32));
            case 1: {
                const Value lane = operand(kU32);
                return insert(a, lane, operand(a.type().scalar()));
            }
            case 2: return makeVector(a.type(), [&](unsigned) { return operand(a.type().scalar()); });
            case 3: {
                const unsigned first = below(lanes);
                return slice(a, first, 1 + below(lanes - first));
            }
            case 4: return lanes <= 40 ? concat(a, b) : a;
            case 5: return std::has_single_bit(lanes) ? permute(a, operand(kU32.withLanes(lanes_[1]))) : a;
            default: break;
        }
        // Runs of lanes that move together.
        const unsigned run = 1U << below(4);
        unsigned start = 0;
        return shuffle(a, b, pick(lanes_), [&](unsigned lane) {
            if (lane % run == 0) start = below(2UL * lanes) / run * run;
            return (start + lane % run) % (2 * lanes);
        });
    }

    Value memoryOperation(Value a) {
        const Type type = a.type();
        const Mask mask = operand(kBool.withLanes(type.lanes));
        const I32s offsets = (operand(kI32.withLanes(type.lanes)) & 63) * 8;
        const Pointer input = somewhereInInput();
        switch (below(8)) {
            case 0: return loadMasked(type, input, mask);
            case 1: return gather(type, input + offsets, mask);
            case 2: storeMasked(takeOutput(), a, mask); break;
            case 3: scatter(takeOutput() + offsets, a, mask); break;
            case 4: {
                store(stack_ + below(kLargestValueBytes), a);
                return load(kU8.withLanes(type.lanes), stack_ + (operand(kU32) & 511));
            }
            case 5: return type.lanes % 4 == 0 ? gatherWords(input, offsets, 1 + below(4), mask).back() : a;
            case 6: {
                const Value value = operand(anyOf(1, &Type::isInteger));
                return atomicUpdate(static_cast<AtomicOp>(below(8)), takeOutput(), value, MemoryOrder::Relaxed);
            }
            default: return call(kMix, {operand(kI8), operand(kU64), operand(kBool)});
        }
        return a;
    }

    Value expression() {
        const bool continues = !values_.empty() && below(2) == 0;
        const Value a = continues ? values_.back() : operand(anyType());
        const Value b = operand(a.type());
        switch (below(12)) {
            case 0: return convert(a, pick(kElements));
            case 1: return select(operand(kBool.withLanes(below(2) == 0 ? 1 : a.lanes())), a, b);
            case 2:
            case 3: return laneOperation(a, b);
            case 4: return memoryOperation(a);
            case 5: return pick(variables_).load();
            default: return a.type().isBool() ? maskOperation(a, b) : numberOperation(a, b);
        }
    }

    // The values of a body are not valid after it.
    void statements(unsigned count, unsigned depth) {
        const size_t outerValues = values_.size();
        for (unsigned i = 0; i < count; ++i) statement(depth);
        values_.resize(outerValues);
    }

    void statement(unsigned depth) {
        const auto body = [&] { statements(1 + below(8), depth + 1); };
        switch (below(depth < 3 ? 40 : 36)) {
            case 0:
            case 1:
            case 2: {
                const Variable variable = pick(variables_);
                return variable.store(operand(variable.type()));
            }
            case 36: return ifThen(operand(kBool), body);
            case 37: return ifElse(operand(kBool), body, body);
            case 38: return forRange(zero(kU32), operand(kU32) % 3 + 1, [&](Value) { body(); });
            case 39: return switchAmong(body);
            default: {
                const Value result = tame(expression());
                values_.push_back(result);
                if (below(2) == 0) keep(result);
            }
        }
    }

    void switchAmong(FunctionRef<void()> body) {
        const Block after = newBlock();
        std::vector<SwitchCase> cases(below(7));
        for (size_t i = 0; i < cases.size(); ++i) cases[i] = {i, newBlock()};
        branchSwitch(operand(kU8) % 8, after, cases);
        for (const SwitchCase& option : cases) {
            beginBlock(option.target);
            body();
            branch(after);
        }
        beginBlock(after);
    }

    std::mt19937_64 random_;
    std::array<unsigned, 3> lanes_;
    Function function_{signatureOf<RandomProgram>()};
    Pointer stack_ = allocateStack(2 * kLargestValueBytes);
    std::vector<Value> values_;
    std::vector<Variable> variables_;
    size_t outputBytes_ = 0;
};

}  // namespace

void generateRandomProgram(uint64_t seed) { Generator(seed).run(); }

}  // namespace frisket::jit
