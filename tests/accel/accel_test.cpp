// Acceleration structures without the API: builds, traversal against a model in doubles, and serialised bytes.
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <cstring>
#include <optional>

#include "accel/build.h"
#include "accel/copies.h"
#include "accel/soundness.h"
#include "accel/traversal.h"
#include "base/error.h"
#include "base/float_mode.h"
#include "base/jobs/thread_pool.h"
#include "support/random.h"

namespace frisket::accel {
namespace {

using Bytes = std::vector<std::byte>;
using Triangle = std::array<Point, 3>;
using test::Random;

constexpr VkTransformMatrixKHR kIdentity{{{1, 0, 0, 0}, {0, 1, 0, 0}, {0, 0, 1, 0}}};

Geometry geometryOf(const std::vector<Triangle>& triangles) {
    return {.data = reinterpret_cast<const std::byte*>(triangles.data()),
            .strideBytes = sizeof(Point),
            .range = {static_cast<uint32_t>(triangles.size())},
            .vertexFormat = VK_FORMAT_R32G32B32_SFLOAT};
}

// Into exactly as much memory as the driver asks for.
Bytes build(ItemKind kind, const Geometry& geometry, uint32_t threadCount = 1) {
    Bytes bytes(maxStructureBytes(kind, geometry.range.primitiveCount), std::byte(threadCount));
    Bytes scratch(scratchBytes(geometry.range.primitiveCount));
    ThreadPool threads(threadCount);
    runBuilds(std::array{Build{.kind = kind, .geometries = {&geometry, 1}, .target = bytes, .scratch = scratch.data()}},
              threads);
    bytes.resize(Structure(bytes.data()).sizeBytes());
    return bytes;
}

Bytes buildTop(const Bytes& bottom, const std::vector<VkTransformMatrixKHR>& transforms = {kIdentity}) {
    std::vector<VkAccelerationStructureInstanceKHR> instances;
    for (const VkTransformMatrixKHR& transform : transforms)
        instances.push_back({transform, 0, 0xff, 0, 0, reinterpret_cast<uint64_t>(bottom.data())});
    return build(ItemKind::Instances, {.data = reinterpret_cast<const std::byte*>(instances.data()),
                                       .strideBytes = sizeof instances[0],
                                       .range = {static_cast<uint32_t>(instances.size())}});
}

Point randomPoint(Random& random, float reach) {
    return {random.real(-reach, reach), random.real(-reach, reach), random.real(-reach, reach)};
}

std::vector<Triangle> randomTriangles(Random& random, size_t count, float size) {
    std::vector<Triangle> triangles(count);
    for (Triangle& triangle : triangles) {
        const Point center = randomPoint(random, 4);
        for (Point& corner : triangle) {
            corner = randomPoint(random, size);
            for (size_t axis = 0; axis < 3; ++axis) corner[axis] += center[axis];
        }
    }
    return triangles;
}

struct Ray {
    Point origin;
    Point direction;
};

// Neighbours are alike or not, so that packets both stay together and fall apart.
std::vector<Ray> randomRays(Random& random, size_t count) {
    std::vector<Ray> rays;
    for (size_t i = 0; i < count; ++i) {
        Ray ray{randomPoint(random, 4), randomPoint(random, 1)};
        if (i / kPacketLanes % 2 == 0 && i % kPacketLanes != 0) {
            ray = rays.back();
            for (float& component : ray.direction) component += random.real(-0.03F, 0.03F);
        }
        rays.push_back(ray);
    }
    return rays;
}

struct Found {
    uint32_t instance;
    uint32_t primitive;
    float t;
    bool isFront;

