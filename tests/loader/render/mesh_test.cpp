// A mesh without holes covers each sample exactly once, however it is clipped.
#include <numbers>

#include "support/kit.h"
#include "support/random.h"

namespace frisket::test {
namespace {

constexpr float kPi = std::numbers::pi_v<float>;
constexpr int kMeshesPerTest = 12;

using Rows = std::vector<std::vector<Vec4>>;

struct Meshes : testing::TestWithParam<uint32_t> {
    Target target = clearedTarget({.width = 157, .height = 141, .samples = GetParam(), .colorFormats = {}});
    Random random{testSeed()};

    // Splits each cell along either diagonal, and starts each triangle at any corner, facing either way.
    Vertices triangulate(const Rows& rows) {
        Vertices vertices;
        for (size_t row = 0; row + 1 < rows.size(); ++row) {
            for (size_t column = 0; column + 1 < rows[row].size(); ++column) {
                const Vec4 cell[] = {rows[row][column], rows[row][column + 1], rows[row + 1][column + 1],
                                     rows[row + 1][column]};
                const uint32_t diagonal = random.below(2);
                for (const uint32_t first : {diagonal, diagonal + 2}) {
                    const uint32_t start = random.below(3);
                    const uint32_t step = 1 + random.below(2);
                    for (uint32_t i = 0; i < 3; ++i) vertices.push_back({cell[(first + (start + i * step) % 3) % 4]});
                }
            }
        }
        return vertices;
    }

    // The point lands on (x, y) whatever its w.
    Vec4 withRandomW(float x, float y, float depth = 0.5F) {
        Vec4 position = target.at(x, y, depth).position;
        const float w = random.real(0.2F, 5);
        for (float& component : position) component *= w;
        return position;
    }

    // Many corners are on pixel centres, so that edges run through samples. The cells stay convex.
    Rows jitteredGrid(float cellPixels, const std::function<float(float, float)>& depthAt) {
        const auto jittered = [&](int cell) {
            const float position = (float(cell) + random.real(-0.1F, 0.1F)) * cellPixels;
            return cellPixels >= 6 && random.oneIn(2) ? std::floor(position) + 0.5F : position;
        };
        const int lastCell = int(float(target.info.width) / cellPixels) + 2;
        Rows rows;
        for (int row = -1; row <= lastCell; ++row) {
            rows.emplace_back();
            for (int column = -1; column <= lastCell; ++column) {
                const float x = jittered(column);
                const float y = jittered(row);
                rows.back().push_back(withRandomW(x, y, depthAt(x, y)));
            }
        }
        return rows;
    }

    // Spokes from a point of the target, out to where no guard band reaches.
    Rows web() {
        const float centerX = random.real(0, float(target.info.width));
        const float centerY = random.real(0, float(target.info.height));
        const Vec4 center = withRandomW(centerX, centerY);
        Rows spokes;
        for (float angle = random.real(0, 0.3F); angle < 2 * kPi - 0.15F; angle += random.real(0.15F, 1.2F)) {
            spokes.push_back({center});
            for (const float radius : {random.real(15, 35), random.real(40, 300), std::pow(10.0F, random.real(3, 6))}) {
                spokes.back().push_back(
                    withRandomW(centerX + radius * std::cos(angle), centerY + radius * std::sin(angle)));
            }
        }
        spokes.push_back(spokes.front());
        return spokes;
    }

