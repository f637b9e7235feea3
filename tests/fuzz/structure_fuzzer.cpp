// A libFuzzer target for serialised acceleration structures. Rays go through each one that is accepted.
//
// The version and the checksum are repaired, so that the input gets behind them. So is what the driver must take on
// trust: that the data is as long as it says, and that its references name structures.
#include <algorithm>
#include <cstring>

#include "accel/build.h"
#include "accel/copies.h"
#include "accel/traversal.h"
#include "base/error.h"
#include "base/float_mode.h"
#include "base/jobs/thread_pool.h"
#include "fuzz/rule.h"
#include "support/random.h"

namespace frisket::accel {
namespace {

using Bytes = std::vector<std::byte>;
using test::Random;

// As the specification lays it down. The references follow, and then the driver's checksum.
struct Preamble {
    Version version;
    uint64_t serializedBytes;
    uint64_t structureBytes;
    uint64_t referenceCount;
};

const Version kVersion = Version::of({});

template <typename Item>
Bytes build(ItemKind kind, const std::vector<Item>& items, uint32_t count) {
    const Geometry geometry{.data = reinterpret_cast<const std::byte*>(items.data()),
                            .strideBytes = kind == ItemKind::Boxes ? 2 * sizeof(Item) : sizeof(Item),
                            .range = {count},
                            .vertexFormat = VK_FORMAT_R32G32B32_SFLOAT};
    Bytes bytes(maxStructureBytes(kind, count)), scratch(scratchBytes(count));
    ThreadPool threads(1);
    runBuilds(std::array{Build{.kind = kind, .geometries = {&geometry, 1}, .target = bytes, .scratch = scratch.data()}},
              threads);
    return bytes;
}

Bytes buildBottom(ItemKind kind, uint32_t count, Random& random) {
    std::vector<Point> corners(size_t{3} * count);
    for (Point& corner : corners) corner = {random.real(-1, 1), random.real(-1, 1), random.real(-1, 1)};
    return build(kind, corners, count);
}

Bytes buildTop(const Bytes& bottom, uint32_t count) {
    std::vector<VkAccelerationStructureInstanceKHR> instances;
    for (uint32_t i = 0; i < count; ++i) {
        const VkTransformMatrixKHR moved{{{1, 0, 0, float(i) / 16}, {0, 1, 0, 0}, {0, 0, 1, 0}}};
        instances.push_back({moved, i, 0xff, 0, 0, reinterpret_cast<uint64_t>(bottom.data())});
    }
    return build(ItemKind::Instances, instances, count);
}

const Bytes& soundBottom() {
    Random random(1);
    static const Bytes kBottom = buildBottom(ItemKind::Triangles, 5, random);
    return kBottom;
}

Bytes serialized(const Bytes& structure) {
    Bytes bytes(queryStructure(structure.data(), VK_QUERY_TYPE_ACCELERATION_STRUCTURE_SERIALIZATION_SIZE_KHR));
    serialize(structure.data(), kVersion, bytes.data());
    return bytes;
}

Bytes randomSerialized(Random& random) {
    const ItemKind kind = random.pick({ItemKind::Triangles, ItemKind::Boxes, ItemKind::Instances});
    const uint32_t count = random.below(random.pick({3, 12, 70}));
    return serialized(kind == ItemKind::Instances ? buildTop(soundBottom(), count) : buildBottom(kind, count, random));
}

void repair(Bytes& bytes) {
    auto preamble = loadUnaligned<Preamble>(bytes.data());
    preamble.version = kVersion;
    preamble.serializedBytes = std::min<uint64_t>(preamble.serializedBytes, bytes.size());
    storeUnaligned(bytes.data(), preamble);
    std::span rest = std::span(bytes).subspan(sizeof preamble);
    for (uint64_t i = 0; i < preamble.referenceCount && rest.size() >= sizeof(uint64_t); ++i) {
        if (loadUnaligned<uint64_t>(rest.data()) != 0) storeUnaligned(rest.data(), soundBottom().data());
        rest = rest.subspan(sizeof(uint64_t));
    }
    if (rest.size() < sizeof(Hash128)) return;
    const std::span structure = rest.subspan(sizeof(Hash128));
    storeUnaligned(rest.data(), hashBytes(structure.data(), std::min(structure.size(), preamble.structureBytes)));
}

// Each ray stops at every candidate.
void trace(const Bytes& top, uint32_t mostCandidates) {
    const FloatModeGuard floatMode;
    Random random(2);
    RayPacket rays{};
    constexpr Lanes kAll = (1U << kPacketLanes) - 1;
    forEachLane(kAll, [&](uint32_t lane) {
        const auto address = reinterpret_cast<uint64_t>(top.data());
        rays.structure[0][lane] = uint32_t(address);
        rays.structure[1][lane] = uint32_t(address >> 32);
        rays.flags[lane] = lane % 4 == 0 ? kRayOpaque : kRayNoOpaque;
        rays.cullMask[lane] = 0xff;
        for (size_t axis = 0; axis < 3; ++axis) rays.direction[axis][lane] = random.real(lane < 8 ? 0 : -1, 1);
        rays.committed.t[lane] = 1000;
        rays.progress[lane] = Progress::AtStart;
    });
    Row<uint32_t> candidates{};
    while (const Lanes stopped = proceed(rays, kAll, 0)) {
        forEachLane(stopped, [&](uint32_t lane) {
            demand(++candidates[lane] <= mostCandidates, "no primitive is a candidate twice");
            demand(rays.candidate.instanceItem[lane] < Structure(top.data()).header().itemCount,
                   "a hit has an instance");
        });
    }
}

void test(Bytes bytes) {
    if (bytes.size() < sizeof(Preamble)) return;
    repair(bytes);
    // Exactly as large as it asks for, so that the sanitizer sees any access beyond it.
    Bytes loaded(std::clamp<uint64_t>(loadUnaligned<Preamble>(bytes.data()).structureBytes, sizeof(Header), 1 << 16));
    const Structure structure(loaded.data());
    try {
        deserialize(bytes.data(), kVersion, nullptr, loaded);
    } catch (const Error&) {
        return demand(!structure.header().isBuilt(), "what is refused leaves no structure");
    }
    if (structure.kind() == ItemKind::Instances) {
        trace(loaded, structure.header().itemCount * Structure(soundBottom().data()).header().itemCount);
    } else {
        trace(buildTop(loaded, 1), structure.header().itemCount);
    }
    Bytes again(loaded.size());
    deserialize(serialized(loaded).data(), kVersion, nullptr, again);
    demand(again == loaded, "a structure is read as it was written");
}

}  // namespace
}  // namespace frisket::accel

