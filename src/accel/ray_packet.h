// Rays on their way through a structure, one in each lane. A lane of this is the whole state of a ray query.
#pragma once

#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>

namespace frisket::accel {

inline constexpr uint32_t kPacketLanes = 16;

template <typename T>
using Row = std::array<T, kPacketLanes>;
// Bit i is lane i.
using Lanes = uint32_t;

template <typename Visit>
void forEachLane(Lanes lanes, const Visit& visit) {
    for (; lanes != 0; lanes &= lanes - 1) visit(static_cast<uint32_t>(std::countr_zero(lanes)));
}

// SPIR-V's ray flags.
enum RayFlag : uint32_t {
    kRayOpaque = 0x1,
    kRayNoOpaque = 0x2,
    kRayTerminatesOnFirstHit = 0x4,
    kRaySkipsClosestHit = 0x8,
    kRayCullsBackFaces = 0x10,
    kRayCullsFrontFaces = 0x20,
    kRayCullsOpaque = 0x40,
    kRayCullsNoOpaque = 0x80,
    kRaySkipsTriangles = 0x100,
    kRaySkipsBoxes = 0x200,
};

struct Hit {
    // The bits of `traits`, which is 0 if there is no hit. The lowest two are SPIR-V's type of a committed hit.
    static constexpr uint32_t kTriangle = 1, kBox = 2, kOpaque = 4;
    // From this bit on it has the HitKind of ray pipelines: one of these two for a triangle.
    static constexpr uint32_t kKindShift = 8, kFrontFace = 0xfe, kBackFace = 0xff;

    Row<uint32_t> traits;
    Row<float> t;
    std::array<Row<float>, 2> barycentrics;
    Row<uint32_t> instanceItem;  // These two count the items of the two structures (structure.h).
    Row<uint32_t> primitiveItem;
    Row<uint32_t> primitiveIndex;
    Row<uint32_t> geometryIndex;
};

enum class Progress : uint32_t { Finished, AtStart, AtCandidate };

struct alignas(64) RayPacket {
    std::array<Row<uint32_t>, 2> structure;  // The low and the high word of its address, which may be null.
    Row<uint32_t> flags;
    Row<uint32_t> cullMask;
    std::array<Row<float>, 3> origin;
    std::array<Row<float>, 3> direction;
    Row<float> tMin;

    // Traversal changes only what follows.
    Row<Progress> progress;
    Hit committed;  // Its t starts as the ray's tMax.
    Hit candidate;  // It is also the place that traversal goes on from.

    const std::byte* structureOf(uint32_t lane) const {
        return reinterpret_cast<const std::byte*>(structure[0][lane] | uint64_t{structure[1][lane]} << 32);
    }
};

// Generated code names the members of a packet or a hit by the number of their row.
#define RAY_ROW(Struct, member) static_cast<uint32_t>(offsetof(::frisket::accel::Struct, member) / 64)
static_assert(sizeof(Row<uint32_t>) == 64);
inline constexpr uint32_t kHitRows = sizeof(Hit) / 64;
inline constexpr uint32_t kPacketRows = sizeof(RayPacket) / 64;

// A shader keeps a ray query as a word for each row, and one more that stays zero. An index beyond an array of queries
// reads only that last word, and so finds a finished query without a hit.
inline constexpr uint32_t kRayQueryWords = kPacketRows + 1;

}  // namespace frisket::accel
