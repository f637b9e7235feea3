// A sparse resource that is a plain range of bytes: a buffer, or an image that is bound whole before it is used.
//
// Binding maps device memory into its addresses, so everything reads and writes it like any other resource.
#pragma once

#include <unordered_map>

#include "base/sparse/block_file.h"
#include "base/sparse/reservation.h"

namespace frisket {

class SparseRange {
public:
    // The size is of whole blocks. Those of a partially resident buffer are listed in base/sparse_blocks.h.
    SparseRange(size_t sizeBytes, bool isPartlyResident);
    ~SparseRange();

    std::span<std::byte> bytes() const { return addresses_.bytes(); }
    bool isPartlyResident() const { return isPartlyResident_; }

    // `memory` has been adopted by the file, or is null to unbind.
    void bind(const BlockFile& file, size_t offsetBytes, size_t sizeBytes, std::byte* memory);

private:
    const std::byte* memoryAt(ptrdiff_t block) const;

    Reservation addresses_;
    bool isPartlyResident_;
    std::unordered_map<ptrdiff_t, const std::byte*> boundBlocks_;
    ptrdiff_t seams_ = 0;  // the places where one mapping ends and the next begins
};

}  // namespace frisket
