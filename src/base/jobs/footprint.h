// The memory that a job reads and writes. Two jobs may run side by side unless their footprints conflict.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

namespace frisket {

// Two mappings of device memory may be of the same file, which their addresses do not show. So while the process has
// more than one, all sets that are not empty intersect. `change` is 1 or -1.
void countMappedFiles(int change);

// It may hold more than was added, and never less. After many ranges it gives up and holds all of memory, which bounds
// the time that a pass with thousands of draws spends on it.
class AddressSet {
public:
    static constexpr size_t kMaxRanges = 256;
    static constexpr size_t kMaxAdditions = 4096;

    void add(const void* data, size_t sizeBytes);
    void addEverything();
    void clear();

    bool holdsEverything() const { return holdsEverything_; }
    bool intersects(const AddressSet& other) const;

private:
    struct Range {
        uintptr_t begin;
        uintptr_t end;
    };

    bool isEmpty() const { return !holdsEverything_ && ranges_.empty(); }

    std::vector<Range> ranges_;  // in rising order, with a gap between each two
    size_t additions_ = 0;
    bool holdsEverything_ = false;
};

// Memory that is both read and written need only be in `writes`.
struct MemoryFootprint {
    AddressSet reads;
    AddressSet writes;

    bool conflictsWith(const MemoryFootprint& other) const {
        return writes.intersects(other.writes) || writes.intersects(other.reads) || reads.intersects(other.writes);
    }

    void clear() {
        reads.clear();
        writes.clear();
    }
};

}  // namespace frisket
