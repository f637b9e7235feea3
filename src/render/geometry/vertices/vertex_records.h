// Memory for the records that a routine writes, laid out as routine/vertex_record.h says.
#pragma once

#include <algorithm>

#include "render/bin/bin_memory.h"
#include "routine/vertex_record.h"

namespace frisket {

class VertexRecords {
public:
    // Forgets the contents. Room that no routine writes takes no memory.
    void reset(uint32_t capacity, uint32_t slotCount) {
        slotCount_ = slotCount;
        const size_t sizeBytes = size_t{capacity / kVertexGroup + 1} * std::max(slotCount, 1U) * sizeof(SlotRow);
        if (sizeBytes > memory_.sizeBytes()) memory_ = LazyMapping(std::max(sizeBytes, 2 * memory_.sizeBytes()));
    }

    uint32_t offsetBytesOf(uint32_t shadedIndex) const {
        return (shadedIndex / kVertexGroup * slotCount_ * kVertexGroup + shadedIndex % kVertexGroup) *
               sizeof(VertexSlot);
    }
    VertexSlot* at(uint32_t shadedIndex) const {
        return reinterpret_cast<VertexSlot*>(memory_.data() + offsetBytesOf(shadedIndex));
    }

private:
    LazyMapping memory_;
    uint32_t slotCount_ = 0;
};

}  // namespace frisket
