// Streams of commands that lie in the device's memory.
#include "support/kit.h"

namespace frisket::test {
namespace {

using Token = VkIndirectCommandsLayoutTokenEXT;
using Words = std::vector<uint32_t>;

Token token(VkIndirectCommandsTokenTypeEXT type, size_t offsetBytes, VkIndirectCommandsTokenDataEXT data = {}) {
    return {VK_STRUCTURE_TYPE_INDIRECT_COMMANDS_LAYOUT_TOKEN_EXT, nullptr, type, data, uint32_t(offsetBytes)};
}

class GeneratedCommands : public testing::Test {
protected:
    // An array of `Sequence` in a buffer, and the layout that reads it.
    template <class Sequence>
    static VkGeneratedCommandsInfoEXT stream(Commands& commands, VkShaderStageFlags stages, const Bindings& bindings,
                                             const std::vector<Token>& tokens, const std::vector<Sequence>& sequences) {
        const auto& layout = commands.keep(
            create(EXTENSION(vkCreateIndirectCommandsLayoutEXT), EXTENSION(vkDestroyIndirectCommandsLayoutEXT),
                   {VK_STRUCTURE_TYPE_INDIRECT_COMMANDS_LAYOUT_CREATE_INFO_EXT, nullptr, 0, stages, sizeof(Sequence),
                    pipelineLayout(bindings), uint32_t(tokens.size()), tokens.data()}));
        return {.sType = VK_STRUCTURE_TYPE_GENERATED_COMMANDS_INFO_EXT,
                .shaderStages = stages,
                .indirectCommandsLayout = layout,
                .indirectAddress = commands.keep(Buffer(sequences)).address(),
                .indirectAddressSize = sequences.size() * sizeof(Sequence),
                .maxSequenceCount = uint32_t(sequences.size()),
                .maxDrawCount = 2};
    }

    static void execute(VkCommandBuffer commands, const VkGeneratedCommandsInfoEXT& info) {
        EXTENSION(vkCmdExecuteGeneratedCommandsEXT)(commands, VK_FALSE, &info);
    }

    Gpu device{{.validation = false}};
};

class GeneratedDispatches : public GeneratedCommands {
protected:
    struct Sequence {
        uint32_t pipeline;
        uint32_t value;
        VkDispatchIndirectCommand size;
    };

    // Sequence i applies its value to word i, once for each workgroup. Pipeline 0 adds it, and pipeline 1 subtracts it.
    Words run(const std::vector<Sequence>& sequences, uint32_t countInMemory) const {
        const Buffer words(Words(4, 100));
        const Buffer count(Words{0});
        const Bindings bindings{storage(words)};
        const auto pipelineThatAdds = [&](const std::string& amount) {
            return createComputePipeline(R"(
                layout(binding = 0) buffer B { uint words[]; };
                layout(push_constant) uniform P { uint value, index; };
                void main() { atomicAdd(words[index], )" +
                                             amount + "); }",
                                         pipelineLayout(bindings), &kIndirectBindable);
        };
        const std::array pipelines{pipelineThatAdds("value"), pipelineThatAdds("-value")};
        const VkIndirectExecutionSetPipelineInfoEXT table{VK_STRUCTURE_TYPE_INDIRECT_EXECUTION_SET_PIPELINE_INFO_EXT,
                                                          nullptr, pipelines[0], 3};
        const auto set =
            create(EXTENSION(vkCreateIndirectExecutionSetEXT), EXTENSION(vkDestroyIndirectExecutionSetEXT),
                   {VK_STRUCTURE_TYPE_INDIRECT_EXECUTION_SET_CREATE_INFO_EXT, nullptr, kChoice.type, {&table}});
        const VkWriteIndirectExecutionSetPipelineEXT second{VK_STRUCTURE_TYPE_WRITE_INDIRECT_EXECUTION_SET_PIPELINE_EXT,
                                                            nullptr, 1, pipelines[1]};
        EXTENSION(vkUpdateIndirectExecutionSetPipelineEXT)(gpu().device, set, 1, &second);
        const std::vector tokens{
            token(VK_INDIRECT_COMMANDS_TOKEN_TYPE_EXECUTION_SET_EXT, 0, {.pExecutionSet = &kChoice}),
            token(VK_INDIRECT_COMMANDS_TOKEN_TYPE_PUSH_CONSTANT_EXT, offsetof(Sequence, value), {&kValue}),
            token(VK_INDIRECT_COMMANDS_TOKEN_TYPE_SEQUENCE_INDEX_EXT, offsetof(Sequence, size), {&kIndex}),
            token(VK_INDIRECT_COMMANDS_TOKEN_TYPE_DISPATCH_EXT, offsetof(Sequence, size))};
        submit([&](Commands& commands) {
            vkCmdFillBuffer(commands, count, 0, VK_WHOLE_SIZE, countInMemory);
            commands.barrier();
            vkCmdBindPipeline(commands, VK_PIPELINE_BIND_POINT_COMPUTE, pipelines[0]);
            bindResources(commands, VK_PIPELINE_BIND_POINT_COMPUTE, bindings, {});
            auto info = stream(commands, VK_SHADER_STAGE_COMPUTE_BIT, bindings, tokens, sequences);
            info.indirectExecutionSet = set;
            info.sequenceCountAddress = count.address();
            execute(commands, info);
        });
        return words.read<uint32_t>();
    }

private:
    static constexpr VkPipelineCreateFlags2CreateInfo kIndirectBindable{
        VK_STRUCTURE_TYPE_PIPELINE_CREATE_FLAGS_2_CREATE_INFO, nullptr, VK_PIPELINE_CREATE_2_INDIRECT_BINDABLE_BIT_EXT};
    static constexpr VkIndirectCommandsExecutionSetTokenEXT kChoice{VK_INDIRECT_EXECUTION_SET_INFO_TYPE_PIPELINES_EXT,
                                                                    VK_SHADER_STAGE_COMPUTE_BIT};
    static constexpr VkIndirectCommandsPushConstantTokenEXT kValue{{VK_SHADER_STAGE_ALL, 0, 4}};
    static constexpr VkIndirectCommandsPushConstantTokenEXT kIndex{{VK_SHADER_STAGE_ALL, 4, 4}};
};

TEST_F(GeneratedDispatches, EachSequenceHasItsPipelineConstantsAndSize) {
    EXPECT_THAT(run({{0, 5, {2, 1, 1}}, {1, 7, {1, 3, 1}}, {0, 9, {0, 1, 1}}, {0, 1, {1, 1, 4}}}, 4),
                ElementsAre(110, 79, 100, 104));
}

TEST_F(GeneratedDispatches, TheLowerOfTheTwoCountsDecides) {
    const std::vector<Sequence> three(3, {0, 1, {1, 1, 1}});
    EXPECT_THAT(run(three, 2), ElementsAre(101, 101, 100, 100));
    EXPECT_THAT(run(three, 1000), ElementsAre(101, 101, 101, 100));
}

TEST_F(GeneratedDispatches, AnEntryThatWasNeverWrittenLosesTheDevice) {
    EXPECT_ANY_THROW(run({{2, 1, {1, 1, 1}}}, 1));
    EXPECT_EQ(vkDeviceWaitIdle(gpu().device), VK_ERROR_DEVICE_LOST);
}

class GeneratedDraws : public GeneratedCommands {
protected:
    struct Sequence {
        VkBindIndexBufferIndirectCommandEXT indices;
        VkDrawIndirectCountIndirectCommandEXT draws;
    };

