// Commands that name memory by its address, copies whose regions lie in memory, and a restart index of one's own.
#include <numeric>

#include "support/kit.h"

namespace frisket::test {
namespace {

using Words = std::vector<uint32_t>;

constexpr VkImageSubresourceLayers kFirstLayer{VK_IMAGE_ASPECT_COLOR_BIT, 0, 0, 1};

VkDeviceAddressRangeKHR wordsOf(const Buffer& buffer, uint32_t first, uint32_t count) {
    return {buffer.address() + first * sizeof(uint32_t), count * sizeof(uint32_t)};
}

template <class Item>
VkStridedDeviceAddressRangeKHR itemsOf(const Buffer& buffer, uint32_t count, uint32_t first = 0) {
    return {buffer.address() + first * sizeof(Item), count * sizeof(Item), sizeof(Item)};
}

Words counting(size_t count) {
    Words words(count);
    std::iota(words.begin(), words.end(), 1);
    return words;
}

// A point in the middle of each pixel of a target that is one row.
Vertices pointPerPixel(const Target& target) {
    Vertices points;
    for (uint32_t x = 0; x < target.info.width; ++x) points.push_back(target.at(float(x) + 0.5F, 0.5F));
    return points;
}

class AddressCommands : public testing::Test {
protected:
    Gpu device{{.validation = false}};
    const Draw countsPoints{.passOp = VK_STENCIL_OP_INCREMENT_AND_WRAP, .topology = VK_PRIMITIVE_TOPOLOGY_POINT_LIST};
};

TEST_F(AddressCommands, FillUpdateAndCopyTouchOnlyTheirRanges) {
    const Buffer buffer(8 * sizeof(uint32_t));
    submit([&](Commands& commands) {
        const VkDeviceAddressRangeKHR filled = wordsOf(buffer, 1, 2);
        const VkDeviceAddressRangeKHR updated = wordsOf(buffer, 3, 2);
        const uint32_t five = 5;
        EXTENSION(vkCmdFillMemoryKHR)(commands, &filled, 0, 7);
        EXTENSION(vkCmdUpdateMemoryKHR)(commands, &updated, 0, sizeof five, &five);
        commands.barrier();
        const VkDeviceMemoryCopyKHR region{VK_STRUCTURE_TYPE_DEVICE_MEMORY_COPY_KHR, nullptr, wordsOf(buffer, 2, 2), 0,
                                           wordsOf(buffer, 5, 3)};
        const VkCopyDeviceMemoryInfoKHR copy{VK_STRUCTURE_TYPE_COPY_DEVICE_MEMORY_INFO_KHR, nullptr, 1, &region};
        EXTENSION(vkCmdCopyMemoryKHR)(commands, &copy);
    });
    EXPECT_THAT(buffer.read<uint32_t>(), ElementsAre(0, 7, 7, 5, 0, 7, 5, 0));
}

TEST_F(AddressCommands, CopiesToAndFromAnImageKeepTheirRowLengths) {
    const Image image({.format = VK_FORMAT_R32_UINT, .width = 2, .height = 2});
    const Buffer source(counting(6));
    const Buffer destination(6 * sizeof(uint32_t));
    submit([&](Commands& commands) {
        VkDeviceMemoryImageCopyKHR region{VK_STRUCTURE_TYPE_DEVICE_MEMORY_IMAGE_COPY_KHR,
                                          nullptr,
                                          wordsOf(source, 1, 5),
                                          0,
                                          3,
                                          0,
                                          kFirstLayer,
                                          VK_IMAGE_LAYOUT_GENERAL,
                                          {},
                                          {2, 2, 1}};
        const VkCopyDeviceMemoryImageInfoKHR copy{VK_STRUCTURE_TYPE_COPY_DEVICE_MEMORY_IMAGE_INFO_KHR, nullptr, image,
                                                  1, &region};
        EXTENSION(vkCmdCopyMemoryToImageKHR)(commands, &copy);
        commands.barrier();
        region.addressRange = wordsOf(destination, 0, 6);
        region.addressRowLength = 4;
        EXTENSION(vkCmdCopyImageToMemoryKHR)(commands, &copy);
    });
    EXPECT_THAT(destination.read<uint32_t>(), ElementsAre(2, 3, 0, 0, 5, 6));
}

TEST_F(AddressCommands, ADrawTakesItsVerticesIndicesCountAndConditionFromAddresses) {
    const Target target = clearedTarget({.width = 4, .height = 1});
    const Buffer points(pointPerPixel(target));
    const Buffer words(Words{9, 1, 0, 2});
    const Buffer draws(std::vector<VkDrawIndexedIndirectCommand>{{1, 1, 0}, {1, 2, 1}, {2, 9, 0}});
    target.render([&](const Pass& pass) {
        Draw draw = countsPoints;
        draw.dynamicStates = {VK_DYNAMIC_STATE_VERTEX_INPUT_BINDING_STRIDE};
        bindDraw(pass.commands, pass.layout, draw);
        const VkBindVertexBuffer3InfoKHR oddPoints{
            VK_STRUCTURE_TYPE_BIND_VERTEX_BUFFER_3_INFO_KHR,
            nullptr,
            VK_TRUE,
            {points.address() + sizeof(Vertex), 3 * sizeof(Vertex), 2 * sizeof(Vertex)}};
        const VkBindIndexBuffer3InfoKHR indices{VK_STRUCTURE_TYPE_BIND_INDEX_BUFFER_3_INFO_KHR, nullptr,
                                                wordsOf(words, 1, 2), 0, VK_INDEX_TYPE_UINT32};
        const VkDrawIndirectCount2InfoKHR twoOfThree{VK_STRUCTURE_TYPE_DRAW_INDIRECT_COUNT_2_INFO_KHR,
                                                     nullptr,
                                                     itemsOf<VkDrawIndexedIndirectCommand>(draws, 3),
                                                     0,
                                                     wordsOf(words, 3, 1),
                                                     0,
                                                     3};
        const VkConditionalRenderingBeginInfo2EXT zero{VK_STRUCTURE_TYPE_CONDITIONAL_RENDERING_BEGIN_INFO_2_EXT,
                                                       nullptr, wordsOf(words, 2, 1)};
        EXTENSION(vkCmdBindVertexBuffers3KHR)(pass, 0, 1, &oddPoints);
        EXTENSION(vkCmdBindIndexBuffer3KHR)(pass, &indices);
        EXTENSION(vkCmdDrawIndexedIndirectCount2KHR)(pass, &twoOfThree);
        EXTENSION(vkCmdBeginConditionalRendering2EXT)(pass, &zero);
        EXTENSION(vkCmdDrawIndexedIndirectCount2KHR)(pass, &twoOfThree);
        EXTENSION(vkCmdEndConditionalRenderingEXT)(pass);
    });
    EXPECT_THAT(target.stencil(), ElementsAre(0, 2, 0, 1));
}

TEST_F(AddressCommands, TransformFeedbackResumesAtItsCounter) {
    const Target target = clearedTarget({.width = 4, .height = 1});
    const Buffer captured(4 * sizeof(uint32_t));
    const Buffer counter(Words{sizeof(uint32_t)});
    const auto infoOf = [](VkDeviceAddressRangeKHR range) {
        return VkBindTransformFeedbackBuffer2InfoEXT{VK_STRUCTURE_TYPE_BIND_TRANSFORM_FEEDBACK_BUFFER_2_INFO_EXT,
                                                     nullptr, range};
    };
    const auto capturedInfo = infoOf(wordsOf(captured, 0, 3));
    const auto counterInfo = infoOf(wordsOf(counter, 0, 1));
    target.render([&](const Pass& pass) {
        pass.bind({.vertexShader = R"(
                       layout(location = 0, xfb_buffer = 0, xfb_offset = 0) out int number;
                       void main() { gl_Position = vec4(9, 9, 0, 1); gl_PointSize = 1; number = gl_VertexIndex; })",
                   .fragmentShader = kNoFragmentShader,
                   .topology = VK_PRIMITIVE_TOPOLOGY_POINT_LIST},
                  pointPerPixel(target));
        EXTENSION(vkCmdBindTransformFeedbackBuffers2EXT)(pass, 0, 1, &capturedInfo);
        EXTENSION(vkCmdBeginTransformFeedback2EXT)(pass, 0, 1, &counterInfo);
        vkCmdDraw(pass, 3, 1, 1, 0);
        EXTENSION(vkCmdEndTransformFeedback2EXT)(pass, 0, 1, &counterInfo);
    });
    target.render([&](const Pass& pass) {
        pass.bind(countsPoints, pointPerPixel(target));
        EXTENSION(vkCmdDrawIndirectByteCount2EXT)(pass, 1, 0, &counterInfo, 0, sizeof(uint32_t));
    });
    EXPECT_THAT(captured.read<uint32_t>(), ElementsAre(0, 1, 2, 0));
    EXPECT_THAT(target.stencil(), ElementsAre(1, 1, 1, 0));
}

TEST_F(AddressCommands, ADispatchTakesItsSizeFromAnAddress) {
    const Buffer size(Words{9, 2, 3, 1});
    const Buffer runs(4);
    submit([&](Commands& commands) {
        bindCompute(commands, {.shader = "layout(binding = 0) buffer B { uint n; }; void main() { atomicAdd(n, 1); }",
                               .bindings = {storage(runs)}});
        const VkDispatchIndirect2InfoKHR info{VK_STRUCTURE_TYPE_DISPATCH_INDIRECT_2_INFO_KHR, nullptr,
                                              wordsOf(size, 1, 3)};
        EXTENSION(vkCmdDispatchIndirect2KHR)(commands, &info);
    });
    EXPECT_THAT(runs.read<uint32_t>(), ElementsAre(6));
}

TEST_F(AddressCommands, ARestartIndexLastsUntilTheNextIndexBuffer) {
    const Target target = clearedTarget({.width = 4, .height = 1});
    const Buffer bytes(std::vector<uint8_t>{0, 1, 2, 3});
    const Buffer withAllOnes(std::vector<uint16_t>{1, 0xffff, 2, 0xffff});
    Draw draw = countsPoints;
    draw.primitiveRestart = true;
    target.render([&](const Pass& pass) {
        pass.bind(draw, pointPerPixel(target));
        vkCmdBindIndexBuffer(pass, bytes, 0, VK_INDEX_TYPE_UINT8);
        for (const uint32_t restartIndex : {0, 1}) {
            EXTENSION(vkCmdSetPrimitiveRestartIndexEXT)(pass, restartIndex);
            vkCmdDrawIndexed(pass, 4, 1, 0, 0, 0);
        }
        vkCmdBindIndexBuffer(pass, withAllOnes, 0, VK_INDEX_TYPE_UINT16);
        vkCmdDrawIndexed(pass, 4, 1, 0, 0, 0);
    });
    EXPECT_THAT(target.stencil(), ElementsAre(1, 2, 3, 2));
}

TEST_F(AddressCommands, ARestartIndexCutsAStripAndAllOnesIsThenAVertex) {
    const Target target = clearedTarget({.width = 8, .height = 1});
    Vertices ends(256);
    for (const auto& [index, x] : {std::pair{0, 0.0F}, {1, 2.0F}, {2, 5.0F}, {255, 8.0F}})
        ends[index] = target.at(x, 0.5F);
    const Buffer indices(std::vector<uint8_t>{0, 1, 7, 2, 255});
    target.render([&](const Pass& pass) {
        pass.bind({.passOp = VK_STENCIL_OP_INCREMENT_AND_WRAP,
                   .topology = VK_PRIMITIVE_TOPOLOGY_LINE_STRIP,
                   .primitiveRestart = true},
                  ends);
        vkCmdBindIndexBuffer(pass, indices, 0, VK_INDEX_TYPE_UINT8);
        EXTENSION(vkCmdSetPrimitiveRestartIndexEXT)(pass, 7);
        vkCmdDrawIndexed(pass, 5, 1, 0, 0, 0);
    });
    EXPECT_THAT(target.stencil(), ElementsAre(1, 1, 0, 0, 0, 1, 1, 1));
}

class IndirectCopies : public AddressCommands {
protected:
    using ImageRegion = VkCopyMemoryToImageIndirectCommandKHR;

