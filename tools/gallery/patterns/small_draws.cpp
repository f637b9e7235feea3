#include "gallery/patterns/small_draws.h"

#include <memory>

#include "pattern_shaders.h"

namespace gallery::patterns {
namespace {

constexpr uint32_t kChoiceCount = 16;
constexpr uint32_t kMaterialStrideBytes = 256;
constexpr float kSize = 1.0F / 64;

// `change` is given a command buffer and the number of the next draw. Its rectangle is the instance of that number.
template <class Changer>
SmallDraws each(const Program& program, Changer change, float size = kSize) {
    return [=](VkCommandBuffer commands, uint32_t first, uint32_t count) {
        program.bind(commands, {.size = size});
        for (uint32_t draw = first; draw < first + count; ++draw) {
            change(commands, draw);
            vkCmdDraw(commands, kRectangleVertices, 1, 0, draw);
        }
    };
}

SmallDraws pushConstants(Device& device, const Pass& pass) {
    const Program program = graphicsProgram(device, pass, {});
    return each(program, [=](VkCommandBuffer commands, uint32_t draw) {
        push(commands, program.bindings.layout, {.index = draw, .size = kSize});
    });
}

// Each rectangle covers the target, and the scissor makes it small.
SmallDraws scissors(Device& device, const Pass& pass) {
    const auto change = [](VkCommandBuffer commands, uint32_t draw) {
        const VkRect2D scissor{{static_cast<int32_t>(draw * 37 % 504), static_cast<int32_t>(draw * 101 % 503)}, {8, 8}};
        vkCmdSetScissor(commands, 0, 1, &scissor);
    };
    return each(graphicsProgram(device, pass, {}), change, 1);
}

SmallDraws pipelines(Device& device, const Pass& pass) {
    std::vector<Program> programs;
    for (uint32_t variant = 0; variant < kChoiceCount / 2; ++variant) {
        programs.push_back(graphicsProgram(device, pass,
                                           {.constants = {variant},
                                            .depth = variant % 2 == 0 ? kOpaqueDepth : DepthState{},
                                            .blend = variant % 4 < 2 ? Blend::Replace : Blend::Premultiplied}));
    }
    return each(programs[0], [=](VkCommandBuffer commands, uint32_t draw) {
        vkCmdBindPipeline(commands, VK_PIPELINE_BIND_POINT_GRAPHICS, programs[draw % (kChoiceCount / 2)].pipeline);
    });
}

SmallDraws dynamicStates(Device& device, const Pass& pass) {
    const PipelineState state{.dynamicStates = {VK_DYNAMIC_STATE_CULL_MODE, VK_DYNAMIC_STATE_FRONT_FACE,
                                                VK_DYNAMIC_STATE_PRIMITIVE_TOPOLOGY, VK_DYNAMIC_STATE_DEPTH_TEST_ENABLE,
                                                VK_DYNAMIC_STATE_DEPTH_WRITE_ENABLE,
                                                VK_DYNAMIC_STATE_DEPTH_COMPARE_OP}};
    return each(graphicsProgram(device, pass, state), [](VkCommandBuffer commands, uint32_t draw) {
        vkCmdSetCullMode(commands, draw % 3 == 0 ? VK_CULL_MODE_NONE : VK_CULL_MODE_BACK_BIT);
        vkCmdSetFrontFace(commands, VK_FRONT_FACE_CLOCKWISE);
        vkCmdSetPrimitiveTopology(commands, VK_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST);
        vkCmdSetDepthTestEnable(commands, VK_TRUE);
        vkCmdSetDepthWriteEnable(commands, draw % 2);
        vkCmdSetDepthCompareOp(commands, draw % 4 < 2 ? VK_COMPARE_OP_LESS : VK_COMPARE_OP_ALWAYS);
    });
}

SmallDraws descriptorSets(Device& device, const Pass& pass) {
    const std::vector<Slots> materials = createMaterials(device, kChoiceCount);
    const Program program = graphicsProgram(device, pass, {.fragmentShader = patterns_material_frag}, materials[0]);
    const Layout layout = createLayout(device, materials[0]);
    std::vector<VkDescriptorSet> sets;
    sets.reserve(materials.size());
    for (const Slots& material : materials) sets.push_back(createBindings(device, layout, material).set);
    return each(program,
                [=](VkCommandBuffer commands, uint32_t draw) { program.bindSet(commands, sets[draw % kChoiceCount]); });
}

SmallDraws dynamicOffsets(Device& device, const Pass& pass) {
    Slots material = createMaterials(device, kChoiceCount)[0];
    material[0][0].type = VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER_DYNAMIC;
    const Program program = graphicsProgram(device, pass, {.fragmentShader = patterns_material_frag}, material);
    const Bindings bindings = program.bindings;
    return each({program.bindPoint, program.pipeline, {bindings.layout}}, [=](VkCommandBuffer commands, uint32_t draw) {
        const uint32_t offset = draw % kChoiceCount * kMaterialStrideBytes;
        vkCmdBindDescriptorSets(commands, VK_PIPELINE_BIND_POINT_GRAPHICS, bindings.layout, 0, 1, &bindings.set, 1,
                                &offset);
    });
}

SmallDraws pushDescriptors(Device& device, const Pass& pass) {
    device.require(device.hasExtension(VK_KHR_PUSH_DESCRIPTOR_EXTENSION_NAME), VK_KHR_PUSH_DESCRIPTOR_EXTENSION_NAME);
    const auto pushSet =
        reinterpret_cast<PFN_vkCmdPushDescriptorSetKHR>(vkGetDeviceProcAddr(device, "vkCmdPushDescriptorSetKHR"));
    const auto materials = std::make_shared<std::vector<Slots>>(createMaterials(device, kChoiceCount));
    std::vector<std::vector<VkWriteDescriptorSet>> writes;
    for (const Slots& material : *materials) writes.push_back(writesOf(VK_NULL_HANDLE, material));
    VkPipelineLayout layout =
        createLayout(device, materials->front(), VK_DESCRIPTOR_SET_LAYOUT_CREATE_PUSH_DESCRIPTOR_BIT_KHR).pipeline;
    VkPipeline pipeline =
        createGraphicsPipeline(device, pass, layout, withDefaults({.fragmentShader = patterns_material_frag}));
    return each({VK_PIPELINE_BIND_POINT_GRAPHICS, pipeline, {layout}}, [=](VkCommandBuffer commands, uint32_t draw) {
        pushSet(commands, VK_PIPELINE_BIND_POINT_GRAPHICS, layout, 0, 2, writes[draw % materials->size()].data());
    });
}

SmallDraws vertexBuffers(Device& device, const Pass& pass) {
    constexpr uint32_t kMeshCount = 1024;
    constexpr VkDeviceSize kMeshBytes = kRectangleVertices * 3 * sizeof(float);
    std::vector<float> positions;
    for (uint32_t mesh = 0; mesh < kMeshCount; ++mesh) {
        for (const uint32_t corner : {0, 1, 2, 2, 1, 3}) {
            const uint32_t x = hash(mesh) % 63 + corner % 2;
            const uint32_t y = hash(~mesh) % 63 + corner / 2;
            positions.insert(positions.end(), {kSize * static_cast<float>(x), kSize * static_cast<float>(y), 0.5F});
        }
    }
    const Buffer vertices = createBuffer(device, positions, VK_BUFFER_USAGE_VERTEX_BUFFER_BIT);
    const Program program =
        graphicsProgram(device, pass, {.vertexShader = patterns_mesh_vert, .vertices = Vertices::Positions});
    return each(program, [=](VkCommandBuffer commands, uint32_t draw) {
        const VkDeviceSize offset = draw % kMeshCount * kMeshBytes;
        vkCmdBindVertexBuffers(commands, 0, 1, &vertices.handle, &offset);
    });
}

}  // namespace

SmallDraws prepareSmallDraws(Device& device, const Target& target, Change change) {
    constexpr SmallDraws (*kByChange[])(Device&, const Pass&) = {pushConstants,   scissors,       pipelines,
                                                                 dynamicStates,   descriptorSets, dynamicOffsets,
                                                                 pushDescriptors, vertexBuffers};
    return kByChange[static_cast<size_t>(change)](device, target.pass);
}

std::vector<Slots> createMaterials(Device& device, uint32_t count) {
    const Buffer colors = randomFloats(device, count * kMaterialStrideBytes / sizeof(float));
    VkSampler sampler = createSampler(device, VK_FILTER_LINEAR);
    std::vector<Slots> materials;
    for (uint32_t material = 0; material < count; ++material) {
        const Descriptor color{VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER,
                               {colors.handle, material * kMaterialStrideBytes, 4 * sizeof(float)}};
        materials.push_back({color, sampledImage(paintedImage(device, {{32, 32}}, material), sampler)});
    }
    return materials;
}

}  // namespace gallery::patterns
