// A build gathers a reference to each active item, and sorts those into a tree from the root down, a level at a time.
// It then stores the items in that order, and fits the boxes. An update repeats the last two steps.
#include "accel/build.h"

#include <algorithm>
#include <cinttypes>
#include <vector>

#include "accel/chunks.h"
#include "accel/copies.h"
#include "accel/refit.h"
#include "accel/split.h"
#include "base/error.h"
#include "base/float_mode.h"

namespace frisket::accel {
namespace {

// From this level on groups are halved, so that each level divides them by eight. That bounds the depth of any input.
constexpr uint32_t kFirstBalancedLevel = kMaxLevels - 11;
static_assert(uint64_t{1} << 3 * (kMaxLevels - kFirstBalancedLevel) > kMaxPrimitives);

// A node that is still to be made.
struct Pending {
    Group group;
    Branch parent;
};

struct Children {
    std::array<Group, kNodeWidth> groups;
    uint32_t count = 0;
};

// Splits the largest child until the node is full, or all children are small.
Children divide(const Splitter& splitter, const Group& group, uint32_t smallCount, bool mustBalance) {
    Children children{{group}, 1};
    const auto sizeOf = [&](const Group& child) {
        return mustBalance ? static_cast<float>(child.count()) : child.bounds.halfArea();
    };
    while (children.count < kNodeWidth) {
        Group* largest = nullptr;
        for (Group& child : std::span(children.groups).first(children.count)) {
            if (child.count() > smallCount && (largest == nullptr || sizeOf(child) > sizeOf(*largest)))
                largest = &child;
        }
        if (largest == nullptr) break;
        const auto [first, second] = mustBalance ? splitter.halve(*largest) : splitter.split(*largest);
        *largest = first;
        children.groups[children.count++] = second;
    }
    return children;
}

class Builder {
public:
    Builder(const Build& build, ThreadPool* threads)
        : build_(build), structure_(build.target.data()), threads_(threads) {}

    void build() {
        const auto inputCount = static_cast<uint32_t>(build_.inputCount());
        // A host command's scratch memory may have any alignment.
        static_assert(alignof(Reference) == kScratchAlignmentBytes);
        references_ =
            reinterpret_cast<Reference*>(alignUp(reinterpret_cast<uintptr_t>(build_.scratch), alignof(Reference)));
        const Group all = gatherReferences(inputCount);
        requireRoom(build_.target, structureBytes(build_.kind, all.count(), 0));
        Header& header = structure_.header();
        header = {.kind = build_.kind, .inputCount = inputCount, .itemCount = all.count()};
        // Zeros in the gap before the nodes, so that equal structures have equal bytes.
        if (all.count() != 0) std::fill_n(reinterpret_cast<std::byte*>(structure_.nodes()) - 64, 64, std::byte{});

        std::vector<Pending> level;
        if (all.count() != 0) level.push_back({all, kNoIndex});
        while (!level.empty()) level = addLevel(level);
        forEachItem([&](uint32_t item) { readItem(item, references_[item].geometryIndex, references_[item].index); });
        refit(structure_, threads_);
        header.magic = Header::kMagic;
    }

    void update() {
        if (build_.source != build_.target.data()) copyStructure(build_.source, build_.target);
        const Header& header = structure_.header();
        if (!header.isBuilt()) fail(VK_ERROR_UNKNOWN, "an acceleration structure is updated before it is built");
        if (header.kind != build_.kind || header.inputCount != build_.inputCount()) rejectUpdate();
        forEachItem([&](uint32_t item) {
            const bool isInstance = build_.kind == ItemKind::Instances;
            const uint32_t geometry = isInstance ? 0 : structure_.primitives()[item].geometryIndex();
            const uint32_t index =
                isInstance ? structure_.instances()[item].instanceIndex : structure_.primitives()[item].primitiveIndex;
            if (geometry >= build_.geometries.size() || index >= build_.geometries[geometry].range.primitiveCount)
                rejectUpdate();
            readItem(item, geometry, index);
        });
        refit(structure_, threads_);
    }

private:
    [[noreturn]] static void rejectUpdate() {
        fail(VK_ERROR_UNKNOWN, "an acceleration structure is updated with other geometries than it was built from");
    }

