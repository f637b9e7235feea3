// Lets blocks of device memory appear at a second address, inside a sparse resource.
//
// Device memory is private to its address, which is what gets it huge pages. Only a file can be mapped twice, so a
// block moves into a file in RAM when it is first bound, and keeps its address and its contents. Its offset in the file
// is that address: the file is mostly holes, and neighbouring blocks join into one of the kernel's mappings.
#pragma once

#include <cstddef>
#include <optional>
#include <set>
#include <span>

#include "base/files.h"

namespace frisket {

// All spans are whole sparse blocks, aligned to pages.
class BlockFile {
public:
    // Moves those blocks into the file that are not there yet. Nothing may be writing to them.
    void adopt(std::span<std::byte> memory);
    // Shows adopted blocks at another address too.
    void mapAt(std::byte* address, std::span<std::byte> memory) const;
    // For an allocation that is about to be unmapped.
    void drop(std::span<std::byte> memory) noexcept;

private:
    void growTo(const std::byte* end);
    void adoptRun(std::span<std::byte> memory);
    // How many mappings the blocks of this run make of those around it, beyond what there were.
    ptrdiff_t mappingsAddedBy(std::span<std::byte> run) const;

    std::optional<FileDescriptor> file_;
    const std::byte* end_ = nullptr;  // the file's size, as an address
    std::set<const std::byte*> blocks_;
};

}  // namespace frisket
