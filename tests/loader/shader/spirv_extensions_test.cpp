// The extensions that add instructions, execution modes and layouts to shaders.
//
// The tests' glslang and assembler are older than some of them. So GLSL declares those instructions itself, and
// assembly gives them as numbers: !0xCCCCOOOO begins an instruction of CCCC words with opcode OOOO.
#include "support/kit.h"

namespace frisket::test {
namespace {

class SpirvExtensions : public testing::Test {
    const Gpu device_{{.validation = false}};
};

// A compute shader whose `body` reads and writes four words through %word0 to %word3, which point to %element.
std::string assembly(const std::string& element, const std::string& preamble, const std::string& declarations,
                     const std::string& body) {
    return R"(OpCapability Shader
              %glsl = OpExtInstImport "GLSL.std.450"
              %debug = OpExtInstImport "NonSemantic.Example"
              OpMemoryModel Logical GLSL450
              OpEntryPoint GLCompute %main "main" %buffer
              OpExecutionMode %main LocalSize 1 1 1 )" +
           preamble + R"(
              OpDecorate %words ArrayStride 4
              OpMemberDecorate %block 0 Offset 0
              OpDecorate %block Block
              OpDecorate %buffer DescriptorSet 0
              OpDecorate %buffer Binding 0
              %void = OpTypeVoid
              %signature = OpTypeFunction %void
              %index = OpTypeInt 32 1
              %0 = OpConstant %index 0 %1 = OpConstant %index 1 %2 = OpConstant %index 2 %3 = OpConstant %index 3
              %4 = OpConstant %index 4
              %element = )" +
           element + R"(
              %words = OpTypeArray %element %4
              %block = OpTypeStruct %words
              %toBlock = OpTypePointer StorageBuffer %block
              %toWords = OpTypePointer StorageBuffer %words
              %toElement = OpTypePointer StorageBuffer %element
              %buffer = OpVariable %toBlock StorageBuffer )" +
           declarations + R"(
              %main = OpFunction %void None %signature
              %entry = OpLabel
              %all = OpAccessChain %toWords %buffer %0
              %word0 = OpAccessChain %toElement %buffer %0 %0
              %word1 = OpAccessChain %toElement %buffer %0 %1
              %word2 = OpAccessChain %toElement %buffer %0 %2
              %word3 = OpAccessChain %toElement %buffer %0 %3 )" +
           body + " OpReturn OpFunctionEnd";
}

template <class T>
std::vector<T> run(const std::string& shader, const std::vector<T>& words,
                   const std::vector<uint32_t>& specialization = {}) {
    const Buffer buffer(words);
    dispatch({.shader = shader, .bindings = {storage(buffer)}, .specialization = specialization});
    return buffer.read<T>();
}

TEST_F(SpirvExtensions, AnExpectedValueIsOnlyAHint) {
    const std::string shader = R"(
        #extension GL_EXT_spirv_intrinsics : require
        spirv_instruction(extensions = ["SPV_KHR_expect_assume"], capabilities = [5629], id = 5630) void assume(bool a);
        spirv_instruction(id = 5631) uvec2 expect(uvec2 value, uvec2 expected);
        layout(binding = 0) buffer B { uvec2 given, result; };
        void main() { assume(given.x < 9); result = expect(given, uvec2(7)); })";
    EXPECT_THAT(run<uint32_t>(shader, {1, 2, 0, 0}), ElementsAre(1, 2, 1, 2));
}

// The square of 1 + 2^-12 is 1 + 2^-11 + 2^-24, and rounding it to a float loses the last term.
TEST_F(SpirvExtensions, AProductIsRoundedUnlessItsFastMathModeAllowsContraction) {
    const auto remainder = [](const std::string& preamble) {
        const std::string shader = assembly("OpTypeFloat 32", preamble,
                                            "%half = OpTypeFloat 16 %nothing = OpConstant %index 0 "
                                            "%contraction = OpConstant %index 0x10000",
                                            R"(%x = OpLoad %element %word0
                                               %minusRounded = OpLoad %element %word1
                                               %square = OpFMul %element %x %x
                                               %difference = OpFAdd %element %square %minusRounded
                                               OpStore %word2 %difference)");
        return run<float>(shader, {1 + 0x1p-12F, -1 - 0x1p-11F, 9, 9})[2];
    };
    const std::string fastMathDefault = "!0x0005014b %main !6028 ";
    const std::string allowAll = fastMathDefault + "%element %contraction ";
    EXPECT_EQ(remainder(fastMathDefault + "%element %nothing"), 0);
    EXPECT_EQ(remainder(fastMathDefault + "%half %contraction"), 0);
    EXPECT_EQ(remainder(allowAll + "OpDecorate %square FPFastMathMode None"), 0);
    EXPECT_EQ(remainder("OpDecorate %difference FPFastMathMode NotNaN"), 0);
    // Where it is allowed, the shader is treated like one without modes: fused, if the CPU can.
    EXPECT_EQ(remainder(allowAll), remainder(""));
}

