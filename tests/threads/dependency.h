// The fixture for dependencies between jobs that are easy to overlook, one in each test. A missing one may show only by
// chance, unless FRISKET_SHUFFLE_JOBS is set: then even the briefest command is a job, and waits until it is needed.
#pragma once

#include "support/kit.h"
#include "support/render_pass.h"

namespace frisket::test {

// Too large for a fill to be run without a job.
constexpr VkDeviceSize kBytes = 256 << 10;
constexpr VkDeviceSize kWordBytes = sizeof(uint32_t);
constexpr uint32_t kTurns = 16;

inline const std::string kDeclarations = R"(
    layout(push_constant) uniform P { uint turn; };
    layout(binding = 0) buffer D { uint seen[]; };
    layout(binding = 1) readonly buffer S { uint source[]; };
)";
inline const std::string kPassOnShader = kDeclarations + "void main() { seen[turn] = source[0]; }";

// In each turn, one command writes the number of the turn, and a later one passes it on to that word of `seen`.
// Turns count from 1. Word 0 is for the zeros of draws that only come before the one that matters.
class Dependency : public testing::Test {
protected:
    void expectEachTurnSeesItsOwnNumber(const std::function<void(Commands&, uint32_t)>& record) const {
        // A test may call this more than once.
        submit([&](Commands& commands) { vkCmdFillBuffer(commands, seen, 0, VK_WHOLE_SIZE, 0); });
        std::vector<uint32_t> expected(1);
        submit([&](Commands& commands) {
            for (uint32_t turn = 1; turn <= kTurns; ++turn) {
                record(commands, turn);
                commands.barrier();
                expected.push_back(turn);
            }
        });
        EXPECT_EQ(seen.read<uint32_t>(), expected);
    }

    // Each of these commands is followed by a barrier.
    void fill(Commands& commands, uint32_t word, VkDeviceSize offsetBytes = 0) const {
        vkCmdFillBuffer(commands, filled, offsetBytes, kBytes, word);
        commands.barrier();
    }

    template <class Value>
    static void update(Commands& commands, VkBuffer buffer, const Value& value, VkDeviceSize offsetBytes = 0) {
        vkCmdUpdateBuffer(commands, buffer, offsetBytes, sizeof value, &value);
        commands.barrier();
    }

    void passOnWord(Commands& commands, VkBuffer buffer, uint32_t turn, VkDeviceSize offsetBytes = 0) const {
        const VkBufferCopy word{offsetBytes, turn * kWordBytes, kWordBytes};
        vkCmdCopyBuffer(commands, buffer, seen, 1, &word);
        commands.barrier();
    }

    // `resource` is binding 2 of the shader, whose `code` declares it and has the function main.
    void dispatchWith(Commands& commands, const Binding& resource, const std::string& code, uint32_t turn) const {
        bindCompute(commands, {.shader = kDeclarations + "layout(binding = 2) " + code,
                               .bindings = {storage(seen), storage(untouched), resource},
                               .pushConstants = {turn}});
        vkCmdDispatch(commands, 1, 1, 1);
        commands.barrier();
    }

    // A draw of points whose vertex shader passes on the greatest `number` of its vertices.
    Draw passOnFromVertices(const std::string& number, uint32_t turn) const {
        return {.vertexShader = kDeclarations +
                                "layout(location = 1) in vec4 fetched;"
                                "void main() { gl_Position = vec4(0, 0, 0, 1); gl_PointSize = 1;"
                                "atomicMax(seen[turn], " +
                                number + "); }",
                .fragmentShader = kNoFragmentShader,
                .bindings = {storage(seen), storage(untouched)},
                .pushConstants = {turn},
                .topology = VK_PRIMITIVE_TOPOLOGY_POINT_LIST};
    }

    Draw passOnFromFragments(VkBuffer source, uint32_t turn) const {
        return {.fragmentShader = kPassOnShader, .bindings = {storage(seen), storage(source)}, .pushConstants = {turn}};
    }

