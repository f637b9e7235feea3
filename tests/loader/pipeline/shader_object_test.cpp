// VK_EXT_shader_object: stages that are bound one by one, and their binaries.
#define XXH_INLINE_ALL
#include <xxhash.h>

#include "loader/shader_objects.h"

namespace frisket::test {
namespace {

constexpr VkShaderStageFlagBits kVertex = VK_SHADER_STAGE_VERTEX_BIT;
constexpr VkShaderStageFlagBits kGeometry = VK_SHADER_STAGE_GEOMETRY_BIT;
constexpr VkShaderStageFlagBits kFragment = VK_SHADER_STAGE_FRAGMENT_BIT;
constexpr VkShaderStageFlagBits kCompute = VK_SHADER_STAGE_COMPUTE_BIT;
constexpr Rgba8 kRed{255, 0, 0, 255};
constexpr Rgba8 kGreen{0, 255, 0, 255};
constexpr Rgba8 kBlue{0, 0, 255, 255};

constexpr const char* kPaintsBlue = R"(
    layout(triangles) in;
    layout(triangle_strip, max_vertices = 3) out;
    layout(location = 0) out vec4 color;
    void main() {
        for (int i = 0; i < 3; ++i) { gl_Position = gl_in[i].gl_Position; color = vec4(0, 0, 1, 1); EmitVertex(); }
    })";

class ShaderObjects : public testing::Test {
protected:
    // Draws with what is bound, into one pixel of a target that is one row.
    static void drawPixel(const Pass& pass, int32_t x) {
        const VkRect2D pixel{{x, 0}, {1, 1}};
        vkCmdSetScissorWithCount(pass, 1, &pixel);
        vkCmdDraw(pass, 3, 1, 0, 0);
    }

    void bindPlainDraw(const Pass& pass) const {
        bindShader(pass, kVertex, passThrough);
        bindShader(pass, kFragment, vertexColor);
        setPlainState(pass);
    }