    bool operator==(const Found&) const = default;
};

// For each ray its candidates in order, none of which is confirmed, and then its committed hit if it has one.
std::vector<std::vector<Found>> trace(const Bytes& top, std::span<const Ray> rays, uint32_t flags,
                                      uint32_t lanes = kPacketLanes) {
    const FloatModeGuard floatMode;
    std::vector<std::vector<Found>> found(rays.size());
    for (size_t first = 0; first < rays.size(); first += lanes) {
        RayPacket packet{};
        const Lanes all = (1U << std::min<size_t>(lanes, rays.size() - first)) - 1;
        forEachLane(all, [&](uint32_t lane) {
            const auto address = reinterpret_cast<uint64_t>(top.data());
            packet.structure[0][lane] = static_cast<uint32_t>(address);
            packet.structure[1][lane] = static_cast<uint32_t>(address >> 32);
            packet.cullMask[lane] = 0xff;
            for (size_t axis = 0; axis < 3; ++axis) {
                packet.origin[axis][lane] = rays[first + lane].origin[axis];
                packet.direction[axis][lane] = rays[first + lane].direction[axis];
            }
            packet.committed.t[lane] = INFINITY;
            packet.progress[lane] = Progress::AtStart;
        });
        const auto note = [&](const Hit& hit, uint32_t lane) {
            if (hit.traits[lane] == 0) return;
            found[first + lane].push_back({Structure(top.data()).instances()[hit.instanceItem[lane]].instanceIndex,
                                           hit.primitiveIndex[lane], hit.t[lane],
                                           hit.traits[lane] >> Hit::kKindShift == Hit::kFrontFace});
        };
        while (const Lanes stopped = proceed(packet, all, flags))
            forEachLane(stopped, [&](uint32_t lane) { note(packet.candidate, lane); });
        forEachLane(all, [&](uint32_t lane) { note(packet.committed, lane); });
    }
    return found;
}

using Vector = std::array<double, 3>;

double tripleProduct(const Vector& a, const Vector& b, const Vector& c) {
    return a[0] * (b[1] * c[2] - b[2] * c[1]) + a[1] * (b[2] * c[0] - b[0] * c[2]) + a[2] * (b[0] * c[1] - b[1] * c[0]);
}

// The model: Cramer's rule on origin + t * direction = a + u * (b - a) + v * (c - a), in the world's space.
std::optional<Found> solve(const Ray& ray, const Triangle& triangle, const VkTransformMatrixKHR& transform) {
    Vector back, along, across, offset;
    for (size_t axis = 0; axis < 3; ++axis) {
        const float* row = transform.matrix[axis];
        const auto placed = [&](const Point& p) {
            return double{row[0]} * p[0] + double{row[1]} * p[1] + double{row[2]} * p[2] + row[3];
        };
        back[axis] = -ray.direction[axis];
        along[axis] = placed(triangle[1]) - placed(triangle[0]);
        across[axis] = placed(triangle[2]) - placed(triangle[0]);
        offset[axis] = ray.origin[axis] - placed(triangle[0]);
    }
    const double volume = tripleProduct(back, along, across);
    const double t = tripleProduct(offset, along, across) / volume;
    const double u = tripleProduct(back, offset, across) / volume, v = tripleProduct(back, along, offset) / volume;
    if (t <= 0 || u < 0 || v < 0 || u + v > 1) return std::nullopt;
    return Found{0, 0, static_cast<float>(t), volume > 0};
}

struct Soup {
    Random random{7};
    std::vector<Triangle> triangles = randomTriangles(random, 300, 1);
    std::vector<VkTransformMatrixKHR> transforms{kIdentity,
                                                 {{{0, -2, 0, 1}, {0.5F, 0, 0, 0}, {0, 0.3F, 1, -2}}},
                                                 {{{0.6F, 0, 0.8F, 0}, {0, 1, 0, 3}, {-0.8F, 0, 0.6F, 0}}}};
    Bytes bottom = build(ItemKind::Triangles, geometryOf(triangles));
    Bytes top = buildTop(bottom, transforms);
    std::vector<Ray> rays = randomRays(random, 128);

