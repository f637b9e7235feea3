#include <gmock/gmock.h>

#include <memory>

#include "render/geometry/vertices/assembler.h"
#include "render/geometry_rig.h"
#include "support/random.h"

namespace frisket::test {
namespace {

// Instance, primitive ID, and the vertex indices of the corners.
using Assembled = std::array<uint32_t, 5>;

// The elements of primitive i of a strip, and the length that the strip needs for it, from "Primitive Topologies".
std::pair<std::array<uint32_t, 3>, uint32_t> specified(VkPrimitiveTopology topology, uint32_t i) {
    switch (topology) {
        case VK_PRIMITIVE_TOPOLOGY_POINT_LIST: return {{i, i, i}, i + 1};
        case VK_PRIMITIVE_TOPOLOGY_LINE_LIST: return {{2 * i, 2 * i + 1, 2 * i}, 2 * i + 2};
        case VK_PRIMITIVE_TOPOLOGY_LINE_STRIP: return {{i, i + 1, i}, i + 2};
        case VK_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST: return {{3 * i, 3 * i + 1, 3 * i + 2}, 3 * i + 3};
        case VK_PRIMITIVE_TOPOLOGY_TRIANGLE_STRIP: return {{i, i + 1 + i % 2, i + 2 - i % 2}, i + 3};
        case VK_PRIMITIVE_TOPOLOGY_TRIANGLE_FAN: return {{i + 1, i + 2, 0}, i + 3};
        case VK_PRIMITIVE_TOPOLOGY_LINE_LIST_WITH_ADJACENCY: return {{4 * i + 1, 4 * i + 2, 4 * i + 1}, 4 * i + 4};
        case VK_PRIMITIVE_TOPOLOGY_LINE_STRIP_WITH_ADJACENCY: return {{i + 1, i + 2, i + 1}, i + 4};
        case VK_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST_WITH_ADJACENCY: return {{6 * i, 6 * i + 2, 6 * i + 4}, 6 * i + 6};
        default: return {{2 * i, 2 * i + 2 + i % 2 * 2, 2 * i + 4 - i % 2 * 2}, 2 * i + 6};
    }
}

constexpr uint16_t kRestart = 0xFFFF;
constexpr int32_t kVertexOffset = 7;

std::vector<Assembled> expected(VkPrimitiveTopology topology, std::vector<uint16_t> indices, uint32_t instances) {
    std::vector<Assembled> all;
    indices.push_back(kRestart);
    for (uint32_t instance = 0; instance < instances; ++instance) {
        uint32_t id = 0;
        std::vector<uint32_t> strip;
        for (const uint16_t index : indices) {
            if (index != kRestart) {
                strip.push_back(index + kVertexOffset);
                continue;
            }
            for (uint32_t i = 0; specified(topology, i).second <= strip.size(); ++i) {
                const auto [a, b, c] = specified(topology, i).first;
                all.push_back({instance, id++, strip[a], strip[b], strip[c]});
            }
            strip.clear();
        }
    }
    return all;
}

struct Assembly {
    std::vector<Assembled> primitives;
    uint32_t shadedVertices = 0;
};

Assembly assemble(VkPrimitiveTopology topology, const std::vector<uint16_t>& indices, uint32_t instances) {
    const GraphicsState values{.primitives = {topology}, .rasterization = {.primitiveRestartEnable = true}};
    const StateSnapshot state = StateSnapshot::of(values);
    GeometryDraw draw{
        .call = {{.count = uint32_t(indices.size()), .vertexOffset = kVertexOffset, .instanceCount = instances}}};
    draw.call.state = &state;
    draw.call.indices = {reinterpret_cast<const std::byte*>(indices.data()), indices.size() * 2, 2};
    const auto vertices = std::make_unique<VertexArrays>();
    const auto assembler = std::make_unique<Assembler>(*vertices);
    Assembly result;
    GeometryPosition position;
    std::vector<DrawPiece> pieces;
    for (DrawSplitter splitter({&draw, 1}, position, {1, 1, 1}); !splitter.isDone();) {
        splitter.nextBatch(pieces);
        for (const DrawPiece& piece : pieces) {
            assembler->assemble(draw.call, piece);
            result.shadedVertices += assembler->vertexCount();
            for (const AssembledPrimitive& primitive : assembler->primitives()) {
                const auto [a, b, c] = primitive.vertices;
                result.primitives.push_back({vertices->instanceIndex[a], primitive.id, vertices->vertexIndex[a],
                                             vertices->vertexIndex[b], vertices->vertexIndex[c]});
            }
        }
    }
    return result;
}

TEST(Assembly, EveryTopologyFollowsTheSpecificationAcrossRestartsPiecesAndInstances) {
    struct Shape {
        uint32_t count, restartOneIn, instances;
    };
    Random random(1);
    for (int topology = 0; topology < VK_PRIMITIVE_TOPOLOGY_PATCH_LIST; ++topology) {
        for (const Shape shape : {Shape{20001, 9, 1}, Shape{20002, 5000, 2}, Shape{13, 8, 500}, Shape{1, 99, 1}}) {
            std::vector<uint16_t> indices(shape.count);
            for (uint16_t& index : indices) index = random.oneIn(shape.restartOneIn) ? kRestart : random.below(30000);
            const auto kind = static_cast<VkPrimitiveTopology>(topology);
            EXPECT_EQ(assemble(kind, indices, shape.instances).primitives, expected(kind, indices, shape.instances))
                << "topology " << topology << ", " << shape.count << " indices";
        }
    }
}

TEST(Assembly, TheLastVertexCanProvoke) {
    using Corners = std::array<uint32_t, 3>;
    const auto cornersOf = [](VkPrimitiveTopology kind, uint32_t k) {
        GraphicsState values{.primitives = {kind}};
        values.rasterization.provokingVertexMode = VK_PROVOKING_VERTEX_MODE_LAST_VERTEX_EXT;
        const Topology topology = topologyOf(StateSnapshot::of(values));
        Corners corners;
        for (uint32_t i = 0; i < 3; ++i) corners[i] = k * topology.step + topology.cornerElements[k % 2][i];
        if (topology.isFan) corners[topology.hubCorner] = 0;
        return corners;
    };
    // The specification's triangles, rotated to begin with their provoking vertex. A line repeats it as the third.
    EXPECT_EQ(cornersOf(VK_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST, 3), (Corners{11, 9, 10}));
    EXPECT_EQ(cornersOf(VK_PRIMITIVE_TOPOLOGY_TRIANGLE_STRIP, 4), (Corners{6, 4, 5}));
    EXPECT_EQ(cornersOf(VK_PRIMITIVE_TOPOLOGY_TRIANGLE_STRIP, 5), (Corners{7, 6, 5}));
    EXPECT_EQ(cornersOf(VK_PRIMITIVE_TOPOLOGY_TRIANGLE_FAN, 5), (Corners{7, 0, 6}));
    EXPECT_EQ(cornersOf(VK_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST_WITH_ADJACENCY, 1), (Corners{10, 6, 8}));
    EXPECT_EQ(cornersOf(VK_PRIMITIVE_TOPOLOGY_TRIANGLE_STRIP_WITH_ADJACENCY, 0), (Corners{4, 0, 2}));
    EXPECT_EQ(cornersOf(VK_PRIMITIVE_TOPOLOGY_TRIANGLE_STRIP_WITH_ADJACENCY, 1), (Corners{6, 4, 2}));
    EXPECT_EQ(cornersOf(VK_PRIMITIVE_TOPOLOGY_LINE_STRIP, 3), (Corners{3, 4, 4}));
    EXPECT_EQ(cornersOf(VK_PRIMITIVE_TOPOLOGY_LINE_LIST_WITH_ADJACENCY, 1), (Corners{5, 6, 6}));
}

TEST(Assembly, ASharedIndexIsShadedOnce) {
    EXPECT_EQ(assemble(VK_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST, {0, 1, 2, 2, 1, 3, 3, 1, 0}, 1).shadedVertices, 4U);
}

TEST(Fetch, WhatLiesBeyondABufferReadsAsZero) {
    GeometryRig rig;
    rig.positions = {{-1, -1, 0, 1}, {1, -1, 0, 1}, {-1, 1, 0, 1}};
    GeometryDraw draw = rig.draw();
    const std::array<uint8_t, 3> indices{1, 2, 1};
    draw.call.indices = {reinterpret_cast<const std::byte*>(indices.data()), 2, 1};
    EXPECT_THAT(rig.bin({draw}).at(0).vertexIndices, testing::ElementsAre(1, 2, 0));

    // The last vertex is then all zero, which is no point on the screen.
    rig.buffers[0].sizeBytes -= 1;
    EXPECT_THAT(rig.bin({draw}), testing::IsEmpty());
}

}  // namespace
}  // namespace frisket::test