    template <class Visit>
    void forEachItem(const Visit& visit) const {
        forEachChunk(threads_, structure_.header().itemCount, kChunkItems, [&](uint32_t begin, uint32_t end) {
            for (uint32_t item = begin; item < end; ++item) visit(item);
        });
    }

    void readItem(uint32_t item, uint32_t geometry, uint32_t index) const {
        if (build_.kind == ItemKind::Instances) {
            readInstance(build_.geometries[0], index, structure_.instances()[item]);
        } else {
            readPrimitive(build_.kind, build_.geometries, geometry, index, structure_.primitives()[item]);
        }
    }

    // Adds a reference at the end of `group`, unless the item is inactive.
    void addReference(uint32_t geometry, uint32_t index, Group& group) const {
        Box box;
        if (build_.kind == ItemKind::Instances) {
            Instance instance;
            if (!readInstance(build_.geometries[0], index, instance)) return;
            box = boundsOf(instance);
        } else {
            Primitive primitive;
            if (!readPrimitive(build_.kind, build_.geometries, geometry, index, primitive)) return;
            box = boundsOf(build_.kind, primitive);
        }
        group.add(box);
        references_[group.end++] = {
            {box.min[0], box.min[1], box.min[2]}, geometry, {box.max[0], box.max[1], box.max[2]}, index};
    }

    Group gatherReferences(uint32_t inputCount) const {
        std::vector<uint32_t> starts{0};
        for (const Geometry& geometry : build_.geometries)
            starts.push_back(starts.back() + geometry.range.primitiveCount);
        std::vector<Group> chunks(divideRoundingUp(inputCount, kChunkItems));
        forEachChunk(threads_, inputCount, kChunkItems, [&](uint32_t begin, uint32_t end) {
            Group chunk{begin, begin};
            auto geometry = static_cast<uint32_t>(std::ranges::upper_bound(starts, begin) - starts.begin() - 1);
            for (uint32_t input = begin; input < end; ++input) {
                while (input == starts[geometry + 1]) ++geometry;
                addReference(geometry, input - starts[geometry], chunk);
            }
            chunks[begin / kChunkItems] = chunk;
        });
        // Inactive items have left gaps.
        Group all;
        for (const Group& chunk : chunks) {
            if (chunk.begin != all.end) std::copy_n(references_ + chunk.begin, chunk.count(), references_ + all.end);
            all.end += chunk.count();
            all.addBoundsOf(chunk);
        }
        return all;
    }

    // Makes the nodes of one level, and returns those of the next.
    std::vector<Pending> addLevel(const std::vector<Pending>& level) const {
        Header& header = structure_.header();
        const auto count = static_cast<uint32_t>(level.size());
        const uint32_t firstNode = header.nodeCount();
        const bool mustBalance = header.levelCount >= kFirstBalancedLevel;
        header.levelStarts[++header.levelCount] = firstNode + count;
        requireRoom(build_.target, structure_.sizeBytes());

        // Each chunk of nodes lists their children. Large groups come first, one at a time, on all threads.
        const uint32_t chunkNodes = count / 256 + 1;
        std::vector<std::vector<Pending>> lists(divideRoundingUp(count, chunkNodes));
        const auto addNodes = [&](uint32_t begin, uint32_t end, bool areLarge) {
            const Splitter splitter{references_, references_ + header.itemCount, areLarge ? threads_ : nullptr};
            for (uint32_t i = begin; i < end; ++i) {
                if ((level[i].group.count() > kLargeGroupItems) != areLarge) continue;
                // Two triangles often make a quad, and then a box for each would be the same box twice.
                const uint32_t smallCount = std::min(maxLeafItems(build_.kind), 2U);
                addNode(firstNode + i, level[i].parent, divide(splitter, level[i].group, smallCount, mustBalance),
                        lists[i / chunkNodes]);
            }
        };
        addNodes(0, count, /*areLarge=*/true);
        forEachChunk(header.itemCount > kChunkItems ? threads_ : nullptr, count, chunkNodes,
                     [&](uint32_t begin, uint32_t end) { addNodes(begin, end, /*areLarge=*/false); });

        std::vector<Pending> next;
        for (const std::vector<Pending>& list : lists) next.insert(next.end(), list.begin(), list.end());
        for (uint32_t i = 0; i < next.size(); ++i) {
            const Branch parent = next[i].parent;
            structure_.nodes()[parent / kNodeWidth].children[parent % kNodeWidth] = {header.nodeCount() + i};
        }
        return next;
    }

