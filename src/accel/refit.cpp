#include "accel/refit.h"

#include <algorithm>
#include <cstring>

#include "accel/chunks.h"
#include "accel/geometry.h"

namespace frisket::accel {
namespace {

constexpr uint32_t kChunkNodes = 256;

// Rounding in the triangle test can give a ray to a triangle that it just misses, and to no neighbour. The ray must
// still enter that triangle's box. The error grows with the triangle's size, which this allows for, and with its
// distance, which the box test does. The second term keeps the first from being rounded away.
Box widened(const Box& box) {
    const Float4 size = box.size();
    const Float4 margin =
        std::max({size[0], size[1], size[2]}) * 0x1p-20F + higher(magnitude(box.min), magnitude(box.max)) * 0x1p-23F;
    return {box.min - margin, box.max + margin};
}

Box boundsOfLeaf(Structure structure, Child leaf) {
    if (structure.kind() == ItemKind::Instances) return boundsOf(structure.instances()[leaf.firstItem()]);
    Box box;
    for (uint32_t item = leaf.firstItem(); item < leaf.endItem(); ++item)
        box.add(boundsOf(structure.kind(), structure.primitives()[item]));
    return widened(box);
}

Box boundsOfNode(const Node& node) {
    Box box;
    for (uint32_t slot = 0; slot < node.childCount; ++slot) {
        for (const auto& plane : node.planes) box.add(Float4{plane[0][slot], plane[1][slot], plane[2][slot], 0});
    }
    return box;
}

// By how far along the octant's diagonal their centres are. The opposite octant has the reverse order.
void orderChildren(Node& node, std::span<const Float4> centers) {
    for (uint32_t octant = 0; octant < kOctants / 2; ++octant) {
        std::array<float, kNodeWidth> distances{};
        for (uint32_t slot = 0; slot < node.childCount; ++slot) {
            const Float4 center = centers[slot];
            distances[slot] = (octant & 1 ? -center[0] : center[0]) + (octant & 2 ? -center[1] : center[1]) + center[2];
        }
        uint32_t farToNear = 0, nearToFar = 0;
        for (uint32_t slot = 0; slot < node.childCount; ++slot) {
            uint32_t nearerCount = 0;
            for (uint32_t other = 0; other < node.childCount; ++other)
                nearerCount += other < slot ? distances[other] <= distances[slot] : distances[other] < distances[slot];
            nearToFar |= slot << nearerCount * Node::kSlotBits;
            farToNear |= slot << (node.childCount - 1 - nearerCount) * Node::kSlotBits;
        }
        std::memcpy(node.orders[octant], &farToNear, sizeof node.orders[0]);
        std::memcpy(node.orders[kOctants - 1 - octant], &nearToFar, sizeof node.orders[0]);
    }
}

void refitNode(Structure structure, Node& node) {
    std::array<Float4, kNodeWidth> centers{};
    for (uint32_t slot = 0; slot < node.childCount; ++slot) {
        const Child child = node.children[slot];
        const Box box = child.isLeaf() ? boundsOfLeaf(structure, child) : boundsOfNode(structure.nodes()[child.node()]);
        centers[slot] = box.center();
        for (size_t axis = 0; axis < 3; ++axis) {
            node.planes[0][axis][slot] = box.min[axis];
            node.planes[1][axis][slot] = box.max[axis];
        }
    }
    orderChildren(node, centers);
}

}  // namespace

void refit(Structure structure, ThreadPool* threads) {
    Header& header = structure.header();
    for (uint32_t level = header.levelCount; level-- > 0;) {
        Node* const nodes = structure.nodes() + header.levelStarts[level];
        const uint32_t count = header.levelStarts[level + 1] - header.levelStarts[level];
        forEachChunk(threads, count, kChunkNodes, [&](uint32_t begin, uint32_t end) {
            for (uint32_t i = begin; i < end; ++i) refitNode(structure, nodes[i]);
        });
    }
    if (header.levelCount == 0) return;
    const Box box = boundsOfNode(structure.nodes()[0]);
    header.bounds = {Point{box.min[0], box.min[1], box.min[2]}, Point{box.max[0], box.max[1], box.max[2]}};
}

}  // namespace frisket::accel