TEST_F(SpirvExtensions, MinusZeroIsLessThanZeroUnlessTheFastMathModeIgnoresItsSign) {
    for (const std::string name : {"FMin", "NMin", "FMax", "NMax"}) {
        const std::string shader = assembly("OpTypeFloat 32", "!0x0005014b %main !6028 %element %0", "",
                                            "%a = OpLoad %element %word0 %b = OpLoad %element %word1 "
                                            "%ab = OpExtInst %element %glsl " +
                                                name +
                                                " %a %b OpStore %word0 %ab "
                                                "%ba = OpExtInst %element %glsl " +
                                                name + " %b %a OpStore %word1 %ba");
        const uint32_t expected = name.ends_with("Min") ? 0x80000000 : 0;
        EXPECT_THAT(run<uint32_t>(shader, {0, 0x80000000, 9, 9}), ElementsAre(expected, expected, 9, 9)) << name;
    }
}

TEST_F(SpirvExtensions, AReplicatedCompositeRepeatsItsOneOperand) {
    const std::string shader = assembly("OpTypeInt 32 0", "OpDecorate %given SpecId 0",
                                        R"(%pair = OpTypeVector %element 2
                                           %pairs = OpTypeArray %pair %3
                                           %given = OpSpecConstant %element 0
                                           %five = OpConstant %element 5
                                           !0x0004116d %pair %fives %five
                                           !0x0004116e %pair %givens %given)",
                                        R"(%loaded = OpLoad %element %word0 None
                                           !0x0004116f %words %repeated %loaded
                                           OpStore %all %repeated None
                                           !0x0004116f %pairs %nested %givens
                                           %a = OpCompositeExtract %element %fives 1
                                           %b = OpCompositeExtract %element %nested 2 1
                                           OpStore %word0 %a
                                           OpStore %word1 %b)");
    EXPECT_THAT(run<uint32_t>(shader, {9, 0, 0, 0}, {7}), ElementsAre(5, 7, 9, 9));
}

TEST_F(SpirvExtensions, ANonSemanticInstructionMayNameALaterOne) {
    const std::string shader = assembly("OpTypeInt 32 0", "",
                                        R"(OpNoLine
                                           !0x00061151 %void %early %debug !1 %late
                                           %late = OpExtInst %void %debug 1 %early
                                           %five = OpConstant %element 5)",
                                        "OpStore %word1 %five");
    EXPECT_THAT(run<uint32_t>(shader, {0, 0, 0, 0}), ElementsAre(0, 5, 0, 0));
}

TEST_F(SpirvExtensions, SharedBlocksAliasByTheirOffsets) {
    const std::string shader = R"(
        #extension GL_EXT_shared_memory_block : require
        #extension GL_EXT_scalar_block_layout : require
        #extension GL_EXT_shader_explicit_arithmetic_types : require
        layout(local_size_x = 24) in;
        layout(scalar) shared Bytes { uint8_t bytes[24]; };
        layout(scalar) shared Mixed { uint16_t low, high; uvec3 middle; layout(offset = 20) uint last; };
        layout(binding = 0) buffer B { uvec4 results; };
        void main() {
            bytes[gl_LocalInvocationIndex] = uint8_t(gl_LocalInvocationIndex + 1);
            barrier();
            results = uvec4(low, high, middle.z, last);
        })";
    EXPECT_THAT(run<uint32_t>(shader, {0, 0, 0, 0}), ElementsAre(0x0201, 0x0403, 0x100f0e0d, 0x18171615));
}

// For each invocation of a workgroup of 6x4x2, by its index: the value of `expression`.
std::vector<Vec4> derive(const std::string& group, const std::string& expression, const Bindings& images = {}) {
    const Buffer results(48 * sizeof(Vec4));
    Bindings bindings{storage(results)};
    bindings.insert(bindings.end(), images.begin(), images.end());
    dispatch({.shader = R"(#extension GL_NV_compute_shader_derivatives : require
                        layout(local_size_x = 6, local_size_y = 4, local_size_z = 2, )" +
                        group + R"() in;
                        layout(binding = 0) buffer B { vec4 results[]; };
                        layout(binding = 1) uniform sampler2D image;
                        void main() {
                            const vec3 id = gl_LocalInvocationID;
                            const float index = gl_LocalInvocationIndex;
                            results[gl_LocalInvocationIndex] = )" +
                        expression + "; }",
              .bindings = bindings});
    return results.read<Vec4>();
}

