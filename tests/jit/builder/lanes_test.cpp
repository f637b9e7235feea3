// Masks, moves between lanes, and masked memory, at several widths and lane counts.
#include <sys/mman.h>
#include <unistd.h>

#include <numeric>

#include "jit/harness.h"

namespace frisket::jit {
namespace {

constexpr unsigned kLaneCounts[] = {4, 8, 16, 64};

template <typename T>
class Lanes : public testing::Test {
protected:
    static Type vectorOf(unsigned lanes) { return typeOf<T>().withLanes(lanes); }
    static Mask loadMask(Pointer bits, unsigned lanes) { return bitsToMask(load(kU64, bits), lanes); }
    bool isSet(unsigned lane) const { return (bits >> lane) & 1; }

    // 1, 2, 3...
    static std::vector<T> counting(unsigned count) {
        std::vector<T> values(count);
        std::iota(values.begin(), values.end(), 1);
        return values;
    }

    uint64_t bits = 0x9e37'79b9'7f4a'7c16;
};
using ElementTypes = testing::Types<uint8_t, int16_t, float, uint64_t>;
TYPED_TEST_SUITE(Lanes, ElementTypes);

TYPED_TEST(Lanes, MasksSurviveLoopsAndBecomeBits) {
    for (unsigned lanes : kLaneCounts) {
        std::vector<TypeParam> values = this->counting(lanes);
        uint64_t results[2] = {this->bits};
        const auto body = [&](Pointer in, Pointer out) {
            Variable alive(this->loadMask(out, lanes));
            const Value loaded = load(this->vectorOf(lanes), in);
            forRange(3, 60, 4,
                     [&](Value i) { ifThen(any(alive), [&] { alive &= loaded != convert(i, loaded.type()); }); });
            store(out, convert(maskToBits(alive), kU64));
            store(out + 8, countTrue(alive));
        };
        runOn(body, values.data(), +results);
        const uint64_t expected = this->bits & ~uint64_t{0x0444'4444'4444'4444} & (~uint64_t{0} >> (64 - lanes));
        EXPECT_EQ(results[0], expected) << lanes;
        EXPECT_EQ(results[1], uint64_t(std::popcount(expected))) << lanes;
    }
}

TYPED_TEST(Lanes, PermuteWrapsItsIndices) {
    for (unsigned lanes : kLaneCounts) {
        std::vector<TypeParam> values = this->counting(lanes), expected;
        std::vector<uint32_t> indices;
        for (unsigned lane = 0; lane < lanes; ++lane) {
            indices.push_back(lane * 7 + 100);
            expected.push_back(values[indices.back() % lanes]);
        }
        runOn(
            [&](Pointer data, Pointer from) {
                store(data, permute(load(this->vectorOf(lanes), data), load(kU32.withLanes(lanes), from)));
            },
            values.data(), indices.data());
        EXPECT_EQ(values, expected) << lanes;
    }
}

// Three elements lie just ahead of a page that cannot be touched, and only the first and third are switched on.
TYPED_TEST(Lanes, MaskedOffLanesTouchNoMemory) {
    const size_t pageBytes = getpagesize();
    auto* pages = static_cast<char*>(mmap(nullptr, 2 * pageBytes, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0));
    ASSERT_EQ(mprotect(pages, pageBytes, PROT_READ | PROT_WRITE), 0);
    TypeParam* edge = reinterpret_cast<TypeParam*>(pages + pageBytes) - 3;
    this->bits = 0b101;
    for (unsigned lanes : kLaneCounts) {
        std::iota(edge, edge + 3, 1);
        std::vector<TypeParam> loaded(lanes, 9), expected(lanes);
        const auto body = [&](Pointer memory, Pointer maskBits, Pointer out) {
            const Mask mask = this->loadMask(maskBits, lanes);
            const Pointer each = memory + laneIndices(kI32.withLanes(lanes)) * sizeof(TypeParam);
            storeMasked(memory, loadMasked(this->vectorOf(lanes), memory, mask) + 10, mask);
            scatter(each, gather(typeOf<TypeParam>(), each, mask) + 20, mask);
            store(out, loadMasked(this->vectorOf(lanes), memory, mask) + gather(typeOf<TypeParam>(), each, mask));
        };
        runOn(body, edge, &this->bits, loaded.data());
        expected[0] = 62;
        expected[2] = 66;
        EXPECT_EQ(loaded, expected) << lanes;
        EXPECT_EQ(edge[1], 2) << lanes;
    }
    munmap(pages, 2 * pageBytes);
}

// No register has three lanes. The bits that the mask was cut from are set in the lanes after them too.
TYPED_TEST(Lanes, TheRestOfARegisterTouchesNoMemory) {
    const size_t pageBytes = getpagesize();
    auto* pages = static_cast<char*>(mmap(nullptr, 2 * pageBytes, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0));
    ASSERT_EQ(mprotect(pages, pageBytes, PROT_READ | PROT_WRITE), 0);
    TypeParam* edge = reinterpret_cast<TypeParam*>(pages + pageBytes) - 3;
    std::iota(edge, edge + 3, 1);
    this->bits = ~uint64_t{0b010};
    const auto body = [&](Pointer memory, Pointer maskBits) {
        const Mask mask = this->loadMask(maskBits, 3);
        storeMasked(memory, loadMasked(this->vectorOf(3), memory, mask) + 10, mask);
    };
    runOn(body, edge, &this->bits);
    EXPECT_EQ(std::vector(edge, edge + 3), (std::vector<TypeParam>{11, 2, 13}));
    munmap(pages, 2 * pageBytes);
}

TEST(Pointers, KeepAConstantOffsetInEveryLane) {
    std::vector<int32_t> data{10, 11, 12, 13, 0, 0, 0, 0};
    const auto body = [](Pointer memory) {
        const Mask isOdd = (load(kI32.withLanes(4), memory) & 1) != 0;
        const Pointer each = select(isOdd, memory + sizeof(int32_t), memory + 3 * sizeof(int32_t));
        store(memory + 4 * sizeof(int32_t), gather(kI32, each));
    };
    runOn(body, data.data());
    EXPECT_EQ(data, (std::vector<int32_t>{10, 11, 12, 13, 13, 11, 13, 11}));
}

TEST(Shuffles, JoinVectorsOfAnyLength) {
    std::vector<int32_t> data{1, 2, 3, 4, 0, 0, 0, 0, 0};
    const auto body = [](Pointer memory) {
        const Value four = load(kI32.withLanes(4), memory);
        const Value parts[] = {slice(four, 1, 3), reduceAdd(four), repeatEach(slice(four, 0, 2), 2), extract(four, 7)};
        store(memory, concat(parts));
    };
    runOn(body, data.data());
    EXPECT_EQ(data, (std::vector<int32_t>{2, 3, 4, 10, 1, 1, 2, 2, 4}));
}

}  // namespace
}  // namespace frisket::jit
