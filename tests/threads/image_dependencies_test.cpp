// Dependencies on the far parts of images, on every kind of attachment, and on the decoded copies of compressed images.
#include <thread>

#include "loader/custom_image.h"
#include "threads/dependency.h"

namespace frisket::test {
namespace {

constexpr uint32_t kSide = 32, kLayers = 3, kSamples = 4;
constexpr VkImageAspectFlags kColor = VK_IMAGE_ASPECT_COLOR_BIT;
constexpr VkImageSubresourceLayers kAllLayers{kColor, 0, 0, kLayers};
constexpr VkImageSubresourceRange kWholeImage{kColor, 0, VK_REMAINING_MIP_LEVELS, 0, VK_REMAINING_ARRAY_LAYERS};
constexpr VkImageSubresourceRange kLastLayer{kColor, 0, 1, kLayers - 1, 1};
constexpr ImageInfo kLayered{
    .width = kSide, .height = kSide, .layers = kLayers, .viewType = VK_IMAGE_VIEW_TYPE_2D_ARRAY};
constexpr ImageInfo kMultisampled{.width = kSide, .height = kSide, .samples = kSamples};

// As a texel of RGBA8, it is the word `number`.
VkClearColorValue colorOf(uint32_t number) { return {{float(number) / 255}}; }

void clear(Commands& commands, VkImage image, const VkClearColorValue& color,
           const VkImageSubresourceRange& range = kWholeImage) {
    vkCmdClearColorImage(commands, image, kGeneralLayout, &color, 1, &range);
    commands.barrier();
}

VkRenderingAttachmentInfo clearedAttachment(VkImageView view, uint32_t number) {
    return {.sType = VK_STRUCTURE_TYPE_RENDERING_ATTACHMENT_INFO,
            .imageView = view,
            .imageLayout = kGeneralLayout,
            .loadOp = VK_ATTACHMENT_LOAD_OP_CLEAR,
            .clearValue = {colorOf(number)}};
}

void recordEmptyPass(Commands& commands, const std::vector<VkRenderingAttachmentInfo>& colors, uint32_t layers = 1,
                     uint32_t viewMask = 0) {
    const VkRenderingInfo info{.sType = VK_STRUCTURE_TYPE_RENDERING_INFO,
                               .renderArea = {{}, {kSide, kSide}},
                               .layerCount = layers,
                               .viewMask = viewMask,
                               .colorAttachmentCount = uint32_t(colors.size()),
                               .pColorAttachments = colors.data()};
    vkCmdBeginRendering(commands, &info);
    vkCmdEndRendering(commands);
    commands.barrier();
}

class ImageDependency : public Dependency {
protected:
    void passOnLastTexel(Commands& commands, const Image& image, uint32_t turn) const {
        const VkBufferImageCopy texel{turn * kWordBytes,         0,        0, {kColor, 0, image.info().layers - 1, 1},
                                      {kSide - 1, kSide - 1, 0}, {1, 1, 1}};
        vkCmdCopyImageToBuffer(commands, image, kGeneralLayout, seen, 1, &texel);
    }

    // `place` is the arguments of texelFetch that follow the image.
    void passOnFetched(Commands& commands, const std::string& type, VkImageView view, const std::string& place,
                       uint32_t turn) const {
        dispatchWith(
            commands, sampled(view),
            "uniform " + type + " image; void main() { seen[turn] = packUnorm4x8(texelFetch(image, " + place + ")); }",
            turn);
    }

