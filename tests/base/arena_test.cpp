#include "base/arena.h"

#include <gmock/gmock.h>

#include <algorithm>

namespace frisket {
namespace {

TEST(Arena, AllocationsAreAlignedAndApart) {
    Arena arena(1000);
    std::vector<std::span<uint8_t>> pieces;
    for (size_t i = 0; i < 200; ++i) {
        const size_t sizeBytes = i * i % 9001, alignment = size_t{1} << (i % 9);
        pieces.emplace_back(static_cast<uint8_t*>(arena.allocate(sizeBytes, alignment)), sizeBytes);
        EXPECT_EQ(reinterpret_cast<uintptr_t>(pieces[i].data()) % alignment, 0u);
        std::ranges::fill(pieces[i], i);
    }
    for (size_t i = 0; i < pieces.size(); ++i) EXPECT_EQ(size_t(std::ranges::count(pieces[i], i)), pieces[i].size());
}

TEST(Arena, ResetReusesTheMemory) {
    Arena arena;
    const int* first = arena.make<int>(1);
    const void* large = arena.allocate(1 << 20);
    arena.reset();
    EXPECT_EQ(arena.make<int>(2), first);
    EXPECT_EQ(arena.allocate(1 << 20), large);
}

}  // namespace
}  // namespace frisket
