// Wild vertex indices touch no other memory, and wild vertices neither crash nor hang.
#include "loader/mesh_draw.h"
#include "loader/robustness/wild.h"
#include "support/random.h"

namespace frisket::test {
namespace {

constexpr VkStencilOp kCount = VK_STENCIL_OP_INCREMENT_AND_CLAMP;
constexpr VkPrimitiveTopology kPoints = VK_PRIMITIVE_TOPOLOGY_POINT_LIST;

struct WildGeometry : Wild {
    const Target target = clearedTarget();
};
INSTANTIATE_WILD_TESTS(WildGeometry);

// The vertex buffer holds two vertices of nothing but ones. Returns the bits of all attributes that the shader got.
uint32_t attributeBitsSeen(const Target& target, VkVertexInputRate rate, const Record& draws) {
    const VkVertexInputBindingDescription binding{0, 32, rate};
    const VkVertexInputAttributeDescription attributes[] = {{0, 0, VK_FORMAT_R32G32B32A32_UINT, 0},
                                                            {1, 0, VK_FORMAT_R32_UINT, 28}};
    const VkPipelineVertexInputStateCreateInfo input{
        VK_STRUCTURE_TYPE_PIPELINE_VERTEX_INPUT_STATE_CREATE_INFO, nullptr, 0, 1, &binding, 2, attributes};
    const Buffer seen(sizeof(uint32_t));
    const Buffer vertices(std::vector<uint32_t>(16, 1));
    target.render([&](const Pass& pass) {
        bindDraw(pass.commands, pass.layout,
                 {.vertexShader = R"(
                      layout(location = 0) in uvec4 first;
                      layout(location = 1) in uint last;
                      layout(binding = 0) buffer B { uint seen; };
                      void main() { atomicOr(seen, 2 | first.x | first.w | last); gl_PointSize = 1; })",
                  .fragmentShader = kNoFragmentShader,
                  .bindings = {storage(seen)},
                  .topology = kPoints,
                  .customize = [&](VkGraphicsPipelineCreateInfo& info) { info.pVertexInputState = &input; }});
        const VkBuffer buffer = vertices;
        const VkDeviceSize offset = 0;
        vkCmdBindVertexBuffers(pass, 0, 1, &buffer, &offset);
        draws(pass);
    });
    return seen.read<uint32_t>()[0];
}

constexpr uint32_t kOnlyZeros = 2;
constexpr uint32_t kZerosAndOnes = 3;

TEST_P(WildGeometry, VerticesAndInstancesBeyondTheBufferAreZero) {
    for (const VkVertexInputRate rate : {VK_VERTEX_INPUT_RATE_VERTEX, VK_VERTEX_INPUT_RATE_INSTANCE}) {
        const Record wild = [](const Pass& pass) {
            for (const uint32_t first : kWildIndices) vkCmdDraw(pass, 1, 1, first, first);
        };
        EXPECT_EQ(attributeBitsSeen(target, rate, wild), kOnlyZeros);
        EXPECT_EQ(attributeBitsSeen(target, rate, [](const Pass& pass) { vkCmdDraw(pass, 70, 70, 1, 1); }),
                  kZerosAndOnes);
    }
    const Record fromNoBuffer = [](const Pass& pass) {
        const VkBuffer none = VK_NULL_HANDLE;
        const VkDeviceSize offset = 0;
        vkCmdBindVertexBuffers(pass, 0, 1, &none, &offset);
        vkCmdDraw(pass, 70, 1, 0, 0);
    };
    EXPECT_EQ(attributeBitsSeen(target, VK_VERTEX_INPUT_RATE_VERTEX, fromNoBuffer), kOnlyZeros);
}

// An index beyond the index buffer is zero, which the vertex offset then moves.
TEST_P(WildGeometry, IndicesMayBeWildOrBeyondTheirOwnBuffer) {
    std::vector<int32_t> indices(std::begin(kWildIndices), std::end(kWildIndices));
    indices.resize(16, 2);
    const Buffer buffer(indices);
    const auto seenWith = [&](VkIndexType type, uint32_t count, uint32_t first, int32_t vertexOffset) {
        return attributeBitsSeen(target, VK_VERTEX_INPUT_RATE_VERTEX, [&](const Pass& pass) {
            vkCmdBindIndexBuffer(pass, buffer, 0, type);
            vkCmdDrawIndexed(pass, count, 1, first, vertexOffset, 0);
        });
    };
    EXPECT_EQ(seenWith(VK_INDEX_TYPE_UINT32, 16, 0, 0), kOnlyZeros);
    for (const VkIndexType type : {VK_INDEX_TYPE_UINT8_EXT, VK_INDEX_TYPE_UINT16, VK_INDEX_TYPE_UINT32}) {
        EXPECT_EQ(seenWith(type, 10'000, 0, 0), kZerosAndOnes);
    }
    for (const int32_t wild : kWildIndices) {
        EXPECT_EQ(seenWith(VK_INDEX_TYPE_UINT16, 100, wild, 1), kZerosAndOnes) << wild;
        EXPECT_EQ(seenWith(VK_INDEX_TYPE_UINT16, 100, wild, wild), kOnlyZeros) << wild;
    }
}

TEST_P(WildGeometry, AnIndirectCountStopsAtItsMaximum) {
    const Buffer commands(std::vector<VkDrawIndirectCommand>{
        {3, 1, 0, 0}, {30'000, 1, 0, 0}, {3, 1, 0x80000000, 0xffffffff}, {0, 0xffffffff, 0, 0}});
    const Buffer counts(std::vector(std::begin(kWildIndices), std::end(kWildIndices)));
    target.render([&](const Pass& pass) {
        pass.bind({.passOp = kCount}, fullScreen());
        for (size_t i = 0; i < std::size(kWildIndices); ++i) {
            vkCmdDrawIndirectCount(pass, commands, 0, counts, 4 * i, 4, sizeof(VkDrawIndirectCommand));
        }
    });
    EXPECT_THAT(target.stencil(), Each(2 * std::size(kWildIndices)));
}

// The specification does not say what these cover. But it is inside the scissor, and what follows is drawn.
TEST_P(WildGeometry, PositionsAndDistancesMayBeAnything) {
    Random random(testSeed());
    Vertices vertices(1500);
    for (Vertex& vertex : vertices) {
        for (Vec4* vector : {&vertex.position, &vertex.color}) {
            for (float& component : *vector) {
                component = random.oneIn(3) ? kWildFloats[random.below(std::size(kWildFloats))] : random.real(-1, 2);
            }
        }
    }
    constexpr VkRect2D kScissor{{50, 40}, {30, 28}};
    Draw draw{.passOp = kCount,
              .depthTest = true,
              .depthWrite = true,
              .vertexShader = R"(
                  layout(location = 0) in vec4 position;
                  layout(location = 1) in vec4 extras;
                  layout(location = 0) out vec4 color;
                  void main() {
                      gl_Position = position;
                      color = extras;
                      gl_PointSize = extras.x;
                      gl_ClipDistance[0] = extras.y;
                      gl_CullDistance[0] = extras.z;
                  })",
              .depthBias = DepthBias{1, 1, 0},
              .scissor = kScissor};
    target.render([&](const Pass& pass) {
        for (const bool clamps : {false, true}) {
            draw.depthClamp = clamps;
            for (const auto topology :
                 {kPoints, VK_PRIMITIVE_TOPOLOGY_LINE_STRIP, VK_PRIMITIVE_TOPOLOGY_TRIANGLE_STRIP}) {
                draw.topology = topology;
                pass.draw(draw, vertices);
            }
            for (const auto mode : {VK_POLYGON_MODE_LINE, VK_POLYGON_MODE_POINT, VK_POLYGON_MODE_FILL}) {
                draw.polygonMode = mode;
                pass.draw(draw, vertices);
            }
        }
        pass.drawFullScreen({.passOp = VK_STENCIL_OP_REPLACE, .reference = 7, .scissor = kScissor});
    });
    const auto inScissor = [](uint32_t x, uint32_t y, uint32_t) { return x - 50 < 30 && y - 40 < 28 ? 7 : 0; };
    EXPECT_TRUE(sameSamples(target, target.stencil(), tabulate<uint8_t>(target, inScissor)));
    EXPECT_THAT(target.depth(), Each(testing::AllOf(testing::Ge(0), testing::Le(1))));
}

// The greatest of each is wider than the target.
TEST_P(WildGeometry, PointSizesAndLineWidthsAreClampedToTheirRanges) {
    const auto pixelsCovered = [&](const Draw& draw, const Vertices& vertices) {
        target.render({.clear = ~0U}, [&](const Pass& pass) { pass.draw(draw, vertices); });
        return size_t(std::ranges::count(target.stencil(), 1));
    };
    const Draw point{.passOp = kCount,
                     .vertexShader = R"(layout(location = 0) in vec4 position;
                                        layout(location = 1) in vec4 size;
                                        void main() { gl_Position = position; gl_PointSize = size.x; })",
                     .fragmentShader = kNoFragmentShader,
                     .topology = kPoints};
    for (const float size : kWildFloats) {
        EXPECT_EQ(pixelsCovered(point, {target.at(40.5F, 30.5F, 0.5F, {size})}), size > 1 ? target.pixelCount() : 1)
            << size;
        EXPECT_EQ(pixelsCovered({.passOp = kCount, .topology = VK_PRIMITIVE_TOPOLOGY_LINE_LIST, .lineWidth = size},
                                {target.at(10, 30.5F), target.at(20, 30.5F)}),
                  size > 1 ? 10 * target.info.height : 10)
            << size;
    }
}

// An outer level that is not above zero discards its patch. Any other levels still cover it exactly.
TEST_P(WildGeometry, TessellationLevelsAreClampedOrDiscard) {
    Draw draw{.passOp = kCount,
              .controlShader = R"(
                  layout(vertices = 1) out;
                  layout(push_constant) uniform P { float outer, inner; };
                  void main() {
                      gl_out[gl_InvocationID].gl_Position = gl_in[floatBitsToInt(inner)].gl_Position;
                      gl_TessLevelOuter = float[](outer, outer, outer, outer);
                      gl_TessLevelInner = float[](inner, inner);
                  })",
              .evaluationShader = R"(
                  layout(quads, fractional_odd_spacing) in;
                  layout(push_constant) uniform P { float outer, inner; };
                  void main() { gl_Position = vec4(2 * gl_TessCoord.xy - 1, gl_in[floatBitsToInt(inner)].gl_Position.zw); })",
              .fragmentShader = kNoFragmentShader,
              .topology = VK_PRIMITIVE_TOPOLOGY_PATCH_LIST};
    uint8_t patchesKept = 0;
    target.render([&](const Pass& pass) {
        for (const float outer : {NAN, -INFINITY, -3e38F, 0.0F, 1e-9F, 0x1p31F, INFINITY}) {
            for (const float inner : {NAN, -INFINITY, 0.0F, INFINITY}) {
                draw.pushConstants = {std::bit_cast<uint32_t>(outer), std::bit_cast<uint32_t>(inner)};
                pass.draw(draw, {target.at(0, 0)});
                patchesKept += outer > 0;
            }
        }
    });
    EXPECT_THAT(target.stencil(), Each(patchesKept));
}

// Where such a primitive goes is undefined, so it writes the value that is there already.
TEST_P(WildGeometry, LayerAndViewportIndicesMayBeAnything) {
    const Image layers({VK_FORMAT_S8_UINT, 83, 70, 1, 3, 1, 1, VK_IMAGE_VIEW_TYPE_2D_ARRAY});
    const VkRenderingAttachmentInfo stencil{.sType = VK_STRUCTURE_TYPE_RENDERING_ATTACHMENT_INFO,
                                            .imageView = layers.view(),
                                            .imageLayout = VK_IMAGE_LAYOUT_GENERAL,
                                            .loadOp = VK_ATTACHMENT_LOAD_OP_CLEAR};
    const VkRenderingInfo rendering{.sType = VK_STRUCTURE_TYPE_RENDERING_INFO,
                                    .renderArea = {{0, 0}, {83, 70}},
                                    .layerCount = 3,
                                    .pStencilAttachment = &stencil};
    const std::string indices = "layout(push_constant) uniform P { int layer, viewport; };";
    const Draw fromVertex{.passOp = VK_STENCIL_OP_REPLACE,
                          .vertexShader = "#extension GL_ARB_shader_viewport_layer_array : require\n" + indices + R"(
                        layout(location = 0) in vec4 position;
                        void main() { gl_Position = position; gl_Layer = layer; gl_ViewportIndex = viewport; })",
                          .fragmentShader = kNoFragmentShader};
    const Draw fromGeometry{.passOp = VK_STENCIL_OP_REPLACE,
                            .geometryShader = indices + R"(
                          layout(triangles) in;
                          layout(triangle_strip, max_vertices = 3) out;
                          void main() {
                              for (int i = 0; i < 30; ++i) {
                                  gl_Position = gl_in[i].gl_Position;
                                  gl_Layer = layer;
                                  gl_ViewportIndex = viewport;
                                  EmitVertex();
                              }
                          })",
                            .fragmentShader = kNoFragmentShader};
    for (Draw draw : {fromVertex, fromGeometry}) {
        submit([&](Commands& commands) {
            vkCmdBeginRendering(commands, &rendering);
            const Pass pass{commands, {.extent = {83, 70}, .stencilFormat = VK_FORMAT_S8_UINT}};
            for (const uint32_t wild : kWildIndices) {
                for (const auto& constants : {std::vector{wild, 0U}, {0, wild}, {3, 1}}) {
                    draw.pushConstants = constants;
                    pass.drawFullScreen(draw);
                }
            }
            draw.reference = 1;
            draw.pushConstants = {2, 0};
            pass.drawFullScreen(draw);
            vkCmdEndRendering(commands);
        });
        std::vector<uint8_t> expected(2 * 83 * 70, 0);
        expected.resize(3 * 83 * 70, 1);
        EXPECT_TRUE(layers.read<uint8_t>({VK_IMAGE_ASPECT_STENCIL_BIT}) == expected);
    }
}

