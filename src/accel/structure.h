// An acceleration structure as it lies in the program's buffer: a bounding volume hierarchy with eight children a node.
//
//     Header | items: triangles, boxes or instances, leaf by leaf | nodes, level by level from the root
//
// Its parts name each other by index, so a copy of the bytes is a copy of the structure. Only an instance holds an
// address, that of its bottom-level structure.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>

#include "base/bits.h"
#include "base/unaligned.h"

namespace frisket::accel {

inline constexpr uint32_t kMaxGeometries = (1U << 24) - 1;
inline constexpr uint32_t kMaxInstances = (1U << 24) - 1;
inline constexpr uint32_t kMaxPrimitives = (1U << 29) - 1;

inline constexpr uint32_t kNodeWidth = 8;
inline constexpr uint32_t kMaxLevels = 32;
inline constexpr uint32_t kNoIndex = UINT32_MAX;
// The signs of a ray's direction. Bit 0 is set if x is negative, bit 1 if y is, and bit 2 if z is.
inline constexpr uint32_t kOctants = 8;

using Point = std::array<float, 3>;
// Three rows of four, like VkTransformMatrixKHR.
using Transform = std::array<std::array<float, 4>, 3>;

enum class ItemKind : uint32_t { Triangles, Boxes, Instances };

// A branch is one child of one node: the node's index times kNodeWidth, plus the child's slot.
using Branch = uint32_t;

// A triangle, or a box whose first two corners are its minimum and its maximum.
struct Primitive {
    static constexpr uint32_t kOpaqueBit = 1U << 31;

    std::array<Point, 3> corners;
    uint32_t primitiveIndex;
    uint32_t geometryAndOpacity;
    Branch leaf;

    uint32_t geometryIndex() const { return geometryAndOpacity & ~kOpaqueBit; }
    bool isOpaque() const { return (geometryAndOpacity & kOpaqueBit) != 0; }
};

struct Instance {
    Transform worldToObject;
    Transform objectToWorld;
    const std::byte* structure;
    uint64_t reference;           // What the program named that by: its address, or in a host command its handle.
    uint32_t customIndexAndMask;  // These two are 24 and 8 bits, as in VkAccelerationStructureInstanceKHR.
    uint32_t recordOffsetAndFlags;
    uint32_t instanceIndex;
    Branch leaf;

    static constexpr uint32_t kLow24Bits = 0xffffff;
    uint32_t mask() const { return customIndexAndMask >> 24; }
    uint32_t recordOffset() const { return recordOffsetAndFlags & kLow24Bits; }
    uint32_t flags() const { return recordOffsetAndFlags >> 24; }
};

// Another node, or a leaf of one to four consecutive items.
struct Child {
    static constexpr uint32_t kMaxItems = 4;
    static constexpr uint32_t kLeafBit = 1U << 31;

    static Child leaf(uint32_t firstItem, uint32_t count) { return {kLeafBit | firstItem << 2 | (count - 1)}; }

    bool isLeaf() const { return (bits & kLeafBit) != 0; }
    uint32_t node() const { return bits; }
    uint32_t firstItem() const { return (bits & ~kLeafBit) >> 2; }
    uint32_t endItem() const { return firstItem() + (bits & 3) + 1; }

    uint32_t bits;
};

struct Node {
    static constexpr uint32_t kSlotBits = 3;

    // The boxes of the children, as [0 for the minimum, 1 for the maximum][axis][slot].
    float planes[2][3][kNodeWidth];
    std::array<Child, kNodeWidth> children;
    // For each octant, the slots from the furthest to the nearest, kSlotBits each.
    uint8_t orders[kOctants][3];
    uint32_t childCount;
    Branch parent;

    // The bits above the last slot mean nothing.
    uint32_t farToNear(uint32_t octant) const {
        return loadUnaligned<uint32_t>(reinterpret_cast<const std::byte*>(this) + offsetof(Node, orders) +
                                       octant * sizeof orders[0]);
    }
};

struct Header {
    // Also the version of this layout. Memory that starts otherwise holds no structure, and no ray hits it.
    static constexpr uint64_t kMagic = 0x3148'5642'6b73'7246;

    uint64_t magic;
    ItemKind kind;
    uint32_t inputCount;  // The items that it was built from, with the inactive ones.
    uint32_t itemCount;
    uint32_t levelCount;                               // 0 if it has no item.
    std::array<Point, 2> bounds;                       // The minimum and the maximum.
    std::array<uint32_t, kMaxLevels + 1> levelStarts;  // In nodes. The entry after the last level is their count.
    std::array<uint32_t, 19> padding;

    bool isBuilt() const { return magic == kMagic; }
    uint32_t nodeCount() const { return levelStarts[levelCount]; }
};

static_assert(sizeof(Primitive) == 48 && sizeof(Instance) == 128 && sizeof(Node) == 256 && sizeof(Header) == 256);

constexpr uint32_t maxLeafItems(ItemKind kind) { return kind == ItemKind::Instances ? 1 : Child::kMaxItems; }

constexpr uint64_t structureBytes(ItemKind kind, uint64_t itemCount, uint64_t nodeCount) {
    const uint64_t itemBytes = kind == ItemKind::Instances ? sizeof(Instance) : sizeof(Primitive);
    return sizeof(Header) + alignUp(itemCount * itemBytes, 64) + nodeCount * sizeof(Node);
}

// The parts of the structure at an address.
class Structure {
public:
    explicit Structure(const std::byte* data) : data_(const_cast<std::byte*>(data)) {}

    std::byte* data() const { return data_; }
    Header& header() const { return *reinterpret_cast<Header*>(data_); }
    Primitive* primitives() const { return reinterpret_cast<Primitive*>(data_ + sizeof(Header)); }
    Instance* instances() const { return reinterpret_cast<Instance*>(data_ + sizeof(Header)); }
    Node* nodes() const { return reinterpret_cast<Node*>(data_ + structureBytes(kind(), header().itemCount, 0)); }

    ItemKind kind() const { return header().kind; }
    Branch& leafOf(uint32_t item) const {
        return kind() == ItemKind::Instances ? instances()[item].leaf : primitives()[item].leaf;
    }
    bool hasItems() const { return data_ != nullptr && header().isBuilt() && header().itemCount != 0; }
    uint64_t sizeBytes() const { return structureBytes(kind(), header().itemCount, header().nodeCount()); }

private:
    std::byte* data_;
};

// The part of a buffer that a VkAccelerationStructureKHR was created in.
using Storage = std::span<std::byte>;

}  // namespace frisket::accel
