// A routine's way from quick code to optimised code.
#include <gtest/gtest.h>

#include <chrono>
#include <thread>

#include "base/jobs/thread_pool.h"
#include "jit/builder/function.h"
#include "jit/routine.h"

namespace frisket::jit {
namespace {

// Tells which copy of a routine's code is running.
[[gnu::noinline]] void* findCaller() noexcept { return __builtin_return_address(0); }
const HostFunction kFindCaller("findCaller", &findCaller);

using SumUp = void*(uint64_t count, uint64_t* sum);

// Far more than pays for optimising so short a routine.
constexpr uint64_t kBusyCount = 30'000'000;

RoutinePtr makeSumUp(Tier tier = Tier::Auto) {
    const auto generate = [] {
        const Function function(signatureOf<SumUp>());
        const Pointer caller = call(kFindCaller, {});
        Variable sum(kU64);
        forRange(zero(kU64), function.argument(0), [&](Value i) { sum += i; });
        store(function.argument(1), sum);
        returnValue(caller);
    };
    return makeUncachedRoutine("sum", generate, tier);
}

// Gives the code that ran.
void* sumUp(SumUp* entry, uint64_t count) {
    uint64_t sum = 0;
    void* const code = entry(count, &sum);
    EXPECT_EQ(sum, count * (count - 1) / 2);
    return code;
}

template <typename Condition>
bool comesTrue(Condition condition) {
    const auto deadline = std::chrono::steady_clock::now() + std::chrono::minutes(2);
    while (!condition() && std::chrono::steady_clock::now() < deadline)
        std::this_thread::sleep_for(std::chrono::milliseconds(1));
    return condition();
}

// Routines are taken hottest first, so this one is done only after any other that was waiting and is hotter.
void waitForTheOptimizer() {
    const RoutinePtr last = makeSumUp();
    last->optimizeSoon();
    ASSERT_TRUE(comesTrue([&] { return last->isOptimized(); }));
}

TEST(Promotion, APointerToQuickCodeLeadsToTheOptimisedCodeOnceThatHasPaid) {
    const BackgroundCompilation background;
    const RoutinePtr routine = makeSumUp();
    SumUp* const first = routine->entry<SumUp>();
    void* const quickCode = sumUp(first, 10);
    EXPECT_FALSE(routine->isOptimized());
    EXPECT_EQ(sumUp(first, kBusyCount), quickCode);
    ASSERT_TRUE(comesTrue([&] { return routine->entry<SumUp>() != first; }));
    EXPECT_TRUE(routine->isOptimized());
    EXPECT_NE(sumUp(first, 10), quickCode);
    EXPECT_EQ(sumUp(first, 10), sumUp(routine->entry<SumUp>(), 10));
}

TEST(Promotion, LlvmTakesNoRoutineThatHasNotPaidOrIsHeldToTheQuickTier) {
    const RoutinePtr unused = makeSumUp(), brief = makeSumUp(), held = makeSumUp(Tier::Quick);
    {
        const BackgroundCompilation background;
        sumUp(brief->entry<SumUp>(), 1000);
        sumUp(held->entry<SumUp>(), kBusyCount);
        waitForTheOptimizer();
    }
    for (const RoutinePtr& routine : {unused, brief, held}) EXPECT_FALSE(routine->isOptimized());
}

TEST(Promotion, WorkAtTheStartOfALongJobStandsForTheRest) {
    constexpr uint32_t kTasks = 1000;
    constexpr uint64_t kUnpaidCount = 300'000;
    const RoutinePtr first = makeSumUp(), last = makeSumUp();
    {
        const BackgroundCompilation background;
        ThreadPool(1).parallelFor(kTasks, [&](uint32_t task, uint32_t) {
            if (task == 0) sumUp(first->entry<SumUp>(), kUnpaidCount);
            if (task == kTasks - 1) sumUp(last->entry<SumUp>(), kUnpaidCount);
        });
        EXPECT_TRUE(comesTrue([&] { return first->isOptimized(); }));
        waitForTheOptimizer();
    }
    EXPECT_FALSE(last->isOptimized());
}

TEST(Promotion, ARoutineThatPaidWithoutADeviceIsOfferedAgain) {
    const RoutinePtr routine = makeSumUp();
    sumUp(routine->entry<SumUp>(), kBusyCount / 4);
    EXPECT_FALSE(routine->isOptimized());
    const BackgroundCompilation background;
    sumUp(routine->entry<SumUp>(), kBusyCount / 4);
    EXPECT_TRUE(comesTrue([&] { return routine->isOptimized(); }));
}

TEST(Promotion, AnImageHasTheBestFormAndStartsInIt) {
    const RoutinePtr routine = makeSumUp();
    EXPECT_EQ(routine->image()->form, RoutineImage::Form::Ir);
    EXPECT_FALSE(routine->objectFile().empty());
    const Routine reloaded(routine->image(), Routine::Origin::Uncached, Tier::Auto);
    EXPECT_TRUE(reloaded.isOptimized());
    sumUp(reloaded.entry<SumUp>(), 10);
}

}  // namespace
}  // namespace frisket::jit
