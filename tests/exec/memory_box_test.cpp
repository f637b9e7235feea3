#include "exec/memory_box.h"

#include <gmock/gmock.h>

#include <random>
#include <vector>

#include "base/jobs/thread_pool.h"
#include "base/zeroed_memory.h"

namespace frisket {
namespace {

using testing::ElementsAre;

struct Memory {
    Memory(BoxSize size, size_t texelBytes, size_t paddingBytes, uint32_t seed) {
        const size_t rowPitchBytes = size.width * texelBytes + paddingBytes;
        const size_t layerPitchBytes = (size.height + 1) * rowPitchBytes;
        std::minstd_rand random(seed);
        bytes.resize(size.layers * layerPitchBytes);
        for (std::byte& byte : bytes) byte = std::byte(random());
        box = {bytes.data(), texelBytes, rowPitchBytes, layerPitchBytes};
    }

    std::vector<std::byte> bytes;
    MemoryBox box;
};

template <typename Visit>
void forEachTexel(BoxSize size, const Visit& visit) {
    for (size_t layer = 0; layer < size.layers; ++layer) {
        for (size_t y = 0; y < size.height; ++y) {
            for (size_t x = 0; x < size.width; ++x) visit(x, y, layer);
        }
    }
}

struct Shape {
    BoxSize size;
    size_t texelBytes;
    size_t paddingBytes;
};

// The large ones are split among workers, at places that are neither the end of a row nor of a layer.
class BoxShapes : public testing::TestWithParam<Shape> {
protected:
    ThreadPool threads{3};
};
INSTANTIATE_TEST_SUITE_P(, BoxShapes,
                         testing::Values(Shape{{1, 1, 1}, 1, 0}, Shape{{7, 5, 3}, 3, 2}, Shape{{7, 3, 2}, 1, 1},
                                         Shape{{2, 3, 2}, 4, 4}, Shape{{13, 3, 2}, 1, 3}, Shape{{4, 3, 2}, 4, 4},
                                         Shape{{301, 113, 3}, 12, 0}, Shape{{301, 113, 3}, 12, 20},
                                         Shape{{70001, 1, 1}, 16, 0}));

TEST_P(BoxShapes, ACopyMovesTheBoxAndNothingElse) {
    const Shape shape = GetParam();
    const Memory source(shape.size, shape.texelBytes, 0, 1);
    const Memory actual(shape.size, shape.texelBytes, shape.paddingBytes, 2);
    const Memory expected(shape.size, shape.texelBytes, shape.paddingBytes, 2);
    forEachTexel(shape.size, [&](size_t x, size_t y, size_t layer) {
        std::copy_n(source.box.at(x, y, layer), shape.texelBytes, expected.box.at(x, y, layer));
    });
    copyBox(threads, source.box, actual.box, shape.size, TexelPart::Whole);
    EXPECT_TRUE(actual.bytes == expected.bytes);
}

TEST_P(BoxShapes, AFillWritesTheBoxAndNothingElse) {
    const Shape shape = GetParam();
    TexelBytes texel;
    for (size_t i = 0; i < texel.size(); ++i) texel[i] = std::byte(i + 1);
    const Memory actual(shape.size, shape.texelBytes, shape.paddingBytes, 2);
    const Memory expected(shape.size, shape.texelBytes, shape.paddingBytes, 2);
    forEachTexel(shape.size, [&](size_t x, size_t y, size_t layer) {
        std::copy_n(texel.data(), shape.texelBytes, expected.box.at(x, y, layer));
    });
    fillBox(threads, texel, actual.box, shape.size, TexelPart::Whole);
    EXPECT_TRUE(actual.bytes == expected.bytes);
}

template <typename T>
MemoryBox boxOf(std::vector<T>& texels) {
    return {reinterpret_cast<std::byte*>(texels.data()), sizeof(T)};
}

TEST(LongFills, ZeroTheirBytesAndNoOthersWhereverTheMemoryWasTouched) {
    constexpr size_t kMarginBytes = 1000, kLayerBytes = 9'000'000, kAllBytes = 2 * (kMarginBytes + kLayerBytes);
    const ZeroedMemory memory = allocateZeroed(kAllBytes);
    const size_t inside[] = {kMarginBytes, kLayerBytes, kAllBytes - kMarginBytes - 1};
    const size_t outside[] = {kMarginBytes - 1, kAllBytes - kMarginBytes};
    for (const size_t at : inside) memory[at] = std::byte{1};
    for (const size_t at : outside) memory[at] = std::byte{1};
    ThreadPool workers(3);
    fillBox(workers, {}, {&memory[kMarginBytes], 4, kLayerBytes / 100, kLayerBytes}, {kLayerBytes / 400, 100, 2},
            TexelPart::Whole);
    for (const size_t at : inside) EXPECT_EQ(memory[at], std::byte{0}) << at;
    for (const size_t at : outside) EXPECT_EQ(memory[at], std::byte{1}) << at;
}

TEST(PackedDepthStencil, StencilIsTheTopByteOfEachWordOfALongRow) {
    ThreadPool threads(1);
    std::vector<uint32_t> words;
    std::vector<uint8_t> expected;
    for (uint32_t i = 0; i < 37; ++i) words.push_back(uint32_t{expected.emplace_back(255 - 7 * i)} << 24 | 0xabcdef);
    std::vector<uint8_t> stencils(words.size() + 1);
    copyBox(threads, boxOf(words), boxOf(stencils), {words.size()}, TexelPart::Stencil8);
    expected.push_back(0);
    EXPECT_EQ(stencils, expected);
}

TEST(PackedDepthStencil, ATransferOfOneAspectLeavesTheOther) {
    ThreadPool threads(1);
    std::vector<uint32_t> words = {0x11aaaaaa, 0x22bbbbbb};
    std::vector<uint32_t> depths = {0xff123456, 0xff654321};
    std::vector<uint8_t> stencils(2);

    copyBox(threads, boxOf(depths), boxOf(words), {2}, TexelPart::Depth24);
    EXPECT_THAT(words, ElementsAre(0x11123456, 0x22654321));
    copyBox(threads, boxOf(words), boxOf(stencils), {2}, TexelPart::Stencil8);
    EXPECT_THAT(stencils, ElementsAre(0x11, 0x22));
    copyBox(threads, boxOf(stencils), boxOf(depths), {2}, TexelPart::Stencil8);
    EXPECT_THAT(depths, ElementsAre(0x11123456, 0x22654321));
    fillBox(threads, {std::byte{1}, std::byte{2}, std::byte{3}, std::byte{4}}, boxOf(words), {2}, TexelPart::Stencil8);
    EXPECT_THAT(words, ElementsAre(0x04123456, 0x04654321));
}

}  // namespace
}  // namespace frisket
