// Divides a group of items in two by the surface area heuristic: a ray is as likely to meet a box as its area is large.
#pragma once

#include <array>

#include "accel/box.h"

namespace frisket {
class ThreadPool;
}

namespace frisket::accel {

// Stands for an item while the items are sorted into leaves.
struct Reference {
    Point min;
    uint32_t geometryIndex;
    Point max;
    uint32_t index;  // Of the primitive in its geometry, or of the instance.

    Box box() const { return {toFloat4(min), toFloat4(max)}; }
};

// Consecutive references.
struct Group {
    uint32_t begin = 0;
    uint32_t end = 0;
    Box bounds;
    Box centers;

    uint32_t count() const { return end - begin; }
    void add(const Box& box) {
        bounds.add(box);
        centers.add(box.center());
    }
    void addBoundsOf(const Group& other) {
        bounds.add(other.bounds);
        centers.add(other.centers);
    }
};

// A group of more items than this is split by all threads together, and a smaller one by one thread.
inline constexpr uint32_t kLargeGroupItems = 32768;

struct Splitter {
    Reference* references;
    Reference* spare;     // As many again.
    ThreadPool* threads;  // Null if the caller is a task of theirs.

    // These take a group of two or more. They may reorder its references, and neither part is empty.
    std::array<Group, 2> split(const Group& group) const;
    std::array<Group, 2> halve(const Group& group) const;

    Group measure(uint32_t begin, uint32_t end) const;
};

}  // namespace frisket::accel