    const Image flat{{.width = kSide, .height = kSide}}, layered{kLayered}, multisampled{kMultisampled};
};

TEST_F(ImageDependency, OnTheLastLayerOrViewOfAnAttachment) {
    for (const uint32_t viewMask : {0U, 1U << (kLayers - 1)}) {
        expectEachTurnSeesItsOwnNumber([&](Commands& commands, uint32_t turn) {
            recordEmptyPass(commands, {clearedAttachment(layered.view(), turn)}, viewMask ? 1 : kLayers, viewMask);
            passOnLastTexel(commands, layered, turn);
        });
    }
}

// Each sample is copied by a job of its own.
TEST_F(ImageDependency, OnTheLastSampleOfAnAttachmentAndOfAView) {
    const Image copied(kMultisampled);
    expectEachTurnSeesItsOwnNumber([&](Commands& commands, uint32_t turn) {
        recordEmptyPass(commands, {clearedAttachment(multisampled.view(), turn)});
        const VkImageCopy whole{kColorLayer, {}, kColorLayer, {}, {kSide, kSide, 1}};
        vkCmdCopyImage(commands, multisampled, kGeneralLayout, copied, kGeneralLayout, 1, &whole);
        commands.barrier();
        passOnFetched(commands, "sampler2DMS", copied.view(), "ivec2(0), textureSamples(image) - 1", turn);
    });
}

TEST_F(ImageDependency, OnAResolveAttachment) {
    expectEachTurnSeesItsOwnNumber([&](Commands& commands, uint32_t turn) {
        VkRenderingAttachmentInfo color = clearedAttachment(multisampled.view(), turn);
        color.resolveMode = VK_RESOLVE_MODE_AVERAGE_BIT;
        color.resolveImageView = flat.view();
        color.resolveImageLayout = kGeneralLayout;
        recordEmptyPass(commands, {color});
        passOnLastTexel(commands, flat, turn);
    });
}

TEST_F(ImageDependency, OnASecondColorAttachment) {
    expectEachTurnSeesItsOwnNumber([&](Commands& commands, uint32_t turn) {
        recordEmptyPass(commands, {clearedAttachment(layered.view(), 0), clearedAttachment(flat.view(), turn)});
        passOnLastTexel(commands, flat, turn);
    });
}

// The turns go round four rates, and a fragment passes on its turn only if it has that turn's.
TEST_F(ImageDependency, OnAShadingRateAttachment) {
    const Image rates({.format = VK_FORMAT_R8_UINT});
    const VkRenderingFragmentShadingRateAttachmentInfoKHR attachment{
        VK_STRUCTURE_TYPE_RENDERING_FRAGMENT_SHADING_RATE_ATTACHMENT_INFO_KHR,
        nullptr,
        rates.view(),
        kGeneralLayout,
        {8, 8}};
    const VkRenderingInfo rendering{VK_STRUCTURE_TYPE_RENDERING_INFO, &attachment, 0, {{}, {2, 2}}, 1};
    VkPipelineFragmentShadingRateStateCreateInfoKHR combiners{
        VK_STRUCTURE_TYPE_PIPELINE_FRAGMENT_SHADING_RATE_STATE_CREATE_INFO_KHR,
        nullptr,
        {1, 1},
        {VK_FRAGMENT_SHADING_RATE_COMBINER_OP_KEEP_KHR, VK_FRAGMENT_SHADING_RATE_COMBINER_OP_REPLACE_KHR}};
    expectEachTurnSeesItsOwnNumber([&](Commands& commands, uint32_t turn) {
        clear(commands, rates, {.uint32 = {turn % 2 + (turn & 2) * 2}});
        Draw draw = passOnFromFragments(untouched, turn);
        draw.fragmentShader = "#extension GL_EXT_fragment_shading_rate : require\n" + kDeclarations +
                              "void main() { if (gl_ShadingRateEXT == turn % 2 + (turn & 2) * 2) seen[turn] = turn; }";
        draw.customize = [&](VkGraphicsPipelineCreateInfo& info) {
            info.flags |= VK_PIPELINE_CREATE_RENDERING_FRAGMENT_SHADING_RATE_ATTACHMENT_BIT_KHR;
            combiners.pNext = std::exchange(info.pNext, &combiners);
        };
        vkCmdBeginRendering(commands, &rendering);
        Pass{commands, {rendering.renderArea.extent}}.drawFullScreen(draw);
        vkCmdEndRendering(commands);
    });
}

TEST_F(ImageDependency, OnTheLastLayerOfAView) {
    expectEachTurnSeesItsOwnNumber([&](Commands& commands, uint32_t turn) {
        clear(commands, layered, colorOf(turn), kLastLayer);
        passOnFetched(commands, "sampler2DArray", layered.view(), "textureSize(image, 0) - 1, 0", turn);
    });
}

TEST_F(ImageDependency, OnTheLastLevelOfAView) {
    const Image levels({.width = kSide, .height = kSide, .levels = 3});
    expectEachTurnSeesItsOwnNumber([&](Commands& commands, uint32_t turn) {
        clear(commands, levels, colorOf(turn), {kColor, 2, 1, 0, 1});
        passOnFetched(commands, "sampler2D", levels.view(), "ivec2(0), 2", turn);
    });
}

TEST_F(ImageDependency, OnTheLastLayersOfACopyAndOfABlit) {
    const Image other(kLayered);
    const VkImageCopy copy{kAllLayers, {}, kAllLayers, {}, {kSide, kSide, 1}};
    const VkImageBlit blit{kAllLayers, {{}, {kSide, kSide, 1}}, kAllLayers, {{0, kSide, 0}, {kSide, 0, 1}}};
    for (const bool blits : {false, true}) {
        SCOPED_TRACE(blits ? "blit" : "copy");
        expectEachTurnSeesItsOwnNumber([&](Commands& commands, uint32_t turn) {
            clear(commands, layered, colorOf(turn), kLastLayer);
            if (blits) {
                vkCmdBlitImage(commands, layered, kGeneralLayout, other, kGeneralLayout, 1, &blit, VK_FILTER_NEAREST);
            } else {
                vkCmdCopyImage(commands, layered, kGeneralLayout, other, kGeneralLayout, 1, &copy);
            }
            commands.barrier();
            passOnLastTexel(commands, other, turn);
        });
    }
}

// Each sample is cleared by a job of its own.
TEST_F(ImageDependency, OnEverySampleThatAResolveReads) {
    expectEachTurnSeesItsOwnNumber([&](Commands& commands, uint32_t turn) {
        clear(commands, multisampled, colorOf(turn));
        const VkImageResolve whole{kColorLayer, {}, kColorLayer, {}, {kSide, kSide, 1}};
        vkCmdResolveImage(commands, multisampled, kGeneralLayout, flat, kGeneralLayout, 1, &whole);
        commands.barrier();
        passOnLastTexel(commands, flat, turn);
    });
}

// Gives an image of two planes its memory: one allocation, or one for each plane.
void bindPlanes(Commands& commands, VkImage image, bool isDisjoint, std::vector<Owned<VkDeviceMemory>>& memories) {
    std::vector<VkBindImagePlaneMemoryInfo> planes;
    std::vector<VkBindImageMemoryInfo> binds;
    planes.reserve(2);
    for (const VkImageAspectFlagBits aspect : {VK_IMAGE_ASPECT_PLANE_0_BIT, VK_IMAGE_ASPECT_PLANE_1_BIT}) {
        const VkImagePlaneMemoryRequirementsInfo plane{VK_STRUCTURE_TYPE_IMAGE_PLANE_MEMORY_REQUIREMENTS_INFO, nullptr,
                                                       aspect};
        const VkImageMemoryRequirementsInfo2 request{VK_STRUCTURE_TYPE_IMAGE_MEMORY_REQUIREMENTS_INFO_2,
                                                     isDisjoint ? &plane : nullptr, image};
        VkMemoryRequirements2 needs{VK_STRUCTURE_TYPE_MEMORY_REQUIREMENTS_2};
        vkGetImageMemoryRequirements2(gpu().device, &request, &needs);
        planes.push_back({VK_STRUCTURE_TYPE_BIND_IMAGE_PLANE_MEMORY_INFO, nullptr, aspect});
        binds.push_back({VK_STRUCTURE_TYPE_BIND_IMAGE_MEMORY_INFO, isDisjoint ? &planes.back() : nullptr, image,
                         memories.emplace_back(allocateMemory(needs.memoryRequirements))});
        if (!isDisjoint) break;
    }
    check(vkBindImageMemory2(gpu().device, uint32_t(binds.size()), binds.data()));
    commands.makeGeneral(image);
}

TEST_F(ImageDependency, OnTheChromaPlaneOfAView) {
    constexpr VkFormat kFormat = VK_FORMAT_G8_B8R8_2PLANE_420_UNORM;
    const auto conversion = create(vkCreateSamplerYcbcrConversion, vkDestroySamplerYcbcrConversion,
                                   {VK_STRUCTURE_TYPE_SAMPLER_YCBCR_CONVERSION_CREATE_INFO, nullptr, kFormat});
    const VkSamplerYcbcrConversionInfo converted{VK_STRUCTURE_TYPE_SAMPLER_YCBCR_CONVERSION_INFO, nullptr, conversion};
    const auto converter = create(vkCreateSampler, vkDestroySampler,
                                  {.sType = VK_STRUCTURE_TYPE_SAMPLER_CREATE_INFO,
                                   .pNext = &converted,
                                   .addressModeU = VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE,
                                   .addressModeV = VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE,
                                   .addressModeW = VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE});
    const VkSampler immutable = converter;
    const SecondSet set(
        {SecondSet::kSeen, {1, VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER, 1, VK_SHADER_STAGE_ALL, &immutable}},
        VK_DESCRIPTOR_SET_LAYOUT_CREATE_PUSH_DESCRIPTOR_BIT);
    const auto pipeline = set.pipeline(
        "uniform sampler2D image; void main() { seen[turn] = uint(round(255 * textureLod(image, vec2(1), 0).b)); }");
    for (const bool isDisjoint : {false, true}) {
        SCOPED_TRACE(isDisjoint ? "disjoint" : "in one allocation");
        std::vector<Owned<VkDeviceMemory>> memories;
        const auto image =
            create(vkCreateImage, vkDestroyImage,
                   imageInfo2D(kFormat, kSide, kSide, VK_IMAGE_USAGE_SAMPLED_BIT | VK_IMAGE_USAGE_TRANSFER_DST_BIT,
                               isDisjoint ? VK_IMAGE_CREATE_DISJOINT_BIT : 0));
        submit([&](Commands& commands) { bindPlanes(commands, image, isDisjoint, memories); });
        const auto view = createView(image, VK_IMAGE_VIEW_TYPE_2D, kFormat, &converted);
        expectEachTurnSeesItsOwnNumber([&](Commands& commands, uint32_t turn) {
            fill(commands, turn);
            const VkBufferImageCopy lastTexel{
                0, 0, 0, {VK_IMAGE_ASPECT_PLANE_1_BIT, 0, 0, 1}, {kSide / 2 - 1, kSide / 2 - 1, 0}, {1, 1, 1}};
            vkCmdCopyBufferToImage(commands, filled, image, kGeneralLayout, 1, &lastTexel);
            commands.barrier();
            set.push(commands, 0, storage(seen));
            set.push(commands, 1, sampled(view));
            set.dispatch(commands, pipeline, turn);
        });
    }
}

// Each layer is one block of BC1. If its 64 bits are a number below 32, all its texels have that many 31sts of blue.
class BlockDependency : public ImageDependency {
protected:
    static constexpr VkFormat kFormat = VK_FORMAT_BC1_RGB_UNORM_BLOCK, kBlockFormat = VK_FORMAT_R32G32_UINT;
    static constexpr const char* kPassOnBlue =
        "uniform sampler2D image; void main() { seen[turn] = uint(round(31 * texelFetch(image, ivec2(0), 0).b)); }";
    static constexpr const char* kStoreBlock =
        "writeonly uniform uimage2D image; void main() { imageStore(image, ivec2(0), uvec4(turn, 0, 0, 0)); }";