    Gpu device{{.validation = false}};
    const Shader passThrough = createShader(kVertex, kPassThroughVertexShader);
    const Shader vertexColor = createShader(kFragment, kVertexColorFragmentShader);
};

TEST_F(ShaderObjects, BindingOneStageKeepsTheOthers) {
    const Shader red = createShader(kFragment, solidColor("1, 0, 0, 1"));
    const Shader paintsBlue = createShader(kGeometry, kPaintsBlue);
    const Target target = clearedTarget({.width = 5, .height = 1});
    target.render([&](const Pass& pass) {
        bindPlainDraw(pass);
        drawPixel(pass, 0);
        bindShader(pass, kGeometry, paintsBlue);
        drawPixel(pass, 1);
        bindShader(pass, kFragment, red);
        drawPixel(pass, 2);
        bindShader(pass, kFragment, vertexColor);
        drawPixel(pass, 3);
        EXTENSION(vkCmdBindShadersEXT)(pass, 1, &kGeometry, nullptr);
        drawPixel(pass, 4);
    });
    EXPECT_THAT(target.color(), ElementsAre(kWhite, kBlue, kRed, kBlue, kWhite));
}

TEST_F(ShaderObjects, TheStencilStateIsDynamicAndNeedsNoFragmentShader) {
    const Target target = clearedTarget({.samples = 4, .colorFormats = {}, .stencil = 0x0f});
    target.render([&](const Pass& pass) {
        bindShader(pass, kVertex, passThrough);
        setPlainState(pass);
        vkCmdSetStencilTestEnable(pass, VK_TRUE);
        const auto draw = [&](VkStencilOp passOp, VkCompareOp compareOp, uint32_t reference, uint32_t writeMask) {
            constexpr VkStencilFaceFlags kBoth = VK_STENCIL_FACE_FRONT_AND_BACK;
            vkCmdSetStencilOp(pass, kBoth, VK_STENCIL_OP_KEEP, passOp, VK_STENCIL_OP_KEEP, compareOp);
            vkCmdSetStencilCompareMask(pass, kBoth, 0xff);
            vkCmdSetStencilReference(pass, kBoth, reference);
            vkCmdSetStencilWriteMask(pass, kBoth, writeMask);
            vkCmdDraw(pass, 3, 1, 0, 0);
        };
        draw(VK_STENCIL_OP_INCREMENT_AND_WRAP, VK_COMPARE_OP_EQUAL, 0x0f, 0xff);
        draw(VK_STENCIL_OP_ZERO, VK_COMPARE_OP_EQUAL, 0x0f, 0xff);
        draw(VK_STENCIL_OP_INVERT, VK_COMPARE_OP_LESS, 0x0f, 0x03);
    });
    EXPECT_THAT(target.stencil(), Each(0x13));
}

TEST_F(ShaderObjects, APipelineUnbindsEveryStageAndAShaderUnbindsThePipeline) {
    const Shader paintsBlue = createShader(kGeometry, kPaintsBlue);
    const Target target = clearedTarget({.width = 3, .height = 1});
    target.render([&](const Pass& pass) {
        bindPlainDraw(pass);
        bindShader(pass, kGeometry, paintsBlue);
        drawPixel(pass, 0);
        pass.drawFullScreen({.color = {0, 1, 0, 1}, .scissor = VkRect2D{{1, 0}, {2, 1}}});
        bindPlainDraw(pass);
        drawPixel(pass, 2);
    });
    EXPECT_THAT(target.color(), ElementsAre(kBlue, kGreen, kWhite));
}

// Only a draw with a geometry shader has to set the stream again after a pipeline has overwritten it.
TEST_F(ShaderObjects, APipelineOverwritesTheRasterizationStream) {
    const Shader paintsBlue = createShader(kGeometry, kPaintsBlue);
    const Target target = clearedTarget({.width = 3, .height = 1, .color = {1, 0, 0, 1}});
    target.render([&](const Pass& pass) {
        bindPlainDraw(pass);
        bindShader(pass, kGeometry, paintsBlue);
        EXTENSION(vkCmdSetRasterizationStreamEXT)(pass, 1);
        drawPixel(pass, 0);
        pass.drawFullScreen({.color = {0, 1, 0, 1}, .scissor = VkRect2D{{1, 0}, {1, 1}}});
        bindPlainDraw(pass);
        drawPixel(pass, 2);
    });
    EXPECT_THAT(target.color(), ElementsAre(kRed, kGreen, kWhite));
}

TEST_F(ShaderObjects, TessellationStagesAreJoinedAtTheDraw) {
    const Shader control = createShader(VK_SHADER_STAGE_TESSELLATION_CONTROL_BIT, R"(
        layout(vertices = 1) out;
        layout(location = 0) patch out float green;
        void main() { gl_TessLevelOuter = float[](2, 2, 2, 2); gl_TessLevelInner = float[](2, 2); green = 1; })");
    const Shader evaluation = createShader(VK_SHADER_STAGE_TESSELLATION_EVALUATION_BIT, R"(
        layout(quads) in;
        layout(location = 0) patch in float green;
        layout(location = 0) out vec4 color;
        void main() { gl_Position = vec4(gl_TessCoord.xy * 2 - 1, 0, 1); color = vec4(0, green, 0, 1); })");
    const Target target = clearedTarget();
    target.render([&](const Pass& pass) {
        bindPlainDraw(pass);
        bindShader(pass, VK_SHADER_STAGE_TESSELLATION_CONTROL_BIT, control);
        bindShader(pass, VK_SHADER_STAGE_TESSELLATION_EVALUATION_BIT, evaluation);
        vkCmdSetPrimitiveTopology(pass, VK_PRIMITIVE_TOPOLOGY_PATCH_LIST);
        EXTENSION(vkCmdSetPatchControlPointsEXT)(pass, 3);
        vkCmdDraw(pass, 3, 1, 0, 0);
    });
    EXPECT_THAT(target.color(), Each(kGreen));
}

TEST_F(ShaderObjects, AStageNeedsOnlyTheSetsThatItUses) {
    const Buffer color(std::vector<Vec4>{{1, 0, 0, 1}});
    const Shader fromBuffer =
        createShader(kFragment, "layout(binding = 0) buffer B { vec4 c; };" + solidColor("c"), {layoutOfOneBuffer()});
    const Target target = clearedTarget();
    target.render([&](const Pass& pass) {
        bindPlainDraw(pass);
        bindShader(pass, kFragment, fromBuffer);
        bindResources(pass.commands, VK_PIPELINE_BIND_POINT_GRAPHICS, {storage(color)}, {});
        vkCmdDraw(pass, 3, 1, 0, 0);
    });
    EXPECT_THAT(target.color(), Each(kRed));
}

// The next shader is likely to get the handle of the last.
TEST_F(ShaderObjects, ADestroyedShaderLeavesNothingBehind) {
    const Target target = clearedTarget({.width = 1, .height = 1});
    for (const auto& [source, color] : {std::pair{"1, 0, 0, 1", kRed}, {"0, 1, 0, 1", kGreen}, {"0, 0, 1, 1", kBlue}}) {
        const Shader fragment = createShader(kFragment, solidColor(source));
        target.render([&](const Pass& pass) {
            bindPlainDraw(pass);
            bindShader(pass, kFragment, fragment);
            drawPixel(pass, 0);
        });
        EXPECT_THAT(target.color(), ElementsAre(color));
    }
}

class ShaderObjectsAndLocations : public ShaderObjects {
protected:
    const std::array<uint32_t, 2> swapped{1, 0};
    const VkRenderingAttachmentLocationInfo locations{VK_STRUCTURE_TYPE_RENDERING_ATTACHMENT_LOCATION_INFO, nullptr, 2,
                                                      swapped.data()};
    const Target target = clearedTarget({.format = VK_FORMAT_UNDEFINED,
                                         .width = 2,
                                         .height = 1,
                                         .colorFormats = {VK_FORMAT_R8G8B8A8_UNORM, VK_FORMAT_R8G8B8A8_UNORM}});
    const Shader redAndGreen = createShader(kFragment, R"(
        layout(location = 0) out vec4 first;
        layout(location = 1) out vec4 second;
        void main() { first = vec4(1, 0, 0, 1); second = vec4(0, 1, 0, 1); })");
};

TEST_F(ShaderObjectsAndLocations, TheyComeFromACommandUntilTheNextPass) {
    submit([&](Commands& commands) {
        target.record(commands, {}, [&](const Pass& pass) {
            bindPlainDraw(pass);
            bindShader(pass, kFragment, redAndGreen);
            EXTENSION(vkCmdSetRenderingAttachmentLocationsKHR)(pass, &locations);
            drawPixel(pass, 0);
        });
        target.record(commands, {}, [&](const Pass& pass) { drawPixel(pass, 1); });
    });
    EXPECT_THAT(target.color(0), ElementsAre(kGreen, kRed));
    EXPECT_THAT(target.color(1), ElementsAre(kRed, kGreen));
}

TEST_F(ShaderObjectsAndLocations, ASecondaryCommandBufferInheritsThem) {
    const VkCommandBufferInheritanceRenderingInfo rendering{
        .sType = VK_STRUCTURE_TYPE_COMMAND_BUFFER_INHERITANCE_RENDERING_INFO,
        .pNext = &locations,
        .colorAttachmentCount = 2,
        .pColorAttachmentFormats = target.info.colorFormats.data(),
        .rasterizationSamples = VK_SAMPLE_COUNT_1_BIT};
    const VkCommandBufferInheritanceInfo inheritance{VK_STRUCTURE_TYPE_COMMAND_BUFFER_INHERITANCE_INFO, &rendering};
    Commands secondary(&inheritance, VK_COMMAND_BUFFER_USAGE_RENDER_PASS_CONTINUE_BIT);
    bindPlainDraw({secondary, target.layout()});
    bindShader(secondary, kFragment, redAndGreen);
    vkCmdDraw(secondary, 3, 1, 0, 0);
    const VkCommandBuffer handle = secondary.end();
    target.render({.flags = VK_RENDERING_CONTENTS_SECONDARY_COMMAND_BUFFERS_BIT | VK_RENDERING_CONTENTS_INLINE_BIT_KHR},
                  [&](const Pass& pass) {
                      EXTENSION(vkCmdSetRenderingAttachmentLocationsKHR)(pass, &locations);
                      vkCmdExecuteCommands(pass, 1, &handle);
                  });
    EXPECT_THAT(target.color(0), Each(kGreen));
}

TEST_F(ShaderObjects, ADrawThatLacksItsVertexShaderOrHasAWrongStageFailsItsRecording) {
    for (const VkShaderEXT vertex : {VkShaderEXT{}, vertexColor.get()}) {
        const Commands commands;
        bindShader(commands, kFragment, vertexColor);
        bindShader(commands, kVertex, vertex);
        vkCmdDraw(commands, 3, 1, 0, 0);
        EXPECT_EQ(vkEndCommandBuffer(commands), VK_ERROR_UNKNOWN);
    }
}

class ShaderBinaries : public ShaderObjects {
protected:
    using Binary = std::vector<uint8_t>;