    static void copyToImage(const Image& image, const ImageRegion& region) {
        const Buffer regions(std::vector{region});
        const VkCopyMemoryToImageIndirectInfoKHR info{VK_STRUCTURE_TYPE_COPY_MEMORY_TO_IMAGE_INDIRECT_INFO_KHR,
                                                      nullptr,
                                                      0,
                                                      1,
                                                      itemsOf<ImageRegion>(regions, 1),
                                                      image,
                                                      VK_IMAGE_LAYOUT_GENERAL,
                                                      &region.imageSubresource};
        submit([&](Commands& commands) { EXTENSION(vkCmdCopyMemoryToImageIndirectKHR)(commands, &info); });
    }
};

// The halves are large enough to become jobs, which outlast the reading of their regions.
TEST_F(IndirectCopies, TheRegionsAreThoseInMemoryWhenTheCopyRuns) {
    using Region = VkCopyMemoryIndirectCommandKHR;
    constexpr uint32_t kHalfWords = 1 << 17;
    constexpr VkDeviceSize kHalfBytes = kHalfWords * sizeof(uint32_t);
    Words expected = counting(size_t{2} * kHalfWords);
    const Buffer source(expected);
    const Buffer destination(2 * kHalfBytes);
    const Buffer regions(3 * sizeof(Region));
    const std::array<Region, 3> swapsHalves{{{source.address(), destination.address() + kHalfBytes, kHalfBytes},
                                             {source.address(), destination.address(), 0},
                                             {source.address() + kHalfBytes, destination.address(), kHalfBytes}}};
    submit([&](Commands& commands) {
        vkCmdUpdateBuffer(commands, regions, 0, sizeof swapsHalves, swapsHalves.data());
        commands.barrier();
        const VkCopyMemoryIndirectInfoKHR info{
            VK_STRUCTURE_TYPE_COPY_MEMORY_INDIRECT_INFO_KHR, nullptr, 0, 0, 3, itemsOf<Region>(regions, 3)};
        EXTENSION(vkCmdCopyMemoryIndirectKHR)(commands, &info);
    });
    std::ranges::rotate(expected, expected.begin() + kHalfWords);
    EXPECT_EQ(destination.read<uint32_t>(), expected);
}

TEST_F(IndirectCopies, TheSlicesOfA3dImageAreGivenAsLayers) {
    const Image image(
        {.format = VK_FORMAT_R32_UINT, .width = 2, .height = 1, .depth = 3, .viewType = VK_IMAGE_VIEW_TYPE_3D});
    image.write(Words(6));
    const Buffer source(counting(4));
    copyToImage(
        image,
        {source.address(), 2, 0, {VK_IMAGE_ASPECT_COLOR_BIT, 0, 1, VK_REMAINING_ARRAY_LAYERS}, {1, 0, 0}, {1, 1, 1}});
    EXPECT_THAT(image.read<uint32_t>(), ElementsAre(0, 0, 0, 1, 0, 3));
}

TEST_F(IndirectCopies, OneOfStencilLeavesTheDepthAlone) {
    const Target target = clearedTarget({.width = 4, .height = 1, .depth = 1, .stencil = 9});
    const Buffer source(std::vector<uint8_t>{1, 2, 3, 4});
    copyToImage(target.depthStencil.value(),
                {source.address(), 0, 0, {VK_IMAGE_ASPECT_STENCIL_BIT, 0, 0, 1}, {1, 0, 0}, {2, 1, 1}});
    EXPECT_THAT(target.stencil(), ElementsAre(9, 1, 2, 9));
    EXPECT_THAT(target.depth(), Each(1));
}

TEST_F(IndirectCopies, ARegionThatLeavesItsImageLosesTheDevice) {
    const Image image({.format = VK_FORMAT_R32_UINT, .width = 2, .height = 2});
    const Buffer source(counting(4));
    EXPECT_ANY_THROW(copyToImage(image, {source.address(), 0, 0, kFirstLayer, {0, 1, 0}, {2, 2, 1}}));
    EXPECT_EQ(vkDeviceWaitIdle(gpu().device), VK_ERROR_DEVICE_LOST);
}

}  // namespace
}  // namespace frisket::test
