#include "render/geometry/tess_geometry/tessellator.h"

#include <gmock/gmock.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <set>

#include "support/random.h"

namespace frisket::test {
namespace {

using Domain = TessellationMode::Domain;
using Spacing = TessellationMode::Spacing;
using Point = Tessellator::Point;

constexpr std::array kSpacings{Spacing::Equal, Spacing::FractionalEven, Spacing::FractionalOdd};

// Inner levels stay above one, where odd spacing would put inner points on the outer edges.
TessellationLevels randomLevels(Random& random) {
    const auto level = [&] {
        return random.oneIn(3) ? float(1 + random.below(3)) : random.real(0.1F, random.oneIn(8) ? 70 : 9);
    };
    return {{level(), level(), level(), level()}, {level() + 1, level() + 1}};
}

// Where the points on one outer edge lie along it.
std::set<float> pointsOnEdge(const TessellationMode& mode, const TessellationLevels& levels, size_t edge) {
    Tessellator tessellator;
    tessellator.run(mode, levels);
    std::set<float> positions;
    for (const auto [u, v] : tessellator.points()) {
        const std::array distances{u, v, mode.domain == Domain::Quads ? 1 - u : 1 - u - v, 1 - v};
        if (distances[edge] == 0) positions.insert(edge % 2 == 0 ? v : u);
    }
    return positions;
}

void expectExactCover(const TessellationMode& mode, const TessellationLevels& levels) {
    Tessellator tessellator;
    tessellator.run(mode, levels);
    const auto corners = tessellator.corners();
    ASSERT_EQ(corners.size(), 3 * countTessellatedPrimitives(mode, levels));
    double total = 0;
    std::set<std::pair<uint16_t, uint16_t>> edges;
    for (size_t first = 0; first < corners.size(); first += 3) {
        double area = 0;
        for (size_t i = 0; i < 3; ++i) {
            const std::pair edge(corners[first + i], corners[first + (i + 1) % 3]);
            const Point from = tessellator.points()[edge.first];
            const Point to = tessellator.points()[edge.second];
            area += double{from[0]} * to[1] - double{to[0]} * from[1];
            ASSERT_TRUE(edges.insert(edge).second);
        }
        ASSERT_GT(mode.isClockwise ? area : -area, 0);
        total += std::abs(area) / 2;
    }
    EXPECT_EQ(total, mode.domain == Domain::Quads ? 1 : 0.5);
}

TEST(Tessellator, TrianglesOfOneWindingCoverTheDomainExactly) {
    Random random(1);
    for (int i = 0; i < 600; ++i) {
        SCOPED_TRACE(i);
        expectExactCover({i % 2 == 0 ? Domain::Triangles : Domain::Quads, kSpacings[i % 3], random.oneIn(2)},
                         randomLevels(random));
    }
}

TEST(Tessellator, AnInnerLevelOfOneCountsAsJustAboveOneUnlessAllLevelsAreOne) {
    const auto points = [](Spacing spacing, float outer) {
        Tessellator tessellator;
        tessellator.run({Domain::Quads, spacing}, {{outer, 1, 1, 1}, {1, -5}});
        return std::multiset(tessellator.points().begin(), tessellator.points().end());
    };
    EXPECT_EQ(points(Spacing::Equal, 1).size(), 4U);
    EXPECT_EQ(points(Spacing::Equal, 2).count({0.5F, 0.5F}), 1U);
    EXPECT_EQ(points(Spacing::FractionalOdd, 1).size(), 4U);
    EXPECT_EQ(points(Spacing::FractionalOdd, 3).count({1, 1}), 2U);
}

TEST(Tessellator, PointModeGivesEachPointOnce) {
    Random random(2);
    Tessellator tessellator;
    for (int i = 0; i < 300; ++i) {
        const TessellationMode mode{Domain(random.below(3)), kSpacings[i % 3], false, true};
        const TessellationLevels levels = randomLevels(random);
        tessellator.run(mode, levels);
        const std::set<Point> distinct(tessellator.points().begin(), tessellator.points().end());
        EXPECT_EQ(distinct.size(), tessellator.corners().size());
        EXPECT_EQ(distinct.size(), countTessellatedPrimitives(mode, levels));
    }
}

TEST(Tessellator, AnOuterEdgeIsSymmetricAndDependsOnItsLevelAlone) {
    Random random(3);
    for (int i = 0; i < 60; ++i) {
        const float level = random.real(0.5F, 66);
        const Spacing spacing = kSpacings[i % 3];
        const std::set<float> expected = pointsOnEdge({Domain::Quads, spacing}, {{level, 1, 1, 1}, {1, 1}}, 0);
        for (const float position : expected) EXPECT_TRUE(expected.contains(1 - position));
        for (size_t edge = 0; edge < 7; ++edge) {
            TessellationLevels levels = randomLevels(random);
            levels.outer[edge % 4] = level;
            EXPECT_EQ(pointsOnEdge({edge < 4 ? Domain::Quads : Domain::Triangles, spacing}, levels, edge % 4),
                      expected);
        }
    }
}

TEST(Tessellator, LevelsAreClampedAndRoundedBySpacing) {
    const auto segments = [](Spacing spacing, float level) {
        return countTessellatedPrimitives({Domain::Isolines, spacing}, {{1, level}, {}});
    };
    const std::map<float, std::array<uint32_t, 3>> expected{
        {-1, {0, 0, 0}}, {0.2F, {1, 2, 1}}, {2, {2, 2, 3}}, {2.1F, {3, 4, 3}}, {1000, {64, 64, 63}}};
    for (const auto& [level, counts] : expected) {
        for (size_t i = 0; i < counts.size(); ++i) EXPECT_EQ(segments(kSpacings[i], level), counts[i]) << level;
    }
    EXPECT_EQ(segments(Spacing::Equal, std::nanf("")), 0U);
}

}  // namespace
}  // namespace frisket::test
