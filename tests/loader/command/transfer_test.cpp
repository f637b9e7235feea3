#include <cfenv>
#include <numeric>

#include "support/kit.h"

namespace frisket::test {
namespace {

constexpr VkImageLayout kGeneral = VK_IMAGE_LAYOUT_GENERAL;
constexpr VkImageSubresourceLayers kFirstLayer{VK_IMAGE_ASPECT_COLOR_BIT, 0, 0, 1};

std::vector<uint32_t> countingFromOne(size_t count) {
    std::vector<uint32_t> numbers(count);
    std::iota(numbers.begin(), numbers.end(), 1);
    return numbers;
}

TEST(Transfer, ABufferRegionHasItsOwnRowLengthAndImageHeight) {
    const Image image(
        {.format = VK_FORMAT_R32_UINT, .width = 3, .height = 2, .layers = 2, .viewType = VK_IMAGE_VIEW_TYPE_2D_ARRAY});
    image.write(std::vector<uint32_t>(12));
    const Buffer texels(countingFromOne(24));
    const VkBufferImageCopy region{4, 4, 3, {VK_IMAGE_ASPECT_COLOR_BIT, 0, 0, 2}, {1, 0, 0}, {2, 2, 1}};
    submit([&](Commands& commands) { vkCmdCopyBufferToImage(commands, texels, image, kGeneral, 1, &region); });
    EXPECT_THAT(image.read<uint32_t>(), ElementsAre(0, 2, 3, 0, 6, 7, 0, 14, 15, 0, 18, 19));
}

TEST(Transfer, AClearRoundsToNearestWhateverModeTheProgramIsIn) {
    const Image image({.format = VK_FORMAT_R8G8B8A8_UNORM});
    const VkClearColorValue color{{10.25F / 255, 10.75F / 255, 0, 1}};
    const VkImageSubresourceRange range{VK_IMAGE_ASPECT_COLOR_BIT, 0, 1, 0, 1};
    for (const int mode : {FE_UPWARD, FE_DOWNWARD}) {
        submit([&](Commands& commands) {
            std::fesetround(mode);
            vkCmdClearColorImage(commands, image, kGeneral, &color, 1, &range);
            std::fesetround(FE_TONEAREST);
        });
        EXPECT_THAT(image.read<Rgba8>(), ElementsAre(Rgba8{10, 11, 0, 255}));
    }
}

TEST(Transfer, LayersCopyToSlices) {
    const Image array({.format = VK_FORMAT_R32_UINT, .layers = 4, .viewType = VK_IMAGE_VIEW_TYPE_2D_ARRAY});
    const Image volume({.format = VK_FORMAT_R32_UINT, .depth = 4, .viewType = VK_IMAGE_VIEW_TYPE_3D});
    array.write(countingFromOne(4));
    volume.write(std::vector<uint32_t>(4));
    const VkImageCopy region{{VK_IMAGE_ASPECT_COLOR_BIT, 0, 2, 2}, {}, kFirstLayer, {0, 0, 1}, {1, 1, 2}};
    submit([&](Commands& commands) { vkCmdCopyImage(commands, array, kGeneral, volume, kGeneral, 1, &region); });
    EXPECT_THAT(volume.read<uint32_t>(), ElementsAre(0, 3, 4, 0));
}

TEST(Transfer, ABlitMirrorsEachLayerOfItsRange) {
    const ImageInfo info{
        .format = VK_FORMAT_R32_UINT, .width = 2, .layers = 3, .viewType = VK_IMAGE_VIEW_TYPE_2D_ARRAY};
    const Image source(info);
    const Image destination(info);
    source.write(countingFromOne(6));
    destination.write(std::vector<uint32_t>(6));
    const VkImageBlit region{{VK_IMAGE_ASPECT_COLOR_BIT, 0, 1, 2},
                             {{0, 0, 0}, {2, 1, 1}},
                             {VK_IMAGE_ASPECT_COLOR_BIT, 0, 0, 2},
                             {{2, 0, 0}, {0, 1, 1}}};
    submit([&](Commands& commands) {
        vkCmdBlitImage(commands, source, kGeneral, destination, kGeneral, 1, &region, VK_FILTER_NEAREST);
    });
    EXPECT_THAT(destination.read<uint32_t>(), ElementsAre(4, 3, 6, 5, 0, 0));
}

TEST(Transfer, TexelsCopiedIntoACompressedImageAreItsBlocks) {
    constexpr uint64_t kRedBlock = 0xf800;
    constexpr uint64_t kBlueBlock = 0x001f;
    const Image blocks({.format = VK_FORMAT_R32G32_UINT, .width = 2});
    const Image compressed({.format = VK_FORMAT_BC1_RGB_UNORM_BLOCK, .width = 8, .height = 4});
    const Image shrunk({.width = 2});
    blocks.write(std::vector<uint64_t>{kRedBlock, kBlueBlock});
    submit([&](Commands& commands) {
        const VkImageCopy copy{kFirstLayer, {}, kFirstLayer, {}, {2, 1, 1}};
        vkCmdCopyImage(commands, blocks, kGeneral, compressed, kGeneral, 1, &copy);
        commands.barrier();
        const VkImageBlit blit{kFirstLayer, {{0, 0, 0}, {8, 4, 1}}, kFirstLayer, {{0, 0, 0}, {2, 1, 1}}};
        vkCmdBlitImage(commands, compressed, kGeneral, shrunk, kGeneral, 1, &blit, VK_FILTER_NEAREST);
    });
    EXPECT_THAT(shrunk.read<Rgba8>(), ElementsAre(Rgba8{255, 0, 0, 255}, Rgba8{0, 0, 255, 255}));
}

// No barrier names the image.
TEST(Transfer, BlocksWrittenThroughAnUncompressedViewAreDecoded) {
    const Owned<VkImage> compressed = create(
        vkCreateImage, vkDestroyImage,
        {.sType = VK_STRUCTURE_TYPE_IMAGE_CREATE_INFO,
         .flags = VK_IMAGE_CREATE_MUTABLE_FORMAT_BIT | VK_IMAGE_CREATE_BLOCK_TEXEL_VIEW_COMPATIBLE_BIT |
                  VK_IMAGE_CREATE_EXTENDED_USAGE_BIT,
         .imageType = VK_IMAGE_TYPE_2D,
         .format = VK_FORMAT_BC1_RGB_UNORM_BLOCK,
         .extent = {4, 4, 1},
         .mipLevels = 1,
         .arrayLayers = 1,
         .samples = VK_SAMPLE_COUNT_1_BIT,
         .usage = VK_IMAGE_USAGE_STORAGE_BIT | VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT | VK_IMAGE_USAGE_TRANSFER_SRC_BIT});
    VkMemoryRequirements requirements;
    vkGetImageMemoryRequirements(gpu().device, compressed, &requirements);
    const Owned<VkDeviceMemory> memory = allocateMemory(requirements);
    check(vkBindImageMemory(gpu().device, compressed, memory, 0));
    constexpr VkImageSubresourceRange kAll{VK_IMAGE_ASPECT_COLOR_BIT, 0, 1, 0, 1};
    const Owned<VkImageView> blocks = create(vkCreateImageView, vkDestroyImageView,
                                             {.sType = VK_STRUCTURE_TYPE_IMAGE_VIEW_CREATE_INFO,
                                              .image = compressed,
                                              .viewType = VK_IMAGE_VIEW_TYPE_2D,
                                              .format = VK_FORMAT_R32G32_UINT,
                                              .subresourceRange = kAll});
    const Image shrunk({.width = 2});
    const auto blitTo = [&](Commands& commands, int32_t x) {
        commands.barrier();
        const VkImageBlit blit{kFirstLayer, {{0, 0, 0}, {4, 4, 1}}, kFirstLayer, {{x, 0, 0}, {x + 1, 1, 1}}};
        vkCmdBlitImage(commands, compressed, kGeneral, shrunk, kGeneral, 1, &blit, VK_FILTER_NEAREST);
        commands.barrier();
    };
    submit([&](Commands& commands) {
        commands.makeGeneral(compressed);
        bindCompute(commands, {.shader = R"(layout(binding = 0, rg32ui) uniform uimage2D blocks;
                                            void main() { imageStore(blocks, ivec2(0), uvec4(0xf800, 0, 0, 0)); })",
                               .bindings = {storage(blocks.get())}});
        vkCmdDispatch(commands, 1, 1, 1);
        blitTo(commands, 0);

        const VkRenderingAttachmentInfo blue{.sType = VK_STRUCTURE_TYPE_RENDERING_ATTACHMENT_INFO,
                                             .imageView = blocks,
                                             .imageLayout = kGeneral,
                                             .loadOp = VK_ATTACHMENT_LOAD_OP_CLEAR,
                                             .clearValue = {.color = {.uint32 = {0x001f}}}};
        const VkRenderingInfo pass{VK_STRUCTURE_TYPE_RENDERING_INFO, nullptr, 0, {{}, {1, 1}}, 1, 0, 1, &blue};
        vkCmdBeginRendering(commands, &pass);
        vkCmdEndRendering(commands);
        blitTo(commands, 1);
    });
    EXPECT_THAT(shrunk.read<Rgba8>(), ElementsAre(Rgba8{255, 0, 0, 255}, Rgba8{0, 0, 255, 255}));
}

TEST(Transfer, AWholeSizeFillStopsAtTheLastWholeWord) {
    const Buffer bytes(11);
    submit([&](Commands& commands) { vkCmdFillBuffer(commands, bytes, 4, VK_WHOLE_SIZE, 0x04030201); });
    EXPECT_THAT(bytes.read<uint8_t>(), ElementsAre(0, 0, 0, 0, 1, 2, 3, 4, 0, 0, 0));
}

TEST(Transfer, AnUpdateTakesItsDataWhenItIsRecorded) {
    const Buffer words(8);
    submit([&](Commands& commands) {
        uint32_t word = 7;
        vkCmdUpdateBuffer(commands, words, 0, sizeof(word), &word);
        word = 9;
        vkCmdUpdateBuffer(commands, words, 4, sizeof(word), &word);
    });
    EXPECT_THAT(words.read<uint32_t>(), ElementsAre(7, 9));
}

// Small ones run at once only if no job is left. Here each follows a long fill of the same words.
TEST(Transfer, SmallTransfersWaitForALargeOne) {
    constexpr uint32_t kWordCount = 1 << 21;
    const Buffer words(kWordCount * sizeof(uint32_t)), result(3 * sizeof(uint32_t));
    const VkDeviceSize last = (kWordCount - 1) * sizeof(uint32_t);
    submit([&](Commands& commands) {
        const uint32_t updated = 5;
        for (uint32_t turn = 0; turn < 3; ++turn) {
            vkCmdFillBuffer(commands, words, 0, VK_WHOLE_SIZE, turn + 1);
            commands.barrier();
            if (turn == 1) vkCmdFillBuffer(commands, words, last, sizeof(uint32_t), 4);
            if (turn == 2) vkCmdUpdateBuffer(commands, words, last, sizeof(uint32_t), &updated);
            commands.barrier();
            const VkBufferCopy region{last, turn * sizeof(uint32_t), sizeof(uint32_t)};
            vkCmdCopyBuffer(commands, words, result, 1, &region);
            commands.barrier();
        }
    });
    EXPECT_THAT(result.read<uint32_t>(), ElementsAre(1, 4, 5));
    EXPECT_EQ(words.read<uint32_t>().back(), 5U);
}

}  // namespace
}  // namespace frisket::test
