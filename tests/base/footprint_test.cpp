#include "base/jobs/footprint.h"

#include <gtest/gtest.h>

#include <array>
#include <bitset>

#include "support/random.h"

namespace frisket {
namespace {

std::array<std::byte, 1024> memory;

TEST(AddressSets, IntersectExactlyWhenTheyShareAByte) {
    test::Random random(1);
    for (int round = 0; round < 3000; ++round) {
        std::array<AddressSet, 2> sets;
        std::array<std::bitset<128>, 2> bytes;
        for (uint32_t left = random.below(12); left > 0; --left) {
            const uint32_t which = random.below(2), first = random.below(100), count = random.below(20);
            sets[which].add(&memory[first], count);
            for (uint32_t i = 0; i < count; ++i) bytes[which].set(first + i);
        }
        ASSERT_EQ(sets[0].intersects(sets[1]), (bytes[0] & bytes[1]).any()) << bytes[0] << '\n' << bytes[1];
    }
}

TEST(AddressSets, LoseNothingWhenTheyHaveTooManyRanges) {
    AddressSet many;
    for (size_t i = 0; i < memory.size(); i += 2) many.add(&memory[i], 1);
    for (size_t i = 0; i < memory.size(); i += 2) {
        AddressSet one;
        one.add(&memory[i], 1);
        ASSERT_TRUE(many.intersects(one));
    }
    EXPECT_FALSE(many.intersects({}));
}

TEST(Footprints, ConflictUnlessBothOnlyRead) {
    MemoryFootprint reader, writer;
    reader.reads.add(memory.data(), 4);
    writer.writes.add(memory.data(), 4);
    EXPECT_FALSE(reader.conflictsWith(reader));
    EXPECT_TRUE(reader.conflictsWith(writer));
    EXPECT_TRUE(writer.conflictsWith(reader));
    EXPECT_TRUE(writer.conflictsWith(writer));
}

}  // namespace
}  // namespace frisket
