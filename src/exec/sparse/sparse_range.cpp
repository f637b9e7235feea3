#include "exec/sparse/sparse_range.h"

#include "base/sparse_blocks.h"

namespace frisket {
namespace {

// The kernel joins neighbouring blocks that are both unbound, or that follow each other in memory too.
bool isSeam(const std::byte* before, const std::byte* after) {
    return before ? after != before + kSparseBlockBytes : after != nullptr;
}

}  // namespace

SparseRange::SparseRange(size_t sizeBytes, bool isPartlyResident)
    : addresses_(sizeBytes), isPartlyResident_(isPartlyResident) {
    if (isPartlyResident_) setBlockStates(bytes(), BlockState::Unbound);
}

SparseRange::~SparseRange() {
    if (isPartlyResident_) setBlockStates(bytes(), BlockState::Ordinary);
    spendMappings(-seams_);
}

const std::byte* SparseRange::memoryAt(ptrdiff_t block) const {
    const auto found = boundBlocks_.find(block);
    return found != boundBlocks_.end() ? found->second : nullptr;
}

void SparseRange::bind(const BlockFile& file, size_t offsetBytes, size_t sizeBytes, std::byte* memory) {
    const auto first = static_cast<ptrdiff_t>(offsetBytes / kSparseBlockBytes);
    const auto end = first + static_cast<ptrdiff_t>(sizeBytes / kSparseBlockBytes);
    const auto newMemoryAt = [&](ptrdiff_t block) -> const std::byte* {
        if (block < first || block >= end) return memoryAt(block);
        return memory ? memory + (block - first) * kSparseBlockBytes : nullptr;
    };
    ptrdiff_t addedSeams = 0;
    for (ptrdiff_t block = first; block <= end; ++block)
        addedSeams += isSeam(newMemoryAt(block - 1), newMemoryAt(block)) - isSeam(memoryAt(block - 1), memoryAt(block));
    spendMappings(addedSeams);
    seams_ += addedSeams;

    const std::span<std::byte> blocks = bytes().subspan(offsetBytes, sizeBytes);
    // A block counts as unbound only while it is private memory, which may be zeroed at any time.
    if (memory) {
        if (isPartlyResident_) setBlockStates(blocks, BlockState::Bound);
        file.mapAt(blocks.data(), {memory, sizeBytes});
        for (ptrdiff_t block = first; block < end; ++block) boundBlocks_[block] = newMemoryAt(block);
    } else {
        Reservation::reset(blocks);
        if (isPartlyResident_) setBlockStates(blocks, BlockState::Unbound);
        for (ptrdiff_t block = first; block < end; ++block) boundBlocks_.erase(block);
    }
}

}  // namespace frisket