TEST_F(SpirvExtensions, QuadsOfAComputeShaderAreNeighboursInXAndY) {
    const auto results =
        derive("derivative_group_quadsNV", "vec4(dFdx(id.x * id.x), dFdy(id.y * id.y), dFdy(index), id.z)");
    for (int i = 0; i < 48; ++i) {
        const int left = i % 6 & ~1, top = i / 6 % 4 & ~1;
        EXPECT_THAT(results[i], ElementsAre(2 * left + 1, 2 * top + 1, 6, i / 24)) << i;
    }
}

TEST_F(SpirvExtensions, LinearQuadsAreFourIndicesInARow) {
    const auto results =
        derive("derivative_group_linearNV", "vec4(dFdx(index), dFdy(index), dFdxFine(index * index), 0)");
    for (int i = 0; i < 48; ++i) EXPECT_THAT(results[i], ElementsAre(1, 2, 2 * (i & ~1) + 1, 0)) << i;
}

// An image of 4x4 texels and three levels, in which each texel is `first` plus its level.
Image numberedLevels(float first) {
    Image image({.format = VK_FORMAT_R32_SFLOAT, .width = 4, .height = 4, .levels = 3});
    for (uint32_t level = 0; level < 3; ++level) {
        image.write(std::vector<float>(16 >> 2 * level, first + float(level)), {.level = level});
    }
    return image;
}

TEST_F(SpirvExtensions, AComputeShaderWithQuadsChoosesItsLevelOfDetail) {
    const Image image = numberedLevels(0);
    // Neighbours are two texels apart in the first layer of the workgroup, and four in the second.
    const auto results =
        derive("derivative_group_quadsNV", "texture(image, id.xy * (id.z + 1) / 2)", {sampled(image.view())});
    for (int i = 0; i < 48; ++i) EXPECT_EQ(results[i][0], i < 24 ? 1 : 2) << i;
}

TEST_F(SpirvExtensions, TheLevelOfDetailIsRightWhereTheImageVariesWithinAQuad) {
    const std::array images{numberedLevels(10), numberedLevels(20)};
    const Buffer results(sizeof(Vec4));
    const VkDescriptorSetLayoutBinding bindings[] = {
        {0, VK_DESCRIPTOR_TYPE_STORAGE_BUFFER, 1, VK_SHADER_STAGE_ALL},
        {1, VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER, 2, VK_SHADER_STAGE_ALL}};
    const auto setLayout = create(vkCreateDescriptorSetLayout, vkDestroyDescriptorSetLayout,
                                  {VK_STRUCTURE_TYPE_DESCRIPTOR_SET_LAYOUT_CREATE_INFO, nullptr,
                                   VK_DESCRIPTOR_SET_LAYOUT_CREATE_PUSH_DESCRIPTOR_BIT, 2, bindings});
    const VkDescriptorSetLayout set = setLayout;
    const auto layout = create(vkCreatePipelineLayout, vkDestroyPipelineLayout,
                               {VK_STRUCTURE_TYPE_PIPELINE_LAYOUT_CREATE_INFO, nullptr, 0, 1, &set});
    const auto pipeline = createComputePipeline(R"(
        #extension GL_NV_compute_shader_derivatives : require
        #extension GL_EXT_nonuniform_qualifier : require
        layout(local_size_x = 2, local_size_y = 2, derivative_group_quadsNV) in;
        layout(binding = 0) buffer B { float results[]; };
        layout(binding = 1) uniform sampler2D images[2];
        void main() {
            const uvec2 id = gl_LocalInvocationID.xy;
            results[gl_LocalInvocationIndex] = texture(images[nonuniformEXT(id.x ^ id.y)], id / 2.0).r;
        })",
                                                layout);
    const VkDescriptorBufferInfo buffer = storage(results).buffer;
    const VkDescriptorImageInfo views[] = {sampled(images[0].view()).image, sampled(images[1].view()).image};
    constexpr VkStructureType kWrite = VK_STRUCTURE_TYPE_WRITE_DESCRIPTOR_SET;
    const VkWriteDescriptorSet writes[] = {{kWrite, nullptr, {}, 0, 0, 1, bindings[0].descriptorType, nullptr, &buffer},
                                           {kWrite, nullptr, {}, 1, 0, 2, bindings[1].descriptorType, views}};
    submit([&](Commands& commands) {
        vkCmdBindPipeline(commands, VK_PIPELINE_BIND_POINT_COMPUTE, pipeline);
        EXTENSION(vkCmdPushDescriptorSetKHR)(commands, VK_PIPELINE_BIND_POINT_COMPUTE, layout, 0, 2, writes);
        vkCmdDispatch(commands, 1, 1, 1);
    });
    EXPECT_THAT(results.read<float>(), ElementsAre(11, 21, 21, 11));
}