    // How many times each of four points is drawn.
    static std::vector<uint8_t> run(const std::vector<Sequence>& sequences) {
        const Target target = clearedTarget({.width = 4, .height = 1});
        const VkIndirectCommandsIndexBufferTokenEXT mode{VK_INDIRECT_COMMANDS_INPUT_MODE_VULKAN_INDEX_BUFFER_EXT};
        const std::vector tokens{
            token(VK_INDIRECT_COMMANDS_TOKEN_TYPE_INDEX_BUFFER_EXT, 0, {.pIndexBuffer = &mode}),
            token(VK_INDIRECT_COMMANDS_TOKEN_TYPE_DRAW_INDEXED_COUNT_EXT, offsetof(Sequence, draws))};
        target.render([&](const Pass& pass) {
            pass.bind({.passOp = VK_STENCIL_OP_INCREMENT_AND_WRAP, .topology = VK_PRIMITIVE_TOPOLOGY_POINT_LIST},
                      {target.at(0.5F, 0.5F), target.at(1.5F, 0.5F), target.at(2.5F, 0.5F), target.at(3.5F, 0.5F)});
            const VkShaderStageFlags stages = VK_SHADER_STAGE_VERTEX_BIT | VK_SHADER_STAGE_FRAGMENT_BIT;
            execute(pass, stream(pass.commands, stages, {}, tokens, sequences));
        });
        return target.stencil();
    }

    static constexpr uint32_t kStride = sizeof(VkDrawIndexedIndirectCommand);
    const Buffer shorts{std::vector<uint16_t>{3, 1}};
    const Buffer words{Words{2, 0}};
    // The first index once, the second twice, and then a draw beyond maxDrawCount.
    const Buffer draws{std::vector<VkDrawIndexedIndirectCommand>{{1, 1, 0}, {1, 2, 1}, {2, 9, 0}}};
};

TEST_F(GeneratedDraws, EachSequenceHasItsIndicesAndItsListOfDraws) {
    EXPECT_THAT(run({{{shorts.address(), 4, VK_INDEX_TYPE_UINT16}, {draws.address(), kStride, 3}},
                     {{words.address(), 8, VK_INDEX_TYPE_UINT32}, {draws.address(), kStride, 1}}}),
                ElementsAre(0, 2, 1, 1));
}

// Indices beyond their buffer read as zero.
TEST_F(GeneratedDraws, AnAddressThatIsNoMemoryOfTheDeviceIsNotRead) {
    constexpr VkDeviceAddress kWild = 0x1000;
    EXPECT_THAT(run({{{words.address(), 8, VK_INDEX_TYPE_UINT32}, {kWild, kStride, 2}},
                     {{kWild, 4096, VK_INDEX_TYPE_UINT32}, {draws.address(), kStride, 1}}}),
                ElementsAre(1, 0, 0, 0));
}

}  // namespace
}  // namespace frisket::test
