// Builds and updates structures. The bytes of the result are the same with any number of threads.
#pragma once

#include "accel/geometry.h"

namespace frisket {
class ThreadPool;
}

namespace frisket::accel {

inline constexpr uint32_t kScratchAlignmentBytes = 4;

struct Build {
    ItemKind kind = ItemKind::Triangles;
    std::span<const Geometry> geometries;
    Storage target;
    const std::byte* source = nullptr;  // Only an update has one. It may be the target.
    std::byte* scratch = nullptr;
    // If not null, the geometries' ranges are read from here when the build runs.
    const std::byte* indirectRanges = nullptr;
    uint32_t indirectStrideBytes = 0;

    uint64_t inputCount() const;
};

// The most that a build of so many items needs. An update uses no scratch memory.
uint64_t maxStructureBytes(ItemKind kind, uint64_t itemCount);
uint64_t scratchBytes(uint64_t itemCount);

// None may read what another writes. Throws if a target is too small, or if an update does not match its source.
void runBuilds(std::span<const Build> builds, ThreadPool& threads);

}  // namespace frisket::accel