    void addNode(uint32_t index, Branch parent, const Children& children, std::vector<Pending>& next) const {
        Node& node = structure_.nodes()[index];
        node = {.childCount = children.count, .parent = parent};
        for (uint32_t slot = 0; slot < children.count; ++slot) {
            const Group& group = children.groups[slot];
            const Branch branch = index * kNodeWidth + slot;
            if (group.count() > maxLeafItems(build_.kind)) {
                next.push_back({group, branch});
                continue;
            }
            node.children[slot] = Child::leaf(group.begin, group.count());
            for (uint32_t item = group.begin; item < group.end; ++item) structure_.leafOf(item) = branch;
        }
    }

    const Build& build_;
    Structure structure_;
    ThreadPool* threads_;
    Reference* references_ = nullptr;
};

void runBuild(Build build, ThreadPool* threads) {
    std::vector<Geometry> geometries;
    if (build.indirectRanges != nullptr) {
        geometries.assign(build.geometries.begin(), build.geometries.end());
        for (size_t i = 0; i < geometries.size(); ++i) {
            geometries[i].range = loadUnaligned<VkAccelerationStructureBuildRangeInfoKHR>(
                build.indirectRanges + i * build.indirectStrideBytes);
        }
        build.geometries = geometries;
    }
    const bool isTop = build.kind == ItemKind::Instances;
    if (build.inputCount() > (isTop ? kMaxInstances : kMaxPrimitives)) {
        fail(VK_ERROR_UNKNOWN, "an acceleration structure of %" PRIu64 " items exceeds %s", build.inputCount(),
             isTop ? "maxInstanceCount" : "maxPrimitiveCount");
    }
    Builder builder(build, threads);
    if (build.source != nullptr) return builder.update();
    builder.build();
}

}  // namespace

uint64_t Build::inputCount() const {
    uint64_t count = 0;
    for (const Geometry& geometry : geometries) count += geometry.range.primitiveCount;
    return count;
}

// A node whose children are all leaves has more items than one leaf holds, so there are at most `lowest` such nodes.
// Every other node has all eight children, so there are at most a seventh as many of those.
uint64_t maxStructureBytes(ItemKind kind, uint64_t itemCount) {
    const uint64_t lowest = itemCount / (maxLeafItems(kind) + 1) + 1;
    return structureBytes(kind, itemCount, lowest + lowest / (kNodeWidth - 1) + 1);
}

uint64_t scratchBytes(uint64_t itemCount) { return itemCount * 2 * sizeof(Reference) + kScratchAlignmentBytes; }

// Small builds run side by side, and each large one on all threads.
void runBuilds(std::span<const Build> builds, ThreadPool& threads) {
    const FloatModeGuard floatMode;
    std::vector<const Build*> small;
    for (const Build& build : builds) {
        if (builds.size() > 1 && build.indirectRanges == nullptr && build.inputCount() <= kLargeGroupItems) {
            small.push_back(&build);
        } else {
            runBuild(build, &threads);
        }
    }
    forEachChunk(&threads, static_cast<uint32_t>(small.size()), 1,
                 [&](uint32_t index, uint32_t /*end*/) { runBuild(*small[index], nullptr); });
}

}  // namespace frisket::accel
