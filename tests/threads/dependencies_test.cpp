// Dependencies between jobs that are easy to overlook, one in each test. A missing one may show only by chance, unless
// FRISKET_SHUFFLE_JOBS is set.
#include "support/kit.h"

namespace frisket::test {
namespace {

// Too large for a fill to be run without a job.
constexpr VkDeviceSize kBytes = 256 << 10;
constexpr VkDeviceSize kWordBytes = sizeof(uint32_t);
constexpr uint32_t kTurns = 16;

const std::string kDeclarations = R"(
    layout(push_constant) uniform P { uint turn; };
    layout(binding = 0) writeonly buffer D { uint seen[]; };
    layout(binding = 1) readonly buffer S { uint source[]; };
)";
const std::string kPassOnShader = kDeclarations + "void main() { seen[turn] = source[0]; }";

// In each turn, one command writes the number of the turn, and a later one passes it on to that word of `seen`.
// Turns count from 1. Word 0 is for the zeros of draws that only come before the one that matters.
class Dependency : public testing::Test {
protected:
    void expectEachTurnSeesItsOwnNumber(const std::function<void(Commands&, uint32_t)>& record) const {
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

    void fill(Commands& commands, uint32_t word, VkDeviceSize offsetBytes = 0) const {
        vkCmdFillBuffer(commands, filled, offsetBytes, kBytes, word);
        commands.barrier();
    }

    // A draw of points whose vertex shader passes on `number`.
    Draw passOnFromVertices(const std::string& number, uint32_t turn) const {
        return {.vertexShader = kDeclarations +
                                "layout(location = 1) in vec4 fetched;"
                                "void main() { gl_Position = vec4(0, 0, 0, 1); gl_PointSize = 1; seen[turn] = " +
                                number + "; }",
                .fragmentShader = kNoFragmentShader,
                .bindings = {storage(seen), storage(untouched)},
                .pushConstants = {turn},
                .topology = VK_PRIMITIVE_TOPOLOGY_POINT_LIST};
    }

    Draw passOnFromFragments(VkBuffer source, uint32_t turn) const {
        return {.fragmentShader = kPassOnShader, .bindings = {storage(seen), storage(source)}, .pushConstants = {turn}};
    }

    const Gpu device{{.validation = false}};
    const Buffer seen{(1 + kTurns) * kWordBytes}, filled{2 * kBytes}, untouched{kBytes};
    const Target target = clearedTarget({.width = 1, .height = 1, .colorFormats = {}});
};

TEST_F(Dependency, OnTheRangeThatABindingsOwnDynamicOffsetSelects) {
    constexpr VkDescriptorType kType = VK_DESCRIPTOR_TYPE_STORAGE_BUFFER_DYNAMIC;
    const VkDescriptorSetLayoutBinding slots[] = {{0, kType, 1, VK_SHADER_STAGE_ALL},
                                                  {1, kType, 1, VK_SHADER_STAGE_ALL}};
    const Owned<VkDescriptorSetLayout> setLayout =
        create(vkCreateDescriptorSetLayout, vkDestroyDescriptorSetLayout,
               {VK_STRUCTURE_TYPE_DESCRIPTOR_SET_LAYOUT_CREATE_INFO, nullptr, 0, 2, slots});
    const VkDescriptorPoolSize size{kType, 2};
    const Owned<VkDescriptorPool> pool =
        create(vkCreateDescriptorPool, vkDestroyDescriptorPool,
               {VK_STRUCTURE_TYPE_DESCRIPTOR_POOL_CREATE_INFO, nullptr, 0, 1, 1, &size});
    const VkDescriptorSetLayout handle = setLayout;
    const VkDescriptorSetAllocateInfo info{VK_STRUCTURE_TYPE_DESCRIPTOR_SET_ALLOCATE_INFO, nullptr, pool, 1, &handle};
    VkDescriptorSet set = VK_NULL_HANDLE;
    check(vkAllocateDescriptorSets(device.device, &info, &set));
    const VkDescriptorBufferInfo ranges[] = {{seen, 0, VK_WHOLE_SIZE}, {filled, 0, kBytes}};
    const VkWriteDescriptorSet write{
        VK_STRUCTURE_TYPE_WRITE_DESCRIPTOR_SET, nullptr, set, 0, 0, 2, kType, nullptr, ranges};
    vkUpdateDescriptorSets(device.device, 1, &write, 0, nullptr);

    const VkPipelineLayout layout = pipelineLayout({{kType}, {kType}});
    const Owned<VkPipeline> pipeline = createComputePipeline(kPassOnShader, layout);
    expectEachTurnSeesItsOwnNumber([&](Commands& commands, uint32_t turn) {
        const uint32_t offsets[] = {0, kBytes};
        fill(commands, turn, kBytes);
        vkCmdBindPipeline(commands, VK_PIPELINE_BIND_POINT_COMPUTE, pipeline);
        vkCmdBindDescriptorSets(commands, VK_PIPELINE_BIND_POINT_COMPUTE, layout, 0, 1, &set, 2, offsets);
        vkCmdPushConstants(commands, layout, VK_SHADER_STAGE_ALL, 0, sizeof turn, &turn);
        vkCmdDispatch(commands, 1, 1, 1);
    });
}

TEST_F(Dependency, OnAStencilAspectThatLiesApartFromItsDepth) {
    const Target apart = clearedTarget({.format = VK_FORMAT_D32_SFLOAT_S8_UINT, .colorFormats = {}});
    expectEachTurnSeesItsOwnNumber([&](Commands& commands, uint32_t turn) {
        apart.record(commands, {.clear = VK_IMAGE_ASPECT_STENCIL_BIT, .values = {.stencil = turn}}, [](const Pass&) {});
        const VkBufferImageCopy texel{turn * kWordBytes, 0, 0, {VK_IMAGE_ASPECT_STENCIL_BIT, 0, 0, 1}, {}, {1, 1, 1}};
        vkCmdCopyImageToBuffer(commands, apart.depthStencil.value(), VK_IMAGE_LAYOUT_GENERAL, seen, 1, &texel);
    });
}

TEST_F(Dependency, OfADrawThatDiffersFromTheLastOnlyInItsDescriptors) {
    expectEachTurnSeesItsOwnNumber([&](Commands& commands, uint32_t turn) {
        fill(commands, turn);
        target.record(commands, {}, [&](const Pass& pass) {
            pass.drawFullScreen(passOnFromFragments(untouched, 0));
            pass.drawFullScreen(passOnFromFragments(filled, turn));
        });
    });
}

TEST_F(Dependency, OfADrawThatDiffersFromTheLastOnlyInItsVertexBuffer) {
    expectEachTurnSeesItsOwnNumber([&](Commands& commands, uint32_t turn) {
        fill(commands, turn);
        target.record(commands, {}, [&](const Pass& pass) {
            pass.draw(passOnFromVertices("floatBitsToUint(fetched.x)", 0), {{.color = {}}});
            bindDraw(commands, pass.layout, passOnFromVertices("floatBitsToUint(fetched.x)", turn));
            const VkBuffer vertices = filled;
            const VkDeviceSize start = 0;
            vkCmdBindVertexBuffers(pass, 0, 1, &vertices, &start);
            vkCmdDraw(pass, 1, 1, 0, 0);
        });
    });
}

TEST_F(Dependency, OfADrawThatDiffersFromTheLastOnlyInTheSizeOfItsIndexBuffer) {
    expectEachTurnSeesItsOwnNumber([&](Commands& commands, uint32_t turn) {
        fill(commands, turn, kWordBytes);
        target.record(commands, {}, [&](const Pass& pass) {
            for (const uint32_t index : {0, 1}) {
                pass.bind(passOnFromVertices("gl_VertexIndex", index * turn), Vertices(1 + kTurns));
                EXTENSION(vkCmdBindIndexBuffer2)(pass, filled, 0, (1 + index) * kWordBytes, VK_INDEX_TYPE_UINT32);
                vkCmdDrawIndexed(pass, 1, 1, index, 0, 0);
            }
        });
    });
}

TEST_F(Dependency, OfAPassThatHasTheIndexBufferOfThePassBefore) {
    expectEachTurnSeesItsOwnNumber([&](Commands& commands, uint32_t turn) {
        fill(commands, turn);
        target.record(commands, {}, [&](const Pass& pass) {
            pass.bind(passOnFromVertices("gl_VertexIndex", turn), Vertices(1 + kTurns));
            vkCmdBindIndexBuffer(pass, filled, 0, VK_INDEX_TYPE_UINT32);
            vkCmdDrawIndexed(pass, 1, 1, 0, 0, 0);
        });
    });
}

// A shuffle would make a job of it, so the fill is long enough to be still running when the pass is replayed.
TEST_F(Dependency, OfAPassThatIsTooBriefToBeAJob) {
    const Buffer large(32 * kBytes);
    expectEachTurnSeesItsOwnNumber([&](Commands& commands, uint32_t turn) {
        vkCmdFillBuffer(commands, large, 0, VK_WHOLE_SIZE, turn);
        commands.barrier();
        Draw draw = passOnFromFragments(large, turn);
        draw.bindings[1].buffer.offset = 31 * kBytes;
        target.record(commands, {}, [&](const Pass& pass) { pass.drawFullScreen(draw); });
    });
}

// The queue's thread does not run ahead of so many draws, so their tiles are no job.
TEST_F(Dependency, OfAPassWithThousandsOfDraws) {
    constexpr uint32_t kDraws = 9000;
    expectEachTurnSeesItsOwnNumber([&](Commands& commands, uint32_t turn) {
        fill(commands, turn);
        target.record(commands, {}, [&](const Pass& pass) {
            pass.bind(passOnFromFragments(filled, turn), fullScreen());
            for (uint32_t i = 0; i < kDraws; ++i) vkCmdDraw(pass, 3, 1, 0, 0);
        });
    });
}

// The queries have ended long before, so nothing but its destination makes the copy wait.
TEST_F(Dependency, OfACopyOfQueryResultsOnWhatItOverwrites) {
    const Owned<VkQueryPool> pool =
        create(vkCreateQueryPool, vkDestroyQueryPool,
               {VK_STRUCTURE_TYPE_QUERY_POOL_CREATE_INFO, nullptr, 0, VK_QUERY_TYPE_OCCLUSION, kTurns});
    submit([&](Commands& commands) {
        vkCmdResetQueryPool(commands, pool, 0, kTurns);
        target.record(commands, {}, [&](const Pass& pass) {
            pass.bind({.fragmentShader = kNoFragmentShader}, fullScreen());
            for (uint32_t query = 0; query < kTurns; ++query) {
                vkCmdBeginQuery(pass, pool, query, VK_QUERY_CONTROL_PRECISE_BIT);
                vkCmdDraw(pass, 3, /*instanceCount=*/query + 1, 0, 0);
                vkCmdEndQuery(pass, pool, query);
            }
        });
    });
    expectEachTurnSeesItsOwnNumber([&](Commands& commands, uint32_t turn) {
        fill(commands, 0);
        vkCmdCopyQueryPoolResults(commands, pool, turn - 1, 1, filled, 0, kWordBytes, VK_QUERY_RESULT_WAIT_BIT);
        commands.barrier();
        const VkBufferCopy word{0, turn * kWordBytes, kWordBytes};
        vkCmdCopyBuffer(commands, filled, seen, 1, &word);
    });
}

}  // namespace
}  // namespace frisket::test
