// The work of work.h for generated commands, shader objects and cooperative matrices.
#include <algorithm>
#include <bit>
#include <numeric>

#include "features/work.h"
#include "loader/shader_objects.h"

namespace frisket::test {

void runGeneratedCommands(const Stream& stream) {
    const uint32_t wordCount = std::min(stream.pushTokens, gpu().properties.limits.maxPushConstantsSize / 4);
    const Buffer sums(std::vector<uint32_t>(wordCount, 0));
    const Bindings bindings{storage(sums)};
    const VkPipelineCreateFlags2CreateInfo bindable{VK_STRUCTURE_TYPE_PIPELINE_CREATE_FLAGS_2_CREATE_INFO, nullptr,
                                                    VK_PIPELINE_CREATE_2_INDIRECT_BINDABLE_BIT_EXT};
    const auto idle = createComputePipeline("void main() {}", pipelineLayout(bindings), &bindable);
    const auto adding = createComputePipeline(
        "layout(binding = 0) buffer B { uint sums[]; }; layout(push_constant) uniform P { uint words[" +
            std::to_string(wordCount) + "]; };" +
            "void main() { for (int i = 0; i < words.length(); ++i) sums[i] += words[i]; }",
        pipelineLayout(bindings), &bindable);
    const VkIndirectCommandsExecutionSetTokenEXT choice{VK_INDIRECT_EXECUTION_SET_INFO_TYPE_PIPELINES_EXT,
                                                        VK_SHADER_STAGE_COMPUTE_BIT};
    const VkIndirectExecutionSetPipelineInfoEXT table{VK_STRUCTURE_TYPE_INDIRECT_EXECUTION_SET_PIPELINE_INFO_EXT,
                                                      nullptr, idle, stream.pipelines};
    const auto set = create(EXTENSION(vkCreateIndirectExecutionSetEXT), EXTENSION(vkDestroyIndirectExecutionSetEXT),
                            {VK_STRUCTURE_TYPE_INDIRECT_EXECUTION_SET_CREATE_INFO_EXT, nullptr, choice.type, {&table}});
    const VkWriteIndirectExecutionSetPipelineEXT lastEntry{VK_STRUCTURE_TYPE_WRITE_INDIRECT_EXECUTION_SET_PIPELINE_EXT,
                                                           nullptr, stream.pipelines - 1, adding};
    EXTENSION(vkUpdateIndirectExecutionSetPipelineEXT)(gpu().device, set, 1, &lastEntry);

    constexpr VkStructureType kToken = VK_STRUCTURE_TYPE_INDIRECT_COMMANDS_LAYOUT_TOKEN_EXT;
    std::vector<VkIndirectCommandsLayoutTokenEXT> tokens{
        {kToken, nullptr, VK_INDIRECT_COMMANDS_TOKEN_TYPE_EXECUTION_SET_EXT, {.pExecutionSet = &choice}, 0}};
    std::vector<VkIndirectCommandsPushConstantTokenEXT> pushes(stream.pushTokens);
    for (uint32_t i = 0; i < pushes.size(); ++i) {
        pushes[i] = {{VK_SHADER_STAGE_ALL, 4 * (i % wordCount), 4}};
        tokens.push_back({kToken, nullptr, VK_INDIRECT_COMMANDS_TOKEN_TYPE_PUSH_CONSTANT_EXT, {&pushes[i]}, 4 + 4 * i});
    }
    const auto dispatchOffsetBytes = uint32_t(stream.strideBytes - sizeof(VkDispatchIndirectCommand));
    tokens.push_back({kToken, nullptr, VK_INDIRECT_COMMANDS_TOKEN_TYPE_DISPATCH_EXT, {}, dispatchOffsetBytes});
    const auto layout =
        create(EXTENSION(vkCreateIndirectCommandsLayoutEXT), EXTENSION(vkDestroyIndirectCommandsLayoutEXT),
               {VK_STRUCTURE_TYPE_INDIRECT_COMMANDS_LAYOUT_CREATE_INFO_EXT, nullptr, 0, VK_SHADER_STAGE_COMPUTE_BIT,
                stream.strideBytes, pipelineLayout(bindings), uint32_t(tokens.size()), tokens.data()});

    // The other sequences are zeros, and so dispatch no workgroup. In the last, token i pushes i + 1.
    std::vector<uint32_t> last(stream.strideBytes / sizeof(uint32_t), 1);
    last[0] = lastEntry.index;
    std::iota(&last[1], &last[1 + stream.pushTokens], 1);
    const VkDeviceSize sizeBytes = VkDeviceSize{stream.sequences} * stream.strideBytes;
    const LazyBuffer sequences(sizeBytes, VK_BUFFER_USAGE_INDIRECT_BUFFER_BIT);
    std::memcpy(sequences.data + sizeBytes - stream.strideBytes, last.data(), stream.strideBytes);
    submit([&](Commands& commands) {
        vkCmdBindPipeline(commands, VK_PIPELINE_BIND_POINT_COMPUTE, idle);
        bindResources(commands, VK_PIPELINE_BIND_POINT_COMPUTE, bindings, {});
        const VkGeneratedCommandsInfoEXT info{.sType = VK_STRUCTURE_TYPE_GENERATED_COMMANDS_INFO_EXT,
                                              .shaderStages = VK_SHADER_STAGE_COMPUTE_BIT,
                                              .indirectExecutionSet = set,
                                              .indirectCommandsLayout = layout,
                                              .indirectAddress = sequences.address,
                                              .indirectAddressSize = sizeBytes,
                                              .maxSequenceCount = stream.sequences};
        EXTENSION(vkCmdExecuteGeneratedCommandsEXT)(commands, VK_FALSE, &info);
    });
    std::vector<uint32_t> expected(wordCount);
    for (uint32_t i = 0; i < stream.pushTokens; ++i) expected[i % wordCount] = i + 1;
    expectWords(sums, expected);
}

void runShaderBinary() {
    const auto set = layoutOfOneBuffer();
    const VkDescriptorSetLayout sets[] = {set};
    const Shader original = createShader(VK_SHADER_STAGE_COMPUTE_BIT,
                                         "layout(binding = 0) buffer B { uint n; }; void main() { n = 7; }", {set});
    size_t sizeBytes = 0;
    check(EXTENSION(vkGetShaderBinaryDataEXT)(gpu().device, original, &sizeBytes, nullptr));
    std::vector<std::byte> binary(sizeBytes);
    check(EXTENSION(vkGetShaderBinaryDataEXT)(gpu().device, original, &sizeBytes, binary.data()));
    VkShaderCreateInfoEXT info = shaderInfo(VK_SHADER_STAGE_COMPUTE_BIT, binary);
    info.setLayoutCount = 1;
    info.pSetLayouts = sets;
    const Shader copy = createShader(info);
    const Buffer word(sizeof(uint32_t));
    submit([&](Commands& commands) {
        bindShader(commands, VK_SHADER_STAGE_COMPUTE_BIT, copy);
        bindResources(commands, VK_PIPELINE_BIND_POINT_COMPUTE, {storage(word)}, {});
        vkCmdDispatch(commands, 1, 1, 1);
    });
    expectWords(word, {7});
}

// The assembler is older than these instructions, so each is given as its count of words and its opcode. OpNoLine keeps
// the instruction before from taking those as more operands. Subgroup i starts from a matrix that is all i.
void multiplyMatrices(uint32_t invocations, uint32_t side) {
    const uint32_t subgroupSize =
        deviceProperties<VkPhysicalDeviceSubgroupProperties>(VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_SUBGROUP_PROPERTIES)
            .subgroupSize;
    std::vector<float> elements;
    std::vector<uint32_t> expected;
    for (uint32_t i = 0; i < invocations / subgroupSize; ++i) {
        elements.insert(elements.end(), size_t{side} * side, float(i));
        expected.resize(elements.size(), std::bit_cast<uint32_t>(float(side * i * i + i)));
    }
    const Buffer matrices(elements);
    dispatch({.shader = R"(
        OpCapability Shader OpCapability GroupNonUniform OpCapability VulkanMemoryModel
        !0x00020011 6022 ; OpCapability CooperativeMatrixKHR
        OpMemoryModel Logical Vulkan
        OpEntryPoint GLCompute %main "main" %buffer %subgroup
        OpExecutionMode %main LocalSize )" +
                        std::to_string(invocations) + R"( 1 1
        OpDecorate %subgroup BuiltIn SubgroupId
        OpDecorate %floats ArrayStride 4 OpMemberDecorate %block 0 Offset 0 OpDecorate %block Block
        OpDecorate %buffer DescriptorSet 0 OpDecorate %buffer Binding 0
        %void = OpTypeVoid %signature = OpTypeFunction %void %uint = OpTypeInt 32 0 %float = OpTypeFloat 32
        %zero = OpConstant %uint 0 %one = OpConstant %uint 1 %two = OpConstant %uint 2 %scope = OpConstant %uint 3
        %side = OpConstant %uint )" +
                        std::to_string(side) + R"(
        %floats = OpTypeRuntimeArray %float %block = OpTypeStruct %floats
        %toBlock = OpTypePointer StorageBuffer %block %toFloat = OpTypePointer StorageBuffer %float
        %toInput = OpTypePointer Input %uint
        %buffer = OpVariable %toBlock StorageBuffer %subgroup = OpVariable %toInput Input
        OpNoLine !0x00071168 %A %float %scope %side %side %zero ; OpTypeCooperativeMatrixKHR
        OpNoLine !0x00071168 %B %float %scope %side %side %one
        OpNoLine !0x00071168 %C %float %scope %side %side %two
        %main = OpFunction %void None %signature %entry = OpLabel
        %index = OpLoad %uint %subgroup %row = OpIMul %uint %index %side %first = OpIMul %uint %row %side
        %own = OpAccessChain %toFloat %buffer %zero %first
        OpNoLine !0x00061169 %A %a %own %zero %side ; OpCooperativeMatrixLoadKHR
        OpNoLine !0x00061169 %B %b %own %zero %side
        OpNoLine !0x00061169 %C %c %own %zero %side
        OpNoLine !0x0006116b %C %d %a %b %c ; OpCooperativeMatrixMulAddKHR
        OpNoLine !0x0005116a %own %d %zero %side ; OpCooperativeMatrixStoreKHR
        OpReturn OpFunctionEnd)",
              .bindings = {storage(matrices)}});
    expectWords(matrices, expected);
}

}  // namespace frisket::test