    // A closed surface around the eye, so that half of it has w < 0. Every ray leaves it once.
    Rows globe() {
        const uint32_t bands = 3 + random.below(6);
        const uint32_t sectors = 4 + random.below(8);
        const float tilt = random.real(0, kPi);
        const float spin = random.real(0, kPi);
        Rows rows(bands + 1);
        for (uint32_t band = 0; band <= bands; ++band) {
            const float latitude = kPi * float(band) / float(bands);
            for (uint32_t sector = 0; sector <= sectors; ++sector) {
                const bool repeatsFirst = sector == sectors || (sector > 0 && band % bands == 0);
                const float longitude = spin + 2 * kPi * float(sector) / float(sectors);
                const float radius = random.real(1, 8);
                const float x = radius * std::sin(latitude) * std::cos(longitude);
                const float y = radius * std::sin(latitude) * std::sin(longitude);
                const float z = radius * std::cos(latitude);
                const float w = z * std::cos(tilt) - y * std::sin(tilt);
                const Vec4 position{x, y * std::cos(tilt) + z * std::sin(tilt), 0.9F * (w - 0.05F), w};
                rows[band].push_back(repeatsFirst ? rows[band].front() : position);
            }
        }
        return rows;
    }

    std::vector<uint8_t> timesCovered(const Vertices& mesh, bool depthClamp = false) const {
        target.render({.clear = VK_IMAGE_ASPECT_STENCIL_BIT}, [&](const Pass& pass) {
            pass.draw({.passOp = VK_STENCIL_OP_INCREMENT_AND_CLAMP,
                       .fragmentShader = kNoFragmentShader,
                       .depthClamp = depthClamp},
                      mesh);
        });
        return target.stencil();
    }

    testing::AssertionResult coversOnce(const Vertices& mesh, bool depthClamp = false) const {
        return sameSamples(target, timesCovered(mesh, depthClamp), std::vector<uint8_t>(target.sampleCount(), 1));
    }
};
INSTANTIATE_TEST_SUITE_P(, Meshes, testing::Values(1, 4), testing::PrintToStringParamName());

TEST_P(Meshes, CoverEachSampleOnce) {
    for (const float cellPixels : {1.3F, 3.0F, 6.0F, 8.0F, 13.0F, 32.0F, 64.0F, 150.0F}) {
        EXPECT_TRUE(coversOnce(triangulate(jitteredGrid(cellPixels, [](float, float) { return 0.5F; })))) << cellPixels;
    }
}

TEST_P(Meshes, BeyondTheGuardBandCoverEachSampleOnce) {
    for (int mesh = 0; mesh < kMeshesPerTest; ++mesh) EXPECT_TRUE(coversOnce(triangulate(web()))) << "mesh " << mesh;
}

TEST_P(Meshes, AroundTheEyeCoverEachSampleOnce) {
    for (int mesh = 0; mesh < kMeshesPerTest; ++mesh) {
        const Vertices vertices = triangulate(globe());
        EXPECT_TRUE(coversOnce(vertices)) << "mesh " << mesh;
        EXPECT_TRUE(coversOnce(vertices, true)) << "mesh " << mesh << " with depth clamp";
    }
}

TEST_P(Meshes, ThroughTheNearAndFarPlanesCoverEachSampleBetweenThemOnce) {
    for (int mesh = 0; mesh < kMeshesPerTest / 2; ++mesh) {
        const float angle = random.real(0, 2 * kPi);
        const auto depthAt = [&](float x, float y) {
            return 0.5F + ((x - 80) * std::cos(angle) + (y - 70) * std::sin(angle)) / 90;
        };
        const Vertices vertices = triangulate(jitteredGrid(random.real(6, 50), depthAt));
        const std::vector<uint8_t> actual = timesCovered(vertices);
        auto next = actual.begin();
        const auto expected = tabulate<uint8_t>(target, [&](uint32_t x, uint32_t y, uint32_t) {
            const bool drawn = *next++ != 0;
            const float pixelsInside = (0.5F - std::abs(depthAt(float(x) + 0.5F, float(y) + 0.5F) - 0.5F)) * 90;
            return std::abs(pixelsInside) < 0.6F ? drawn : pixelsInside > 0;
        });
        EXPECT_TRUE(sameSamples(target, actual, expected)) << "mesh " << mesh;
        EXPECT_TRUE(coversOnce(vertices, true)) << "mesh " << mesh << " with depth clamp";
    }
}

}  // namespace
}  // namespace frisket::test
