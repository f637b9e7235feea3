// When a routine for one combination takes over from the general one.
#include "routine/earned_routine.h"

#include <gtest/gtest.h>

#include <chrono>
#include <stdexcept>
#include <thread>

#include "jit/builder/function.h"

namespace frisket {
namespace {

using Answer = uint32_t();
constexpr uint64_t kPrice = 100;

jit::RoutinePtr makeAnswer(uint32_t answer) {
    return jit::makeUncachedRoutine("answer", [&] {
        const jit::Function function(jit::signatureOf<Answer>());
        jit::returnValue(jit::constant(jit::kU32, answer));
    });
}

class EarnedRoutines : public testing::Test {
protected:
    EarnedRoutines() { earned.allow(*general, kPrice); }

    Answer* entry() {
        return earned.entry<Answer>([&](OnMiss onMiss) {
            if (onMiss == OnMiss::GiveUp) return cached;
            ++generated;
            return makeAnswer(2);
        });
    }

    const jit::RoutinePtr general = makeAnswer(1);
    jit::RoutinePtr cached;
    uint32_t generated = 0;
    EarnedRoutine earned;
};

TEST_F(EarnedRoutines, OnlyTheWorkOfOptimisedCodePaysForOne) {
    const jit::BackgroundCompilation background;
    earned.addWork(10 * kPrice);
    general->objectFile();
    earned.addWork(kPrice - 1);
    EXPECT_EQ(entry(), nullptr);
    EXPECT_EQ(generated, 0U);

    earned.addWork(1);
    const auto deadline = std::chrono::steady_clock::now() + std::chrono::minutes(2);
    while (!entry() && std::chrono::steady_clock::now() < deadline) std::this_thread::yield();
    ASSERT_NE(entry(), nullptr);
    EXPECT_EQ(entry()(), 2U);
    EXPECT_EQ(generated, 1U);
}

TEST_F(EarnedRoutines, OneThatIsCompiledAlreadyCostsNoWork) {
    general->objectFile();
    cached = makeAnswer(3);
    cached->objectFile();
    ASSERT_NE(entry(), nullptr);
    EXPECT_EQ(entry()(), 3U);
}

TEST_F(EarnedRoutines, OneThatCannotBeGeneratedIsGivenUp) {
    general->objectFile();
    earned.addWork(kPrice);
    EXPECT_EQ(earned.entry<Answer>([](OnMiss) -> jit::RoutinePtr { throw std::runtime_error("no memory"); }), nullptr);
    EXPECT_EQ(entry(), nullptr);
    EXPECT_EQ(generated, 0U);
}

}  // namespace
}  // namespace frisket