// NOLINTBEGIN(readability-identifier-naming): libFuzzer names these.
extern "C" size_t LLVMFuzzerMutate(uint8_t* data, size_t size, size_t maxSize);

// Chance would never find a sound tree, so now and then this builds one. Most other changes keep the length.
extern "C" size_t LLVMFuzzerCustomMutator(uint8_t* data, size_t size, size_t maxSize, unsigned seed) {
    frisket::test::Random random(seed);
    if (size < sizeof(frisket::accel::Header) || random.oneIn(50)) {
        const frisket::accel::Bytes fresh = frisket::accel::randomSerialized(random);
        if (fresh.size() <= maxSize) return std::memcpy(data, fresh.data(), fresh.size()), fresh.size();
    }
    if (size < sizeof(uint32_t) || random.oneIn(4)) return LLVMFuzzerMutate(data, size, maxSize);
    uint8_t* const place = data + random.below(size / sizeof(uint32_t)) * sizeof(uint32_t);
    const auto word = frisket::loadUnaligned<uint32_t>(place);
    constexpr uint32_t kInfinity = 0x7f800000;
    const uint32_t changed = random.pick({word + 1, word - 1, word ^ 1U << random.below(32), 0U, ~0U, kInfinity});
    std::memcpy(place, &changed, sizeof changed);
    return size;
}

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
    const std::span bytes = std::as_bytes(std::span(data, size));
    frisket::accel::test({bytes.begin(), bytes.end()});
    return 0;
}
// NOLINTEND(readability-identifier-naming)
