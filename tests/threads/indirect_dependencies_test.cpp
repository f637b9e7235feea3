// Dependencies of what the queue's own thread reads and writes: indirect commands, counts and transform feedback.
#include <numeric>

#include "loader/mesh_draw.h"
#include "threads/dependency.h"

namespace frisket::test {
namespace {

class IndirectDependency : public Dependency {
protected:
    // Each turn writes `parametersOf(turn)` to the start of `filled`, and then draws points that pass on `number`.
    template <class Function>
    void expectDrawsToSee(const std::string& number, Function parametersOf, const Record& draw) const {
        expectEachTurnSeesItsOwnNumber([&](Commands& commands, uint32_t turn) {
            update(commands, filled, parametersOf(turn));
            target.record(commands, {}, [&](const Pass& pass) {
                pass.bind(passOnFromVertices(number, turn), Vertices(1 + kTurns));
                draw(pass);
            });
        });
    }

    // Word i is i.
    static std::vector<uint32_t> counting() {
        std::vector<uint32_t> words(1 + kTurns);
        std::iota(words.begin(), words.end(), 0);
        return words;
    }
};

TEST_F(IndirectDependency, OfAnIndexedDraw) {
    expectDrawsToSee(
        "gl_VertexIndex", [](uint32_t turn) { return VkDrawIndexedIndirectCommand{1, 1, 0, int32_t(turn)}; },
        [&](const Pass& pass) {
            vkCmdBindIndexBuffer(pass, untouched, 0, VK_INDEX_TYPE_UINT32);
            vkCmdDrawIndexedIndirect(pass, filled, 0, 1, 0);
        });
}

TEST_F(IndirectDependency, OfACountOfDraws) {
    const Buffer draws(std::vector(kTurns, VkDrawIndirectCommand{1, 1}));
    expectDrawsToSee("gl_DrawID + 1", std::identity(), [&](const Pass& pass) {
        vkCmdDrawIndirectCount(pass, draws, 0, filled, 0, kTurns, sizeof(VkDrawIndirectCommand));
    });
}

TEST_F(IndirectDependency, OfADrawOfCapturedBytes) {
    expectDrawsToSee(
        "gl_VertexIndex + 1", [](uint32_t turn) { return uint32_t(turn * kWordBytes); },
        [&](const Pass& pass) { EXTENSION(vkCmdDrawIndirectByteCountEXT)(pass, 1, 0, filled, 0, 0, kWordBytes); });
}

TEST_F(IndirectDependency, OfADrawOfMeshTasks) {
    MeshDraw draw{.mesh = kDeclarations +
                          "layout(points, max_vertices = 1, max_primitives = 1) out;"
                          "void main() { atomicMax(seen[turn], gl_NumWorkGroups.x); }",
                  .fragment = kNoFragmentShader,
                  .state = {.bindings = {storage(seen), storage(untouched)}}};
    expectEachTurnSeesItsOwnNumber([&](Commands& commands, uint32_t turn) {
        update(commands, filled, VkDrawMeshTasksIndirectCommandEXT{turn, 1, 1});
        draw.state.pushConstants = {turn};
        target.record(commands, {}, [&](const Pass& pass) {
            bindMeshDraw(pass, draw);
            EXTENSION(vkCmdDrawMeshTasksIndirectEXT)(pass, filled, 0, 1, 0);
        });
    });
}

TEST_F(IndirectDependency, OfACopy) {
    const Buffer numbers(counting());
    const VkCopyMemoryIndirectInfoKHR info{
        .sType = VK_STRUCTURE_TYPE_COPY_MEMORY_INDIRECT_INFO_KHR,
        .copyCount = 1,
        .copyAddressRange = {filled.address(), kBytes, sizeof(VkCopyMemoryIndirectCommandKHR)}};
    expectEachTurnSeesItsOwnNumber([&](Commands& commands, uint32_t turn) {
        const VkDeviceSize offsetBytes = turn * kWordBytes;
        update(
            commands, filled,
            VkCopyMemoryIndirectCommandKHR{numbers.address() + offsetBytes, seen.address() + offsetBytes, kWordBytes});
        EXTENSION(vkCmdCopyMemoryIndirectKHR)(commands, &info);
    });
}

class FeedbackDependency : public IndirectDependency {
protected:
    // Captures the turn's number into `filled`, once for each vertex. Either counter may be null.
    void capture(Commands& commands, uint32_t turn, uint32_t vertexCount, VkBuffer resumed, VkBuffer ended) const {
        const Draw draw{.vertexShader = R"(
                            layout(push_constant) uniform P { uint turn; };
                            layout(location = 0, xfb_offset = 0) out uint number;
                            void main() { gl_Position = vec4(0); gl_PointSize = 1; number = turn; })",
                        .fragmentShader = kNoFragmentShader,
                        .pushConstants = {turn},
                        .topology = VK_PRIMITIVE_TOPOLOGY_POINT_LIST};
        const VkBuffer captured = filled;
        const VkDeviceSize start = 0;
        target.record(commands, {}, [&](const Pass& pass) {
            pass.bind(draw, Vertices(1));
            EXTENSION(vkCmdBindTransformFeedbackBuffersEXT)(pass, 0, 1, &captured, &start, nullptr);
            EXTENSION(vkCmdBeginTransformFeedbackEXT)(pass, 0, 1, &resumed, &start);
            vkCmdDraw(pass, vertexCount, 1, 0, 0);
            EXTENSION(vkCmdEndTransformFeedbackEXT)(pass, 0, 1, &ended, &start);
        });
    }
};

TEST_F(FeedbackDependency, OnWhatItOverwrites) {
    expectEachTurnSeesItsOwnNumber([&](Commands& commands, uint32_t turn) {
        fill(commands, 0);
        capture(commands, turn, 1, VK_NULL_HANDLE, VK_NULL_HANDLE);
        passOnWord(commands, filled, turn);
    });
}

// Nothing is drawn, since a draw would wait for all jobs. So the count of bytes goes from one counter to the other.
TEST_F(FeedbackDependency, OnTheCounterThatItResumesAndTheOneThatItOverwrites) {
    const Buffer resumed(kWordBytes), ended(kWordBytes);
    expectEachTurnSeesItsOwnNumber([&](Commands& commands, uint32_t turn) {
        update(commands, resumed, uint32_t(turn * kWordBytes));
        update(commands, ended, uint32_t{0});
        capture(commands, turn, 0, resumed, ended);
        dispatchWith(commands, storage(ended), "buffer C { uint bytes; }; void main() { seen[turn] = bytes / 4; }",
                     turn);
    });
}

// Each sequence pushes a number, and dispatches a shader that passes on the greatest.
class GeneratedDependency : public IndirectDependency {
protected:
    struct Sequence {
        uint32_t number;
        VkDispatchIndirectCommand groups{1, 1, 1};
    };

