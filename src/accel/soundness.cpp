#include "accel/soundness.h"

namespace frisket::accel {
namespace {

bool isSoundHeader(const Header& header) {
    const uint32_t maxInputs = header.kind == ItemKind::Instances ? kMaxInstances : kMaxPrimitives;
    if (!header.isBuilt() || header.kind > ItemKind::Instances || header.inputCount > maxInputs ||
        header.itemCount > header.inputCount || header.levelCount > kMaxLevels || header.levelStarts[0] != 0 ||
        (header.levelCount == 0) != (header.itemCount == 0)) {
        return false;
    }
    for (uint32_t level = 0; level < header.levelCount; ++level) {
        if (header.levelStarts[level + 1] <= header.levelStarts[level]) return false;
    }
    return header.levelCount == 0 || (header.levelStarts[1] == 1 && header.nodeCount() <= header.itemCount);
}

bool ordersEachChildOnce(const Node& node) {
    for (uint32_t octant = 0; octant < kOctants; ++octant) {
        uint32_t slots = 0;
        for (uint32_t i = 0; i < node.childCount; ++i)
            slots |= 1U << (node.farToNear(octant) >> i * Node::kSlotBits) % kNodeWidth;
        if (slots != (1U << node.childCount) - 1) return false;
    }
    return true;
}

// Each node and item names the one branch that leads to it. So if that matches everywhere, none is reached twice, and
// if the counts match too, all are reached.
struct TreeCheck {
    bool isSoundChild(Child child, Branch branch, uint32_t level) {
        const Header& header = structure.header();
        if (!child.isLeaf()) {
            ++reachedNodes;
            return level + 1 < header.levelCount && child.node() >= header.levelStarts[level + 1] &&
                   child.node() < header.levelStarts[level + 2] && structure.nodes()[child.node()].parent == branch;
        }
        if (child.endItem() > header.itemCount || child.endItem() - child.firstItem() > maxLeafItems(header.kind))
            return false;
        for (uint32_t item = child.firstItem(); item < child.endItem(); ++item, ++reachedItems) {
            if (structure.leafOf(item) != branch) return false;
            const bool isInstance = header.kind == ItemKind::Instances;
            if (isInstance && structure.instances()[item].instanceIndex >= header.inputCount) return false;
        }
        return true;
    }

    bool isSound() {
        const Header& header = structure.header();
        for (uint32_t level = 0; level < header.levelCount; ++level) {
            for (uint32_t index = header.levelStarts[level]; index < header.levelStarts[level + 1]; ++index) {
                const Node& node = structure.nodes()[index];
                if (node.childCount == 0 || node.childCount > kNodeWidth || !ordersEachChildOnce(node)) return false;
                for (uint32_t slot = 0; slot < node.childCount; ++slot) {
                    if (!isSoundChild(node.children[slot], index * kNodeWidth + slot, level)) return false;
                }
            }
        }
        return header.levelCount == 0 || (structure.nodes()[0].parent == kNoIndex &&
                                          reachedNodes == header.nodeCount() && reachedItems == header.itemCount);
    }

    Structure structure;
    uint64_t reachedNodes = 1;
    uint64_t reachedItems = 0;
};

}  // namespace

const char* findFault(std::span<const std::byte> bytes) {
    const Structure structure(bytes.data());
    if (!isSoundHeader(structure.header()) || structure.sizeBytes() != bytes.size()) return "its header is damaged";
    return TreeCheck{structure}.isSound() ? nullptr : "its nodes form no tree";
}

}  // namespace frisket::accel
