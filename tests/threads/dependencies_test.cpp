// Dependencies of draws, passes, queries and sparse buffers.
#include "loader/mesh_draw.h"
#include "threads/dependency.h"

namespace frisket::test {
namespace {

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
        passOnWord(commands, filled, turn);
    });
}

TEST_F(Dependency, OnAVertexBufferThatIsNotTheFirst) {
    const VkVertexInputBindingDescription binding{1, sizeof(Vec4)};
    const VkVertexInputAttributeDescription attribute{1, 1, VK_FORMAT_R32G32B32A32_SFLOAT};
    const VkPipelineVertexInputStateCreateInfo input{
        VK_STRUCTURE_TYPE_PIPELINE_VERTEX_INPUT_STATE_CREATE_INFO, nullptr, 0, 1, &binding, 1, &attribute};
    expectEachTurnSeesItsOwnNumber([&](Commands& commands, uint32_t turn) {
        fill(commands, turn);
        Draw draw = passOnFromVertices("floatBitsToUint(fetched.x)", turn);
        draw.customize = [&](VkGraphicsPipelineCreateInfo& info) { info.pVertexInputState = &input; };
        target.record(commands, {}, [&](const Pass& pass) {
            bindDraw(commands, pass.layout, draw);
            const VkBuffer vertices = filled;
            const VkDeviceSize start = 0;
            vkCmdBindVertexBuffers(pass, 1, 1, &vertices, &start);
            vkCmdDraw(pass, 1, 1, 0, 0);
        });
    });
}

// The function main of a shader. Only in one stage of a pipeline does it use any descriptor.
std::string mainOf(bool passesOn, const std::string& statements) {
    return kDeclarations + "void main() {" + (passesOn ? "seen[turn] = source[0];" : "") + statements + "}";
}

TEST_F(Dependency, OfEachTessellationAndGeometryStage) {
    for (const std::string stage : {"control", "evaluation", "geometry"}) {
        SCOPED_TRACE(stage);
        Draw draw{.vertexShader = "void main() {}",
                  .controlShader = "layout(vertices = 1) out;" +
                                   mainOf(stage == "control", "gl_TessLevelOuter[0] = gl_TessLevelOuter[1] = 1;"),
                  .evaluationShader = "layout(isolines) in;" + mainOf(stage == "evaluation", ""),
                  .geometryShader =
                      "layout(lines) in; layout(line_strip, max_vertices = 2) out;" + mainOf(stage == "geometry", ""),
                  .fragmentShader = kNoFragmentShader,
                  .bindings = {storage(seen), storage(filled)},
                  .topology = VK_PRIMITIVE_TOPOLOGY_PATCH_LIST};
        expectEachTurnSeesItsOwnNumber([&](Commands& commands, uint32_t turn) {
            fill(commands, turn);
            draw.pushConstants = {turn};
            target.record(commands, {}, [&](const Pass& pass) { pass.draw(draw, Vertices(1)); });
        });
    }
}

TEST_F(Dependency, OfATaskShaderAndOfAMeshShader) {
    for (const std::string stage : {"task", "mesh"}) {
        SCOPED_TRACE(stage);
        MeshDraw draw{.task = mainOf(stage == "task", "EmitMeshTasksEXT(1, 1, 1);"),
                      .mesh = "layout(points, max_vertices = 1, max_primitives = 1) out;" +
                              mainOf(stage == "mesh", "SetMeshOutputsEXT(0, 0);"),
                      .fragment = kNoFragmentShader,
                      .state = {.bindings = {storage(seen), storage(filled)}}};
        expectEachTurnSeesItsOwnNumber([&](Commands& commands, uint32_t turn) {
            fill(commands, turn);
            draw.state.pushConstants = {turn};
            target.record(commands, {}, [&](const Pass& pass) {
                bindMeshDraw(pass, draw);
                EXTENSION(vkCmdDrawMeshTasksEXT)(pass, 1, 1, 1);
            });
        });
    }
}

// Two sparse buffers whose addresses do not show that they are the same memory.
class AliasDependency : public Dependency {
protected:
    AliasDependency() {
        for (Owned<VkBuffer>* buffer : {&written, &alias}) {
            *buffer = create(vkCreateBuffer, vkDestroyBuffer,
                             {VK_STRUCTURE_TYPE_BUFFER_CREATE_INFO, nullptr,
                              VK_BUFFER_CREATE_SPARSE_BINDING_BIT | VK_BUFFER_CREATE_SPARSE_ALIASED_BIT, kBytes,
                              VK_BUFFER_USAGE_TRANSFER_SRC_BIT | VK_BUFFER_USAGE_TRANSFER_DST_BIT |
                                  VK_BUFFER_USAGE_STORAGE_BUFFER_BIT});
            const VkSparseMemoryBind whole{0, kBytes, memory};
            const VkSparseBufferMemoryBindInfo bind{*buffer, 1, &whole};
            const VkBindSparseInfo info{
                .sType = VK_STRUCTURE_TYPE_BIND_SPARSE_INFO, .bufferBindCount = 1, .pBufferBinds = &bind};
            check(vkQueueBindSparse(device.queue, 1, &info, VK_NULL_HANDLE));
        }
        check(vkQueueWaitIdle(device.queue));
    }

    const Owned<VkDeviceMemory> memory = allocateMemory({kBytes, kBytes, 1});
    Owned<VkBuffer> written, alias;
};

TEST_F(AliasDependency, AcrossABarrier) {
    expectEachTurnSeesItsOwnNumber([&](Commands& commands, uint32_t turn) {
        vkCmdFillBuffer(commands, written, 0, kBytes, turn);
        commands.barrier();
        passOnWord(commands, alias, turn);
    });
}

TEST_F(AliasDependency, FromTheFragmentsOfOneSubpassToTheVerticesOfTheNext) {
    expectEachTurnSeesItsOwnNumber([&](Commands& commands, uint32_t turn) {
        const Draw writes{.fragmentShader = kDeclarations + "void main() { seen[0] = turn; }",
                          .bindings = {storage(written.get()), storage(untouched)},
                          .pushConstants = {turn}};
        Draw reads = passOnFromVertices("source[0]", turn);
        reads.bindings[1] = storage(alias.get());
        recordSubpasses(commands, VK_PIPELINE_STAGE_VERTEX_SHADER_BIT, 0, writes, reads);
    });
}

}  // namespace
}  // namespace frisket::test