    GeneratedDependency() {
        constexpr VkStructureType kToken = VK_STRUCTURE_TYPE_INDIRECT_COMMANDS_LAYOUT_TOKEN_EXT;
        const VkIndirectCommandsPushConstantTokenEXT number{{VK_SHADER_STAGE_ALL, kWordBytes, kWordBytes}};
        const VkIndirectCommandsLayoutTokenEXT tokens[] = {
            {kToken, nullptr, VK_INDIRECT_COMMANDS_TOKEN_TYPE_PUSH_CONSTANT_EXT, {&number}, 0},
            {kToken, nullptr, VK_INDIRECT_COMMANDS_TOKEN_TYPE_DISPATCH_EXT, {}, offsetof(Sequence, groups)}};
        layout = create(EXTENSION(vkCreateIndirectCommandsLayoutEXT), EXTENSION(vkDestroyIndirectCommandsLayoutEXT),
                        {VK_STRUCTURE_TYPE_INDIRECT_COMMANDS_LAYOUT_CREATE_INFO_EXT, nullptr, 0,
                         VK_SHADER_STAGE_COMPUTE_BIT, sizeof(Sequence), pipelineLayout({storage(seen)}), 2, tokens});
    }

    void execute(Commands& commands, const Buffer& stream, uint32_t maxCount, VkDeviceAddress count,
                 uint32_t turn) const {
        bindCompute(commands, {.shader = R"(
                                   layout(push_constant) uniform P { uint turn, number; };
                                   layout(binding = 0) buffer D { uint seen[]; };
                                   void main() { atomicMax(seen[turn], number); })",
                               .bindings = {storage(seen)},
                               .pushConstants = {turn}});
        const VkGeneratedCommandsInfoEXT info{.sType = VK_STRUCTURE_TYPE_GENERATED_COMMANDS_INFO_EXT,
                                              .shaderStages = VK_SHADER_STAGE_COMPUTE_BIT,
                                              .indirectCommandsLayout = layout,
                                              .indirectAddress = stream.address(),
                                              .indirectAddressSize = maxCount * sizeof(Sequence),
                                              .maxSequenceCount = maxCount,
                                              .sequenceCountAddress = count};
        EXTENSION(vkCmdExecuteGeneratedCommandsEXT)(commands, VK_FALSE, &info);
    }

    Owned<VkIndirectCommandsLayoutEXT> layout;
};

TEST_F(GeneratedDependency, OnATokenOfTheLastSequence) {
    const Buffer stream(std::vector<Sequence>{{0}, {0}});
    expectEachTurnSeesItsOwnNumber([&](Commands& commands, uint32_t turn) {
        update(commands, stream, turn, sizeof(Sequence));
        execute(commands, stream, 2, 0, turn);
    });
}

TEST_F(GeneratedDependency, OnTheCountOfSequences) {
    std::vector<Sequence> sequences;
    for (uint32_t number = 1; number <= kTurns; ++number) sequences.push_back({number});
    const Buffer stream(sequences);
    expectEachTurnSeesItsOwnNumber([&](Commands& commands, uint32_t turn) {
        fill(commands, turn);
        execute(commands, stream, kTurns, filled.address(), turn);
    });
}

}  // namespace
}  // namespace frisket::test