// The rest is what VK_KHR_maintenance8 and VK_KHR_maintenance9 allow.

TEST_F(SpirvExtensions, AnyFetchOrSampleTakesAnOffsetThatVaries) {
    const Image image({.format = VK_FORMAT_R32_SFLOAT, .width = 2, .height = 2});
    image.write(std::vector<float>{1, 2, 3, 4});
    const Buffer results(8 * sizeof(float));
    dispatch({.shader = R"(
                  #extension GL_EXT_spirv_intrinsics : require
                  spirv_instruction(id = 95) vec4 fetch(texture2D t, ivec2 at, spirv_literal int mask, int lod, ivec2 offset);
                  spirv_instruction(id = 88) vec4 look(sampler2D t, vec2 at, spirv_literal int mask, float lod, ivec2 offset);
                  const int kLodAndOffset = 0x12;
                  layout(local_size_x = 4) in;
                  layout(binding = 0) buffer B { float fetched[4], sampled[4]; };
                  layout(binding = 1) uniform texture2D image;
                  layout(binding = 1) uniform sampler2D combined;
                  void main() {
                      const int i = int(gl_LocalInvocationIndex);
                      fetched[i] = fetch(image, ivec2(0), kLodAndOffset, 0, ivec2(i % 2, i / 2)).r;
                      sampled[i] = look(combined, vec2(0.75), kLodAndOffset, 0.0, -ivec2(i % 2, i / 2)).r;
                  })",
              .bindings = {storage(results), sampled(image.view())}});
    EXPECT_THAT(results.read<float>(), ElementsAre(1, 2, 3, 4, 4, 3, 2, 1));
}

TEST_F(SpirvExtensions, ARemainderHasTheSignOfTheDividendAndAModulusThatOfTheDivisor) {
    const std::string shader = R"(
        #extension GL_EXT_spirv_intrinsics : require
        spirv_instruction(id = 138) int remainder(int a, int b);
        spirv_instruction(id = 139) int modulus(int a, int b);
        layout(local_size_x = 4) in;
        layout(binding = 0) buffer B { ivec2 pairs[]; };
        void main() {
            const ivec2 pair = pairs[gl_LocalInvocationIndex];
            pairs[gl_LocalInvocationIndex] = ivec2(remainder(pair.x, pair.y), modulus(pair.x, pair.y));
        })";
    EXPECT_THAT(run<int32_t>(shader, {-7, 3, 7, -3, -7, -3, -6, 3}), ElementsAre(-1, 2, 1, -2, -1, -1, 0, 0));
}

template <class T>
void expectBitOperations() {
    constexpr int kBits = 8 * sizeof(T);
    const std::string shader =
        "#define T uint" + std::to_string(kBits) + "_t\n#define BITS " + std::to_string(kBits) + R"(
        #extension GL_EXT_spirv_intrinsics : require
        #extension GL_EXT_shader_explicit_arithmetic_types : require
        spirv_instruction(id = 201) T insert(T base, T inserted, uint offset, uint count);
        spirv_instruction(id = 202) T extractSigned(T base, uint offset, uint count);
        spirv_instruction(id = 203) T extract(T base, uint offset, uint count);
        spirv_instruction(id = 204) T reverse(T base);
        spirv_instruction(id = 205) uint count(T base);
        layout(binding = 0) buffer B { T n[6]; };
        void main() {
            const T a = n[0];
            const uint width = uint(n[1]);
            n = T[](insert(a, T(2), BITS - width, width), extractSigned(a, BITS - width, width),
                    extract(a, BITS - width, width), reverse(a), T(count(a)), extract(a, 0u, uint(BITS)));
        })";
    const auto atTop = [](uint64_t bits) { return T(bits << (kBits - 3)); };
    const T given = atTop(0b110) | 0b10;
    EXPECT_THAT(run<T>(shader, {given, 3, 0, 0, 0, 0}),
                ElementsAre(atTop(0b010) | 0b10, T(-2), 0b110, atTop(0b010) | 0b011, 3, given))
        << kBits << " bits";
}

TEST_F(SpirvExtensions, BitOperationsWorkAtEveryWidth) {
    expectBitOperations<uint8_t>();
    expectBitOperations<uint16_t>();
    expectBitOperations<uint64_t>();
}

}  // namespace
}  // namespace frisket::test
