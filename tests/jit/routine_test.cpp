// Functions, calls, and the life of routines in memory and as bytes.
#include <gmock/gmock.h>

#include <fstream>
#include <numeric>
#include <thread>

#include "base/error.h"
#include "base/thread.h"
#include "jit/harness.h"

namespace frisket::jit {
namespace {

int32_t addNarrow(int8_t a, uint16_t b) noexcept { return a + b; }
const HostFunction kAddNarrow("addNarrow", &addNarrow);

// A key that no earlier run has left in the disk cache.
Hash128 freshKey() {
    std::random_device random;
    return Hasher().add(random()).add(random()).add(random()).finish();
}

void generateAdder(int addend) {
    const Function function(signatureOf<int32_t(int32_t)>());
    returnValue(call(kAddNarrow, {convert(function.argument(0), kI8), addend}));
}

// The permissions of the mapping that holds `address`, such as "r-xp"; empty if there is none.
std::string permissionsAt(uintptr_t address) {
    std::ifstream maps("/proc/self/maps");
    for (std::string line; std::getline(maps, line);) {
        const uintptr_t start = std::stoull(line, nullptr, 16),
                        end = std::stoull(line.substr(line.find('-') + 1), nullptr, 16);
        if (address >= start && address < end) return line.substr(line.find(' ') + 1, 4);
    }
    return {};
}

TEST(Functions, ARoutineHasExactlyOne) {
    EXPECT_THROW(makeUncachedRoutine("test", [] {}), Error);
    const auto generateTwo = [] {
        generateAdder(1);
        generateAdder(2);
    };
    EXPECT_THROW(makeUncachedRoutine("test", generateTwo), Error);
}

// It passes a number through the byte at an offset of its own memory.
using PassThrough = uint8_t(uint64_t offsetBytes, uint8_t number);

RoutinePtr withFrame(size_t sizeBytes, Tier tier) {
    const auto generate = [&] {
        const Function function(signatureOf<PassThrough>());
        const Pointer memory = allocateStack(sizeBytes);
        store(memory + (sizeBytes - 1), function.argument(1));
        returnValue(load(kU8, memory + function.argument(0)));
    };
    return makeUncachedRoutine("test", generate, tier);
}

TEST(Functions, LlvmRefusesAFrameThatNoThreadCouldHold) {
    EXPECT_NE(withFrame(Thread::kStackBytes / 2, Tier::Optimized)->entry<PassThrough>(), nullptr);
    EXPECT_THAT([&] { withFrame(Thread::kStackBytes, Tier::Optimized)->entry<PassThrough>(); },
                testing::ThrowsMessage<Error>(testing::HasSubstr("stack frame size")));
}

TEST(Functions, QuickCodeKeepsSuchAFrameOnTheHeap) {
    constexpr size_t kSizeBytes = 4 * Thread::kStackBytes;
    const RoutinePtr routine = withFrame(kSizeBytes, Tier::Quick);
    for (const uint8_t number : {3, 200}) EXPECT_EQ(routine->entry<PassThrough>()(kSizeBytes - 1, number), number);
    EXPECT_THROW(withFrame(size_t{1} << 29, Tier::Quick)->entry<PassThrough>(), Error);
}

TEST(Functions, AFrameOnTheHeapGoesWithItsCall) {
    const auto generate = [] {
        const Function function(signatureOf<void*()>());
        returnValue(allocateStack(4 * Thread::kStackBytes) + 2 * Thread::kStackBytes);
    };
    const RoutinePtr routine = makeUncachedRoutine("test", generate, Tier::Quick);
    EXPECT_EQ(permissionsAt(reinterpret_cast<uintptr_t>(routine->entry<void*()>()())), "");
}

// All its products are alive at once, so LLVM would need about a minute.
TEST(Functions, OneThatWouldTakeLlvmTooLongStaysQuick) {
    constexpr uint32_t kCount = 60'000;
    const auto generate = [] {
        const Function function(signatureOf<uint32_t(uint32_t)>());
        std::vector<Value> powers{function.argument(0)};
        while (powers.size() < kCount) powers.push_back(powers.back() * powers[0]);
        Value sum = zero(kU32);
        for (; !powers.empty(); powers.pop_back()) sum = sum + powers.back();
        returnValue(sum);
    };
    const RoutinePtr routine = makeUncachedRoutine("test", generate, Tier::Optimized);
    EXPECT_EQ(routine->entry<uint32_t(uint32_t)>()(1), kCount);
    EXPECT_THAT(routine->objectFile(), testing::IsEmpty());
    EXPECT_FALSE(routine->isOptimized());
}

TEST(Functions, AWideSwitchReachesEveryCase) {
    constexpr int kFirst = -900, kStep = 3, kCases = 600;
    std::vector<int32_t> numbers(2000);
    std::iota(numbers.begin(), numbers.end(), -1000);
    const auto square = [&](Value number, Value) {
        const Variable result(kI32, -1);
        const Block done = newBlock();
        std::vector<SwitchCase> cases(kCases);
        for (int i = 0; i < kCases; ++i) cases[i] = {uint64_t(int64_t{kFirst} + int64_t{i} * kStep), newBlock()};
        branchSwitch(number, done, cases);
        for (const SwitchCase& option : cases) {
            beginBlock(option.target);
            result.store(int32_t(option.value * option.value));
            branch(done);
        }
        beginBlock(done);
        return result.load();
    };
    const std::vector<int32_t> results = evaluate<int32_t>(1, numbers, numbers, square);
    for (size_t i = 0; i < numbers.size(); ++i) {
        const int n = numbers[i];
        EXPECT_EQ(results[i], n >= kFirst && n < kFirst + kCases * kStep && n % kStep == 0 ? n * n : -1) << n;
    }
}

TEST(Functions, ABranchLeavesALoop) {
    uint32_t number = 27;
    const auto collatzSteps = [](Pointer memory) {
        Variable n(load(kU32, memory)), steps(kU32);
        const Block done = newBlock();
        whileLoop([] { return true; },
                  [&] {
                      ifThen(n == 1, [&] { branch(done); });
                      ifElse(n % 2 == 0, [&] { n = n / 2; }, [&] { n = n * 3 + 1; });
                      steps += 1;
                  });
        beginBlock(done);
        store(memory, steps);
    };
    runOn(collatzSteps, &number);
    EXPECT_EQ(number, 111u);
}

// The inner loop goes on after the last branch back to the outer one, which still needs `step` then.
TEST(Functions, AValueOutlivesAnInnerLoopThatContinuesTheOuterOne) {
    uint32_t number = 1000;
    const auto sumUp = [](Pointer memory) {
        const Value step = load(kU32, memory);
        Variable i(kU32), sum(kU32);
        const Block outer = newBlock(), inner = newBlock(), rest = newBlock(), done = newBlock();
        branch(outer);
        beginBlock(outer);
        sum += step;
        branch(inner);
        beginBlock(inner);
        i += 1;
        branch(i % 2 == 0, outer, rest);
        beginBlock(rest);
        // Many values at once, so that they take every place that seems free.
        std::vector<Value> terms;
        for (uint32_t term = 1; term <= 20; ++term) terms.push_back(i + term);
        for (const Value term : terms) sum += term;
        branch(i < 5, inner, done);
        beginBlock(done);
        store(memory, sum);
    };
    runOn(sumUp, &number);
    EXPECT_EQ(number, 3 * 1000 + 20 * (1 + 3 + 5) + 3 * (20 * 21 / 2U));
}

TEST(Functions, AValueUsedOutsideItsBranchIsAnError) {
    int32_t number = 0;
    const auto body = [](Pointer memory) {
        Value inner;
        ifThen(load(kI32, memory) > 0, [&] { inner = load(kI32, memory) + 1; });
        store(memory, inner);
    };
    EXPECT_THROW(runOn(body, &number), Error);
}

TEST(Atomics, LoseNoUpdateBetweenThreads) {
    const RoutinePtr routine = makeUncachedRoutine("test", [] {
        const Function function(signatureOf<void(uint32_t*, float*)>());
        forRange(0, 100'000, [&](Value) {
            atomicUpdate(AtomicOp::Add, function.argument(0), U32s(1), MemoryOrder::Relaxed);
            atomicUpdate(AtomicOp::Add, function.argument(1), F32s(1), MemoryOrder::AcquireRelease);
        });
    });
    uint32_t whole = 0;
    float real = 0;
    const auto count = [&] { routine->entry<void(uint32_t*, float*)>()(&whole, &real); };
    std::thread other(count);
    count();
    other.join();
    EXPECT_EQ(whole, 200'000u);
    EXPECT_EQ(real, 200'000);
}

TEST(Routines, CodeIsReadOnlyAndGoesWithItsRoutine) {
    RoutinePtr routine = makeUncachedRoutine("test", [] { generateAdder(1); });
    const auto address = reinterpret_cast<uintptr_t>(routine->entry<int32_t(int32_t)>());
    EXPECT_EQ(permissionsAt(address), "r-xp");
    routine.reset();
    EXPECT_NE(permissionsAt(address), "r-xp");
}

TEST(RoutineCache, GeneratesOnceForEachKeyAndName) {
    const Hash128 key = freshKey();
    const RoutinePtr first = RoutineCache::get(key, "adder", [] { generateAdder(5); });
    EXPECT_EQ(RoutineCache::get(key, "adder", [] { FAIL(); }), first);
    EXPECT_EQ(RoutineCache::get(key, "other", [] { generateAdder(6); })->entry<int32_t(int32_t)>()(0), 6);
    EXPECT_EQ(first->entry<int32_t(int32_t)>()(-2), 3);
}

TEST(RoutineCache, AFailedGeneratorLeavesNothingBehind) {
    const Hash128 key = freshKey();
    EXPECT_THROW(RoutineCache::get(key, "adder", [] { Function({}).argument(3); }), Error);
    EXPECT_EQ(RoutineCache::get(key, "adder", [] { generateAdder(5); })->entry<int32_t(int32_t)>()(0), 5);
}

TEST(RoutineCache, RoutinesOutliveTheBackgroundThreads) {
    std::vector<RoutinePtr> routines;
    {
        const BackgroundCompilation background;
        for (int i = 0; i < 100; ++i)
            routines.push_back(RoutineCache::get(freshKey(), "adder", [&] { generateAdder(i); }));
    }
    for (int i = 0; i < 100; ++i) EXPECT_EQ(routines[i]->entry<int32_t(int32_t)>()(1), i + 1);
}

TEST(RoutineCache, PrefersTheDisksOptimisedCodeToIrThatWasSerializedEarlier) {
    if (settings().cacheDirectory.empty() || settings().tier == Tier::Quick)
        GTEST_SKIP() << "no optimised code is stored";
    RoutinePtr routine = RoutineCache::get(freshKey(), "adder", [] { generateAdder(3); });
    const std::vector<std::byte> early = routine->image()->serialize();
    routine->objectFile();
    const std::weak_ptr<const Routine> remembered = std::exchange(routine, nullptr);
    while (!remembered.expired()) RoutineCache::get(freshKey(), "adder", [] { generateAdder(0); });
    const RoutinePtr loaded = RoutineCache::load(early);
    EXPECT_TRUE(loaded->isOptimized());
    EXPECT_EQ(loaded->entry<int32_t(int32_t)>()(4), 7);
}

TEST(RoutineCache, LoadsWhatWasSerializedAndNothingDamaged) {
    std::vector<std::byte> bytes = makeUncachedRoutine("adder", [] { generateAdder(40); })->image()->serialize();
    for (size_t i = 0; i < bytes.size(); ++i) {
        EXPECT_EQ(RoutineCache::load(std::span(bytes).first(i)), nullptr);
        bytes[i] ^= std::byte{4};
        EXPECT_EQ(RoutineCache::load(bytes), nullptr);
        bytes[i] ^= std::byte{4};
    }
    const RoutinePtr loaded = RoutineCache::load(bytes);
    ASSERT_NE(loaded, nullptr);
    EXPECT_EQ(loaded->entry<int32_t(int32_t)>()(2), 42);
}

}  // namespace
}  // namespace frisket::jit
