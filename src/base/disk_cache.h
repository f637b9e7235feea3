// A folder of files named by hash, shared by all processes of one user and kept under a size.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "base/hash.h"

namespace frisket {

// It takes no lock and reports no error: whatever goes wrong is a miss. Readers check what they get. Thread-safe.
class DiskCache {
public:
    DiskCache(std::string directory, uint64_t capacityBytes)
        : directory_(std::move(directory)), capacityBytes_(capacityBytes) {}

    // Empty on a miss.
    std::vector<std::byte> read(Hash128 key) const;
    void write(Hash128 key, std::span<const std::byte> contents) const;

private:
    std::string pathOf(Hash128 key) const { return directory_ + "/" + key.hex() + ".code"; }
    void account(uint64_t addedBlocks) const;
    // Returns the blocks that are left.
    uint64_t evictOldest() const;

    std::string directory_;
    uint64_t capacityBytes_;
};

}  // namespace frisket
