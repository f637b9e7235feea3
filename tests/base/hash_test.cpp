#include "base/hash.h"

#include <gtest/gtest.h>

#include <unordered_set>

namespace frisket {
namespace {

TEST(Hasher, EveryWordOfALongKeyCounts) {
    constexpr uint32_t kWords = 300;
    std::unordered_set<Hash128> hashes;
    for (uint32_t changed = 0; changed < kWords; ++changed) {
        Hasher oneByOne;
        std::vector<uint32_t> words(kWords);
        words[changed] = 1;
        for (uint32_t word : words) oneByOne.add(word);
        hashes.insert({oneByOne.finish(), Hasher().add(words).finish()});
    }
    EXPECT_EQ(hashes.size(), 2 * kWords);
}

TEST(Hasher, TheBorderBetweenStringsCounts) {
    const std::string_view text = "abc";
    EXPECT_NE(Hasher().add(text.substr(0, 1)).add(text.substr(1)).finish(),
              Hasher().add(text.substr(0, 2)).add(text.substr(2)).finish());
}

}  // namespace
}  // namespace frisket
