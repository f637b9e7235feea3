// Records of several words, gathered for each lane.
#include "jit/builder/records.h"

#include <numeric>

#include "jit/harness.h"

namespace frisket::jit {
namespace {

// Word i of `table` is 1000 + i. The result has the first word of every lane, then the second, and so on.
std::vector<uint32_t> gathered(uint32_t* table, std::vector<int32_t> offsetsBytes, unsigned wordCount,
                               std::optional<uint64_t> maskBits) {
    const unsigned lanes = offsetsBytes.size();
    std::vector<uint32_t> results(size_t{lanes} * wordCount, 7);
    uint64_t bits = maskBits.value_or(0);
    const auto body = [&](Pointer base, Pointer offsets, Pointer mask, Pointer out) {
        const std::vector<Value> words = gatherWords(base, load(kI32.withLanes(lanes), offsets), wordCount,
                                                     maskBits ? bitsToMask(load(kU64, mask), lanes) : Mask(true));
        for (size_t word = 0; word < words.size(); ++word) store(out + word * lanes * sizeof(uint32_t), words[word]);
    };
    runOn(body, table, offsetsBytes.data(), &bits, results.data());
    return results;
}

TEST(Records, EachLaneGetsItsOwnWordsAndAMaskedOneGetsZeros) {
    std::vector<uint32_t> table(256);
    std::iota(table.begin(), table.end(), 1000);
    constexpr uint64_t kSomeLanes = 0x7f4a'7c16;
    for (const unsigned lanes : {4U, 8U, 32U}) {
        for (const unsigned wordCount : {1U, 2U, 3U, 4U}) {
            for (const std::optional<uint64_t> mask : {std::optional<uint64_t>(), std::optional(kSomeLanes)}) {
                std::vector<int32_t> offsetsBytes;
                std::vector<uint32_t> expected(size_t{lanes} * wordCount);
                for (unsigned lane = 0; lane < lanes; ++lane) {
                    const bool isOn = !mask || (*mask >> lane & 1) != 0;
                    const unsigned first = (lane * 37 + 5) % 250;
                    offsetsBytes.push_back(isOn ? int32_t(first * sizeof(uint32_t)) : INT32_MIN);
                    for (unsigned word = 0; isOn && word < wordCount; ++word)
                        expected[word * lanes + lane] = 1000 + first + word;
                }
                EXPECT_EQ(gathered(table.data(), offsetsBytes, wordCount, mask), expected)
                    << lanes << " x " << wordCount;
            }
        }
    }
}

TEST(Records, WithNoLaneOnNothingIsRead) {
    EXPECT_EQ(gathered(nullptr, {0, 4, 8, 12}, 4, 0), std::vector<uint32_t>(16, 0));
}

}  // namespace
}  // namespace frisket::jit