    void expectTheModelsHits() const {
        const auto candidates = trace(top, rays, kRayNoOpaque), closest = trace(top, rays, kRayOpaque);
        size_t hitCount = 0;
        for (size_t i = 0; i < rays.size(); ++i) {
            std::vector<Found> expected, actual = candidates[i];
            for (uint32_t instance = 0; instance < transforms.size(); ++instance) {
                for (uint32_t primitive = 0; primitive < triangles.size(); ++primitive) {
                    if (const auto hit = solve(rays[i], triangles[primitive], transforms[instance]))
                        expected.push_back({instance, primitive, hit->t, hit->isFront});
                }
            }
            std::ranges::sort(expected, {}, &Found::t);
            std::ranges::sort(actual, {}, &Found::t);
            ASSERT_EQ(actual.size(), expected.size()) << "ray " << i;
            ASSERT_EQ(closest[i], std::vector(actual.begin(), actual.begin() + (actual.empty() ? 0 : 1)));
            for (size_t k = 0; k < actual.size(); ++k, ++hitCount) {
                EXPECT_NEAR(actual[k].t, expected[k].t, 1e-3);
                actual[k].t = expected[k].t;
                EXPECT_EQ(actual[k], expected[k]) << "ray " << i;
            }
        }
        EXPECT_GT(hitCount, rays.size());
    }
};

TEST(Traversal, OffersEveryTriangleOnTheRayOnceAndCommitsTheClosest) { Soup().expectTheModelsHits(); }

TEST(Traversal, GivesARayTheSameHitsInTheSameOrderAloneAndInAPacket) {
    const Soup soup;
    for (const uint32_t flags : {uint32_t{kRayNoOpaque}, uint32_t{kRayOpaque}, kRayOpaque | kRayTerminatesOnFirstHit})
        EXPECT_EQ(trace(soup.top, soup.rays, flags), trace(soup.top, soup.rays, flags, 1)) << flags;
}

// The surface of a cube, cut into squares and those into triangles.
std::vector<Triangle> dicedCube(const Point& center, float halfSize) {
    constexpr int kCells = 6;
    std::vector<Triangle> triangles;
    for (int cell = 0; cell < 6 * kCells * kCells; ++cell) {
        const int face = cell / (kCells * kCells);
        const auto corner = [&](int right, int up) {
            const std::array steps{face / 3 * kCells, cell % kCells + right, cell / kCells % kCells + up};
            Point point;
            for (int axis = 0; axis < 3; ++axis)
                point[axis] =
                    center[axis] + halfSize * (2.0F * static_cast<float>(steps[(axis + face) % 3]) / kCells - 1);
            return point;
        };
        triangles.push_back({corner(0, 0), corner(1, 0), corner(1, 1)});
        triangles.push_back({corner(0, 0), corner(1, 1), corner(0, 1)});
    }
    return triangles;
}

TEST(Traversal, LeavesAClosedSurfaceExactlyOnceThroughItsCornersAndEdges) {
    Random random(3);
    for (const auto& [distance, halfSize] : {std::pair{0.0F, 3.0F}, {0.0F, 1e-20F}, {1000.0F, 0.7F}, {1e19F, 1e20F}}) {
        const Point center{distance, -distance, distance};
        const std::vector<Triangle> triangles = dicedCube(center, halfSize);
        const Bytes bottom = build(ItemKind::Triangles, geometryOf(triangles));
        std::vector<Ray> rays;
        for (const Triangle& triangle : triangles) {
            for (const float share : {0.0F, 0.5F, random.real(0, 1)}) {
                Ray& ray = rays.emplace_back(Ray{randomPoint(random, random.oneIn(2) ? 0 : 0.9F * halfSize)});
                const Point& end = triangle[1 + random.below(2)];
                for (size_t axis = 0; axis < 3; ++axis) {
                    ray.origin[axis] += center[axis];
                    ray.direction[axis] =
                        triangle[0][axis] + share * (end[axis] - triangle[0][axis]) - ray.origin[axis];
                }
            }
        }
        EXPECT_THAT(trace(buildTop(bottom), rays, kRayNoOpaque), testing::Each(testing::SizeIs(1))) << halfSize;
    }
}

// "Degenerate Primitives and Instances": two corners are the same, or all three differ in only one coordinate.
TEST(Traversal, DegenerateTrianglesAreNeverHit) {
    Random random(13);
    for (size_t axis = 0; axis < 3; ++axis) {
        const Point start = randomPoint(random, 1), end = randomPoint(random, 1);
        Triangle line{start, start, start};
        line[1][axis] += 0.7F;
        line[2][axis] += 1.9F;
        for (const Triangle& triangle : {line, Triangle{start, end, start}}) {
            std::vector<Ray> rays(512);
            for (Ray& ray : rays) {
                ray.origin = randomPoint(random, 4);
                const float share = random.real(0, 1);
                for (size_t i = 0; i < 3; ++i)
                    ray.direction[i] = start[i] + share * (triangle[1][i] - start[i]) - ray.origin[i];
            }
            const Bytes bottom = build(ItemKind::Triangles, geometryOf({triangle}));
            const auto found = trace(buildTop(bottom), rays, kRayOpaque);
            EXPECT_EQ(std::ranges::count(found, std::vector<Found>()), std::ssize(rays)) << "axis " << axis;
        }
    }
}

TEST(Traversal, RaysThatAreNoNumbersHitNothing) {
    const std::vector<Ray> rays{{{NAN, 0, 0}, {1, 0, 0}}, {{0, 0, 0}, {0, INFINITY, 0}}, {{0, 0, 0}, {0, 0, 0}}};
    EXPECT_THAT(trace(Soup().top, rays, kRayNoOpaque), testing::Each(testing::IsEmpty()));
}

TEST(Builds, GiveTheSameBytesWithAnyNumberOfThreads) {
    Random random(5);
    std::vector<Triangle> triangles = randomTriangles(random, 70'000, 0.05F);
    for (size_t i = 0; i < triangles.size(); i += 1000) triangles[i][1][0] = NAN;
    const Bytes alone = build(ItemKind::Triangles, geometryOf(triangles), 1);
    EXPECT_EQ(findFault(alone), nullptr);
    EXPECT_EQ(Structure(alone.data()).header().itemCount, 70'000U - 70);
    EXPECT_TRUE(alone == build(ItemKind::Triangles, geometryOf(triangles), 5));
}

// Equal centres leave the heuristic no cut, and sizes that keep growing make it cut off one triangle at a time.
TEST(Builds, FitTheirPromisedSizeAndDepthWhateverTheInput) {
    for (const size_t count : {0, 1, 4, 5, 9, 40, 41, 700}) {
        for (const float growth : {1.0F, 1.3F, 20.0F}) {
            std::vector<Triangle> triangles;
            for (float size = 1e-37F; triangles.size() < count; size *= growth)
                triangles.push_back({Point{size, 0, 0}, Point{0, size, 0}, Point{0, 0, size}});
            const Bytes bottom = build(ItemKind::Triangles, geometryOf(triangles));
            EXPECT_EQ(findFault(bottom), nullptr) << count << " triangles that grow by " << growth;
            EXPECT_EQ(findFault(buildTop(bottom, std::vector(count, kIdentity))), nullptr);
        }
    }
}

TEST(Builds, AnUpdateFollowsTheVerticesAndRefusesOtherCounts) {
    Soup soup;
    soup.triangles = randomTriangles(soup.random, soup.triangles.size(), 1);
    Geometry geometry = geometryOf(soup.triangles);
    const std::array update{Build{.geometries = {&geometry, 1}, .target = soup.bottom, .source = soup.bottom.data()}};
    ThreadPool threads(1);
    runBuilds(update, threads);
    soup.top = buildTop(soup.bottom, soup.transforms);
    soup.expectTheModelsHits();
    --geometry.range.primitiveCount;
    EXPECT_THROW(runBuilds(update, threads), Error);
}

const Version kVersion = Version::of({1, 2});
constexpr size_t kPreambleBytes = 2 * VK_UUID_SIZE + 3 * sizeof(uint64_t);

Bytes serialized(const Bytes& structure) {
    Bytes bytes(queryStructure(structure.data(), VK_QUERY_TYPE_ACCELERATION_STRUCTURE_SERIALIZATION_SIZE_KHR));
    serialize(structure.data(), kVersion, bytes.data());
    return bytes;
}

TEST(Serialization, MovesAStructureToOtherBottomLevels) {
    Soup soup;
    Bytes bottom(soup.bottom.size()), top = serialized(soup.top);
    deserialize(serialized(soup.bottom).data(), kVersion, nullptr, bottom);
    for (size_t i = 0; i < soup.transforms.size(); ++i) {
        EXPECT_EQ(loadUnaligned<std::byte*>(&top[kPreambleBytes + 8 * i]), soup.bottom.data());
        storeUnaligned(&top[kPreambleBytes + 8 * i], bottom.data());
    }
    std::ranges::fill(soup.bottom, std::byte{});
    deserialize(top.data(), kVersion, nullptr, soup.top);
    soup.expectTheModelsHits();
}

TEST(Serialization, RefusesAChangeToAnyByteAndADestinationThatIsTooSmall) {
    Random random(9);
    const Bytes structure = build(ItemKind::Triangles, geometryOf(randomTriangles(random, 6, 1)));
    Bytes bytes = serialized(structure), target(structure.size());
    for (std::byte& byte : bytes) {
        byte ^= std::byte{0x10};
        EXPECT_THROW(deserialize(bytes.data(), kVersion, nullptr, target), Error) << &byte - bytes.data();
        EXPECT_FALSE(Structure(target.data()).hasItems());
        byte ^= std::byte{0x10};
    }
    target.pop_back();
    EXPECT_THROW(deserialize(bytes.data(), kVersion, nullptr, target), Error);
}

// As if the checksum had been made to fit. What passes must be safe to walk, and offers no triangle twice.
TEST(Serialization, AcceptsOnlyTrees) {
    Random random(11);
    const Bytes sound = build(ItemKind::Triangles, geometryOf(randomTriangles(random, 60, 3)));
    const std::vector<Ray> rays = randomRays(random, 4);
    uint32_t refusedCount = 0;
    for (size_t offsetBytes = 0; offsetBytes < sound.size(); offsetBytes += 4) {
        Bytes damaged = sound;
        const auto word = loadUnaligned<uint32_t>(&damaged[offsetBytes]);
        storeUnaligned(&damaged[offsetBytes], random.pick({word + 1, word - 1, word ^ Child::kLeafBit, random.bits()}));
        if (findFault(damaged) != nullptr) {
            ++refusedCount;
            continue;
        }
        for (const std::vector<Found>& found : trace(buildTop(damaged), rays, kRayNoOpaque))
            ASSERT_LE(found.size(), 60U);
    }
    EXPECT_GT(refusedCount, 60U);
}

}  // namespace
}  // namespace frisket::accel