    static Binary binaryOf(VkShaderEXT shader) {
        size_t sizeBytes = 0;
        check(EXTENSION(vkGetShaderBinaryDataEXT)(gpu().device, shader, &sizeBytes, nullptr));
        Binary binary(sizeBytes);
        check(EXTENSION(vkGetShaderBinaryDataEXT)(gpu().device, shader, &sizeBytes, binary.data()));
        return binary;
    }

    bool isRefused(const Binary& binary, VkShaderStageFlagBits stage = kFragment) const {
        const VkShaderCreateInfoEXT info = shaderInfo(stage, binary);
        VkShaderEXT shader = passThrough;
        const VkResult result = EXTENSION(vkCreateShadersEXT)(gpu().device, 1, &info, nullptr, &shader);
        return result == VK_INCOMPATIBLE_SHADER_BINARY_EXT && shader == VK_NULL_HANDLE;
    }
};

TEST_F(ShaderBinaries, OneKeepsItsSpecializationAndSubgroupSizeOnAnotherDevice) {
    const std::vector<uint32_t> spirv = compileToSpirv(kCompute, R"(
        #extension GL_KHR_shader_subgroup_basic : require
        layout(constant_id = 7) const uint answer = 0;
        layout(binding = 0) buffer B { uvec2 result; };
        void main() { result = uvec2(answer, gl_SubgroupSize); })");
    VkPhysicalDeviceSubgroupSizeControlProperties sizes{
        VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_SUBGROUP_SIZE_CONTROL_PROPERTIES};
    VkPhysicalDeviceProperties2 properties{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PROPERTIES_2, &sizes};
    vkGetPhysicalDeviceProperties2(gpu().physicalDevice, &properties);
    const VkShaderRequiredSubgroupSizeCreateInfoEXT largest{
        VK_STRUCTURE_TYPE_SHADER_REQUIRED_SUBGROUP_SIZE_CREATE_INFO_EXT, nullptr, sizes.maxSubgroupSize};
    const uint32_t answer = 42;
    const VkSpecializationMapEntry entry{7, 0, sizeof answer};
    const VkSpecializationInfo specialization{1, &entry, sizeof answer, &answer};
    const auto createWithBuffer = [](VkShaderCreateInfoEXT info) {
        const Owned<VkDescriptorSetLayout> layout = layoutOfOneBuffer();
        const VkDescriptorSetLayout handle = layout;
        info.setLayoutCount = 1;
        info.pSetLayouts = &handle;
        return createShader(info);
    };
    VkShaderCreateInfoEXT info = shaderInfo(kCompute, spirv);
    info.pNext = &largest;
    info.pSpecializationInfo = &specialization;
    const Binary binary = binaryOf(createWithBuffer(info));

    const Gpu other({.validation = false});
    const Shader shader = createWithBuffer(shaderInfo(kCompute, binary));
    const Buffer result(8);
    submit([&](Commands& commands) {
        bindShader(commands, kCompute, shader);
        bindResources(commands, VK_PIPELINE_BIND_POINT_COMPUTE, {storage(result)}, {});
        vkCmdDispatch(commands, 1, 1, 1);
    });
    EXPECT_THAT(result.read<uint32_t>(), ElementsAre(answer, sizes.maxSubgroupSize));
    EXPECT_EQ(binaryOf(shader), binary);
}

TEST_F(ShaderBinaries, NothingIsWrittenToABufferThatIsTooSmall) {
    Binary room(binaryOf(vertexColor).size() - 1, 0xee);
    size_t sizeBytes = room.size();
    EXPECT_EQ(EXTENSION(vkGetShaderBinaryDataEXT)(gpu().device, vertexColor, &sizeBytes, room.data()), VK_INCOMPLETE);
    EXPECT_EQ(sizeBytes, 0);
    EXPECT_THAT(room, Each(0xee));
}

TEST_F(ShaderBinaries, OneThatIsCutChangedLongerOrForAnotherStageIsRefused) {
    const Binary sound = binaryOf(vertexColor);
    for (size_t i = 0; i < sound.size(); ++i) {
        Binary changed = sound;
        changed[i] ^= 1U << i % 8;
        ASSERT_TRUE(isRefused(changed)) << "with a change in byte " << i;
        ASSERT_TRUE(isRefused({sound.data(), sound.data() + i})) << "cut to " << i << " bytes";
    }
    Binary longer = sound;
    longer.push_back(0);
    EXPECT_TRUE(isRefused(longer));
    EXPECT_TRUE(isRefused(sound, kVertex));
}

// A binary ends with the XXH3 of the rest.
TEST_F(ShaderBinaries, ARightChecksumDoesNotExcuseWrongLengthsOrSources) {
    const auto withChecksum = [](Binary bytes) {
        const auto sum = std::bit_cast<std::array<uint8_t, 16>>(XXH3_128bits(bytes.data(), bytes.size()));
        bytes.insert(bytes.end(), sum.begin(), sum.end());
        return bytes;
    };
    Binary contents = binaryOf(vertexColor);
    contents.resize(contents.size() - 16);
    ASSERT_EQ(withChecksum(contents), binaryOf(vertexColor));
    for (size_t i = 0; i < contents.size(); ++i)
        ASSERT_TRUE(isRefused(withChecksum({contents.data(), contents.data() + i}))) << "cut to " << i << " bytes";
    // It ends with its count of mappings, each of 39 words. The fifth of those is the source.
    Binary mapped = contents;
    mapped[contents.size() - 8] = 1;
    mapped.resize(contents.size() + 39 * sizeof(uint32_t));
    const Binary sound = withChecksum(mapped);
    EXPECT_NO_THROW(createShader(shaderInfo(kFragment, sound)));
    mapped[contents.size() + 5 * sizeof(uint32_t) - 1] = 0xff;
    EXPECT_TRUE(isRefused(withChecksum(mapped)));
    contents.push_back(0);
    EXPECT_TRUE(isRefused(withChecksum(contents)));
    std::fill(contents.end() - 9, contents.end(), 0xff);
    EXPECT_TRUE(isRefused(withChecksum(contents)));
}

TEST_F(ShaderBinaries, TheFirstNullHandleShowsWhichShaderFailed) {
    const Binary sound = binaryOf(vertexColor);
    const std::vector<uint32_t> noSpirv(64, 1);
    const std::array infos{shaderInfo(kFragment, sound), shaderInfo(kFragment, noSpirv), shaderInfo(kFragment, sound)};
    std::array<VkShaderEXT, 3> shaders{passThrough, passThrough, passThrough};
    EXPECT_LT(EXTENSION(vkCreateShadersEXT)(gpu().device, 3, infos.data(), nullptr, shaders.data()), VK_SUCCESS);
    EXPECT_EQ(binaryOf(own(shaders[0], EXTENSION(vkDestroyShaderEXT))), sound);
    EXPECT_EQ(shaders[1], VK_NULL_HANDLE);
    EXPECT_EQ(shaders[2], VK_NULL_HANDLE);
}

}  // namespace
}  // namespace frisket::test