    // A pass of two subpasses, which has no attachment. The second depends on what the first one's fragments store.
    void recordSubpasses(Commands& commands, VkPipelineStageFlags readingStage, VkDependencyFlags flags,
                         const Draw& first, const Draw& second) const {
        const VkSubpassDescription2 subpass{VK_STRUCTURE_TYPE_SUBPASS_DESCRIPTION_2};
        const VkSubpassDependency2 dependency{.sType = VK_STRUCTURE_TYPE_SUBPASS_DEPENDENCY_2,
                                              .dstSubpass = 1,
                                              .srcStageMask = VK_PIPELINE_STAGE_FRAGMENT_SHADER_BIT,
                                              .dstStageMask = readingStage,
                                              .srcAccessMask = VK_ACCESS_SHADER_WRITE_BIT,
                                              .dstAccessMask = VK_ACCESS_SHADER_READ_BIT,
                                              .dependencyFlags = flags};
        Pass pass =
            beginRenderPass(commands, {{1, 1}}, {.subpasses = {subpass, subpass}, .dependencies = {dependency}});
        pass.drawFullScreen(first);
        vkCmdNextSubpass(commands, VK_SUBPASS_CONTENTS_INLINE);
        pass.layout.subpass = 1;
        pass.drawFullScreen(second);
        vkCmdEndRenderPass(commands);
    }

    const Gpu device{{.validation = false}};
    const Buffer seen{(1 + kTurns) * kWordBytes}, filled{2 * kBytes}, untouched{kBytes};
    const Target target = clearedTarget({.width = 1, .height = 1, .colorFormats = {}});
};

// A set that the kit cannot make, and a pipeline layout that has it as set 1. Set 0 is empty.
struct SecondSet {
    explicit SecondSet(const std::vector<VkDescriptorSetLayoutBinding>& bindings,
                       VkDescriptorSetLayoutCreateFlags flags = 0, const void* next = nullptr) {
        constexpr VkStructureType kType = VK_STRUCTURE_TYPE_DESCRIPTOR_SET_LAYOUT_CREATE_INFO;
        const auto empty = create(vkCreateDescriptorSetLayout, vkDestroyDescriptorSetLayout,
                                  {kType, nullptr, flags & VK_DESCRIPTOR_SET_LAYOUT_CREATE_DESCRIPTOR_BUFFER_BIT_EXT});
        setLayout = create(vkCreateDescriptorSetLayout, vkDestroyDescriptorSetLayout,
                           {kType, next, flags, uint32_t(bindings.size()), bindings.data()});
        const VkDescriptorSetLayout sets[] = {empty, setLayout};
        const VkPushConstantRange turn{VK_SHADER_STAGE_ALL, 0, sizeof(uint32_t)};
        layout = create(vkCreatePipelineLayout, vkDestroyPipelineLayout,
                        {VK_STRUCTURE_TYPE_PIPELINE_LAYOUT_CREATE_INFO, nullptr, 0, 2, sets, 1, &turn});
    }

    // Binding 0 is `seen`. `code` declares binding 1, and has the function main.
    Owned<VkPipeline> pipeline(const std::string& code, VkPipelineCreateFlags flags = 0) const {
        return createComputePipeline(
            "layout(push_constant) uniform P { uint turn; };"
            "layout(set = 1, binding = 0) buffer D { uint seen[]; };"
            "layout(set = 1, binding = 1) " +
                code,
            layout, nullptr, flags);
    }

    void push(Commands& commands, uint32_t number, const Binding& binding) const {
        const VkWriteDescriptorSet write{.sType = VK_STRUCTURE_TYPE_WRITE_DESCRIPTOR_SET,
                                         .dstBinding = number,
                                         .descriptorCount = 1,
                                         .descriptorType = binding.type,
                                         .pImageInfo = &binding.image,
                                         .pBufferInfo = &binding.buffer};
        EXTENSION(vkCmdPushDescriptorSetKHR)(commands, VK_PIPELINE_BIND_POINT_COMPUTE, layout, 1, 1, &write);
    }

    void dispatch(Commands& commands, VkPipeline pipeline, uint32_t turn) const {
        vkCmdBindPipeline(commands, VK_PIPELINE_BIND_POINT_COMPUTE, pipeline);
        vkCmdPushConstants(commands, layout, VK_SHADER_STAGE_ALL, 0, sizeof turn, &turn);
        vkCmdDispatch(commands, 1, 1, 1);
    }

    static constexpr VkDescriptorSetLayoutBinding kSeen{0, VK_DESCRIPTOR_TYPE_STORAGE_BUFFER, 1, VK_SHADER_STAGE_ALL};

    Owned<VkDescriptorSetLayout> setLayout;
    Owned<VkPipelineLayout> layout;
};

}  // namespace frisket::test