    static VkImageCreateInfo imageInfo() {
        VkImageCreateInfo info =
            imageInfo2D(kFormat, 4, 4,
                        VK_IMAGE_USAGE_TRANSFER_SRC_BIT | VK_IMAGE_USAGE_TRANSFER_DST_BIT | VK_IMAGE_USAGE_SAMPLED_BIT |
                            VK_IMAGE_USAGE_STORAGE_BIT | VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT,
                        VK_IMAGE_CREATE_MUTABLE_FORMAT_BIT | VK_IMAGE_CREATE_EXTENDED_USAGE_BIT |
                            VK_IMAGE_CREATE_BLOCK_TEXEL_VIEW_COMPATIBLE_BIT);
        info.arrayLayers = 2;
        return info;
    }

    // While a view of blocks exists, every barrier waits. So the tests that need none have none.
    Owned<VkImageView> viewOf(VkFormat format, VkImageUsageFlags usage, uint32_t layer = 0) const {
        const VkImageViewUsageCreateInfo only{VK_STRUCTURE_TYPE_IMAGE_VIEW_USAGE_CREATE_INFO, nullptr, usage};
        return createView(compressed, VK_IMAGE_VIEW_TYPE_2D, format, &only, {kColor, 0, 1, layer, 1});
    }

    void upload(Commands& commands, uint64_t block) const {
        const VkBufferImageCopy whole{0, 0, 0, kColorLayer, {}, {4, 4, 1}};
        vkCmdCopyBufferToImage(commands, commands.keep(Buffer(std::vector{block})), compressed, kGeneralLayout, 1,
                               &whole);
        commands.barrier();
    }