// Each task workgroup passes one wild index on. A buffer read with it gives zero, and nothing is written.
TEST_P(WildGeometry, TaskAndMeshShadersStayInTheirBuffersPayloadsAndOutputs) {
    constexpr const char* kPrelude = R"(
        layout(binding = 0) buffer Indices { int indices[]; };
        layout(binding = 1) buffer Words { uint words[]; };
        layout(binding = 2) buffer Seen { uint seen; };
        struct Payload { int wild; uint spare[7]; };
    )";
    constexpr const char* kTask = R"(
        layout(local_size_x = 20) in;
        taskPayloadSharedEXT Payload payload;
        void main() {
            int wild = indices[gl_WorkGroupID.x] ^ 0x800;  // so that no offset wraps around to a valid one
            atomicOr(seen, 2 | words[wild]);
            words[wild] = payload.spare[wild] = 8;
            barrier();
            payload.wild = wild;
            EmitMeshTasksEXT(1, 1, 1);
        })";
    constexpr const char* kMesh = R"(
        layout(local_size_x = 20) in;
        layout(points, max_vertices = 20, max_primitives = 20) out;
        layout(location = 0) perprimitiveEXT out uint number[];
        taskPayloadSharedEXT Payload payload;
        void main() {
            int wild = payload.wild, i = int(gl_LocalInvocationIndex);
            atomicOr(seen, 4 | words[wild]);
            SetMeshOutputsEXT(20, 20);
            words[wild] = number[wild] = payload.spare[wild];
            gl_MeshVerticesEXT[wild].gl_Position = vec4(1);
            barrier();
            gl_MeshVerticesEXT[i].gl_Position = vec4(0, 0, 0, 1);
            gl_MeshVerticesEXT[i].gl_PointSize = 1;
            gl_PrimitivePointIndicesEXT[i] = i == 0 ? 0 : i == 1 ? 1 : i == 2 ? 2 : wild;
            gl_MeshPrimitivesEXT[i].gl_ViewportIndex = i == 1 ? wild : 0;
            gl_MeshPrimitivesEXT[i].gl_Layer = i == 2 ? wild : 0;
        })";
    const Buffer indices(std::vector(std::begin(kWildIndices), std::end(kWildIndices)));
    const Buffer words(std::vector<uint32_t>(16, 1));
    const Buffer seen(sizeof(uint32_t));
    target.render([&](const Pass& pass) {
        const Draw state{.passOp = kCount, .bindings = {storage(indices), storage(words), storage(seen)}};
        bindMeshDraw(pass, {kTask, kMesh, "void main() {}", state}, kPrelude);
        EXTENSION(vkCmdDrawMeshTasksEXT)(pass, std::size(kWildIndices), 1, 1);
    });
    EXPECT_THAT(seen.read<uint32_t>(), ElementsAre(2 | 4));
    EXPECT_THAT(words.read<uint32_t>(), Each(1));
    // The first point of each mesh is drawn. The next two, with a wild viewport and a wild layer, may be.
    const uint32_t points = std::ranges::max(target.stencil());
    EXPECT_GE(points, std::size(kWildIndices));
    EXPECT_LE(points, 3 * std::size(kWildIndices));
}

}  // namespace
}  // namespace frisket::test
