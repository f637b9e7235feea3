// The table of texture routines finds what was added, stays bounded, and frees nothing that may still run.
#include "texture/operation/texture_routine_table.h"

#include <gtest/gtest.h>
#include <sys/wait.h>
#include <unistd.h>

#include <optional>
#include <thread>

namespace frisket::test {
namespace {

using Table = TextureRoutineTable;

void writeEven(const ImageDescriptor*, const SamplerDescriptor*, std::byte* result, uint32_t) {
    *result = std::byte{0};
}
void writeOdd(const ImageDescriptor*, const SamplerDescriptor*, std::byte* result, uint32_t) { *result = std::byte{1}; }

TextureRoutineKey keyOf(uint64_t number) { return {number / 64, number % 64}; }
TextureFn* entryOf(uint64_t number) { return number % 2 == 0 ? writeEven : writeOdd; }

class RoutineTable : public testing::Test {
protected:
    RoutineTable() { Table::clear(); }
    ~RoutineTable() override { Table::clear(); }

    // The routines all stand for one object, whose count of owners tells how many of them the table holds.
    void add(uint64_t first, uint64_t count) {
        for (uint64_t number = first; number < first + count; ++number) {
            Table::add(keyOf(number), entryOf(number), jit::RoutinePtr(code_, nullptr));
        }
    }
    size_t heldCount() const { return code_.use_count() - 1; }

private:
    std::shared_ptr<int> code_ = std::make_shared<int>();
};

TEST_F(RoutineTable, FindsEachRoutineThatFits) {
    add(0, Table::kMaxRoutines);
    add(0, 10);
    for (uint64_t number = 0; number < Table::kMaxRoutines; ++number)
        ASSERT_EQ(Table::find(keyOf(number)), entryOf(number));
    EXPECT_EQ(Table::find(keyOf(Table::kMaxRoutines)), nullptr);
    EXPECT_EQ(heldCount(), Table::kMaxRoutines);
    Table::clear();
    EXPECT_EQ(heldCount(), 0U);
}

TEST_F(RoutineTable, FreesFullGenerationsOnceNoPinCoversThem) {
    std::optional<Table::Pin> early(std::in_place);
    add(0, 2 * Table::kMaxRoutines + 1);
    const Table::Pin late;
    EXPECT_EQ(heldCount(), 2 * Table::kMaxRoutines + 1);
    early.reset();
    EXPECT_EQ(heldCount(), 1U);
    EXPECT_EQ(Table::find(keyOf(0)), nullptr);
}

TEST_F(RoutineTable, IsReadWhileOtherThreadsFillIt) {
    const auto use = [&] {
        for (uint64_t number = 0; number < 3 * Table::kMaxRoutines; ++number) {
            const Table::Pin pin;
            TextureFn* const found = Table::find(keyOf(number));
            ASSERT_TRUE(found == nullptr || found == entryOf(number));
            add(number, 1);
        }
    };
    std::thread other(use);
    use();
    other.join();
    EXPECT_LE(heldCount(), Table::kMaxRoutines);
}

TEST_F(RoutineTable, AChildIsNotHeldBackByItsParentsPins) {
    const Table::Pin pin;
    add(0, 1);
    const pid_t child = fork();
    if (child == 0) {
        const size_t inherited = heldCount();
        add(0, Table::kMaxRoutines + 1);
        _exit(Table::find(keyOf(Table::kMaxRoutines)) != nullptr && heldCount() == inherited + 1 ? 0 : 1);
    }
    int status = -1;
    waitpid(child, &status, 0);
    EXPECT_EQ(status, 0);
}

}  // namespace
}  // namespace frisket::test