    const CustomImage compressed{imageInfo()};
    const Owned<VkImageView> texels = viewOf(kFormat, VK_IMAGE_USAGE_SAMPLED_BIT);
};

TEST_F(BlockDependency, OfASamplerOnTheBlocksThatItDecodes) {
    expectEachTurnSeesItsOwnNumber([&](Commands& commands, uint32_t turn) {
        upload(commands, turn);
        dispatchWith(commands, sampled(texels), kPassOnBlue, turn);
    });
}

TEST_F(BlockDependency, OfABlitOnTheBlocksThatItDecodes) {
    expectEachTurnSeesItsOwnNumber([&](Commands& commands, uint32_t turn) {
        upload(commands, turn);
        const VkImageBlit blit{kColorLayer, {{}, {4, 4, 1}}, kColorLayer, {{}, {4, 4, 1}}};
        vkCmdBlitImage(commands, compressed, kGeneralLayout, flat, kGeneralLayout, 1, &blit, VK_FILTER_NEAREST);
        commands.barrier();
        dispatchWith(commands, sampled(flat.view()), kPassOnBlue, turn);
    });
}

TEST_F(BlockDependency, OnBlocksThatADispatchStores) {
    const auto blocks = viewOf(kBlockFormat, VK_IMAGE_USAGE_STORAGE_BIT);
    expectEachTurnSeesItsOwnNumber([&](Commands& commands, uint32_t turn) {
        dispatchWith(commands, storage(blocks.get()), kStoreBlock, turn);
        dispatchWith(commands, sampled(texels), kPassOnBlue, turn);
    });
}

TEST_F(BlockDependency, OnBlocksThatAnEarlierSubpassStores) {
    const auto blocks = viewOf(kBlockFormat, VK_IMAGE_USAGE_STORAGE_BIT);
    const auto drawWith = [&](const Binding& image, const std::string& code, uint32_t turn) {
        return Draw{.fragmentShader = kDeclarations + "layout(binding = 2) " + code,
                    .bindings = {storage(seen), storage(untouched), image},
                    .pushConstants = {turn}};
    };
    for (const VkDependencyFlags flags : {VkDependencyFlags{0}, VkDependencyFlags{VK_DEPENDENCY_BY_REGION_BIT}}) {
        SCOPED_TRACE(flags ? "by region" : "not by region");
        expectEachTurnSeesItsOwnNumber([&](Commands& commands, uint32_t turn) {
            // This leaves the block of the turn before decoded.
            dispatchWith(commands, sampled(texels), kPassOnBlue, turn);
            recordSubpasses(commands, VK_PIPELINE_STAGE_FRAGMENT_SHADER_BIT, flags,
                            drawWith(storage(blocks.get()), kStoreBlock, turn),
                            drawWith(sampled(texels), kPassOnBlue, turn));
        });
    }
}

// Whoever samples one layer also decodes a little of the others. Here a second queue does, while a fragment shader
// holds up the pass that draws to the first layer.
TEST_F(BlockDependency, OnBlocksThatAPassDrawsWhileAnotherQueueSamplesAnotherLayer) {
#if defined(FRISKET_THREAD_SANITIZED)
    GTEST_SKIP() << "ThreadSanitizer does not see the atomics of shaders, which alone order the two queues";
#endif
    constexpr uint32_t kNumber = 7, kComputeFamily = 1;
    const auto blocks = viewOf(kBlockFormat, VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT);
    const auto otherLayer = viewOf(kFormat, VK_IMAGE_USAGE_SAMPLED_BIT, 1);
    const Buffer gate(kWordBytes);
    const std::string declareGate = "layout(binding = 0) volatile buffer G { uint gate; };";
    const auto start = [](VkQueue queue, const Commands& commands) {
        const VkCommandBuffer handle = commands.end();
        const VkSubmitInfo info{
            .sType = VK_STRUCTURE_TYPE_SUBMIT_INFO, .commandBufferCount = 1, .pCommandBuffers = &handle};
        check(vkQueueSubmit(queue, 1, &info, VK_NULL_HANDLE));
    };

    Commands drawing;
    const VkRenderingAttachmentInfo color = clearedAttachment(blocks, 0);
    const VkRenderingInfo rendering{VK_STRUCTURE_TYPE_RENDERING_INFO, nullptr, 0, {{}, {1, 1}}, 1, 0, 1, &color};
    vkCmdBeginRendering(drawing, &rendering);
    Pass{drawing, {{1, 1}, {kBlockFormat}}}.drawFullScreen({.fragmentShader = declareGate + R"(
            layout(push_constant) uniform P { uint number; };
            layout(location = 0) out uvec2 block;
            void main() {
                while (!gl_HelperInvocation && atomicMax(gate, 1) != 2) {}
                block = uvec2(number, 0);
            })",
                                                            .bindings = {storage(gate)},
                                                            .pushConstants = {kNumber}});
    vkCmdEndRendering(drawing);
    drawing.barrier();
    dispatchWith(drawing, sampled(texels), kPassOnBlue, 1);

    Commands sampling(nullptr, 0, kComputeFamily);
    sampling.barrier();
    dispatchWith(sampling, sampled(otherLayer), kPassOnBlue, 2);
    bindCompute(sampling, {.shader = declareGate + "void main() { atomicMax(gate, 2); }", .bindings = {storage(gate)}});
    vkCmdDispatch(sampling, 1, 1, 1);

    VkQueue computeQueue = VK_NULL_HANDLE;
    vkGetDeviceQueue(device.device, kComputeFamily, 0, &computeQueue);
    start(device.queue, drawing);
    while (gate.read<uint32_t>()[0] == 0) std::this_thread::sleep_for(std::chrono::milliseconds(1));
    start(computeQueue, sampling);
    check(vkDeviceWaitIdle(device.device));
    EXPECT_EQ(seen.read<uint32_t>()[1], kNumber);
}

}  // namespace
}  // namespace frisket::test
