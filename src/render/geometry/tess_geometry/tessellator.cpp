#include "render/geometry/tess_geometry/tessellator.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <numeric>

namespace frisket {
namespace {

using Domain = TessellationMode::Domain;
using Spacing = TessellationMode::Spacing;

constexpr uint32_t kOne = 1U << 23;
// Keeps the points of a vanishing segment apart, also in the rings within it.
constexpr double kShortestSegment = 0x1p-16;

// The division of one edge.
//
// With fractional spacing, each rise of the level by two splits one point in either half of the edge, and a short
// segment grows between its two parts. Vulkan leaves open which point, and how the others make room. The CTS compares
// pixels with the choice of Direct3D's hardware, so that is ours too. Here a level of 5 rises to 7:
//
//     0-------1-------2-------3-------4-------5
//     0------1--2------3------4------5--6------7
//
class Subdivision {
public:
    Subdivision() = default;
    Subdivision(Spacing spacing, float level) {
        const float least = spacing == Spacing::FractionalEven ? 2 : 1;
        const float most = kMaxTessellationLevel - (spacing == Spacing::FractionalOdd ? 1 : 0);
        level = level > least ? std::min(level, most) : least;
        segments_ = static_cast<uint32_t>(std::ceil(level));
        if (spacing == Spacing::FractionalEven) segments_ += segments_ % 2;
        if (spacing == Spacing::FractionalOdd) segments_ |= 1;
        level_ = spacing == Spacing::Equal ? static_cast<float>(segments_) : level;
    }

    // An inner level of one counts as 1 + epsilon. With odd spacing that leaves the inner points on the outer edges.
    static Subdivision inner(Spacing spacing, float level) {
        Subdivision division(spacing == Spacing::FractionalOdd || level > 2 ? spacing : Spacing::FractionalEven, level);
        if (division.segments_ == 1) division.segments_ = 3;
        return division;
    }

    uint32_t segments() const { return segments_; }

    uint32_t at(uint32_t point) const {
        if (2 * point > segments_) return kOne - at(segments_ - point);
        if (2 * point == segments_) return kOne / 2;
        if (point == 0 || level_ == 1) return 0;
        // The point moves evenly, from its place among two fewer equal segments to its place among these.
        const uint32_t fewer = segments_ - 2;
        const double before = static_cast<double>(point > splitPoint(fewer) ? point - 1 : point) / fewer;
        const double growth = std::max((level_ - static_cast<double>(fewer)) / 2, kShortestSegment * segments_);
        const double position = std::lerp(before, static_cast<double>(point) / segments_, growth);
        return static_cast<uint32_t>(std::lrint(position * kOne));
    }

private:
    // Every other point of a half splits in turn, from the end inwards, until the half has twice as many segments. Then
    // it begins again: 1; 1, 3; 1, 3, 5, 7; and so on. A single segment has only its end to split.
    static uint32_t splitPoint(uint32_t segments) {
        const uint32_t half = segments / 2;
        return half == 0 ? 0 : 2 * (half - std::bit_floor(half)) + 1;
    }

    uint32_t segments_ = 0;
    float level_ = 1;
};

// The subdivisions that a patch's levels ask for.
struct Subdivisions {
    Subdivisions(const TessellationMode& mode, const TessellationLevels& levels) {
        const bool isIsolines = mode.domain == Domain::Isolines;
        const size_t outerCount = isIsolines ? 2 : mode.domain == Domain::Triangles ? 3 : 4;
        for (size_t i = 0; i < outerCount; ++i) {
            isDiscarded |= !(levels.outer[i] > 0);
            outer[i] = {isIsolines && i == 0 ? Spacing::Equal : mode.spacing, levels.outer[i]};
            outerSegments += outer[i].segments();
        }
        isUndivided = outerSegments == outerCount;
        for (size_t i = 0; i + 2 < outerCount; ++i) {
            isUndivided &= Subdivision(mode.spacing, levels.inner[i]).segments() == 1;
            inner[i] = Subdivision::inner(mode.spacing, levels.inner[i]);
        }
    }

    std::array<Subdivision, 4> outer;
    std::array<Subdivision, 2> inner;
    uint32_t outerSegments = 0;
    bool isDiscarded = false;
    bool isUndivided = false;
};

uint32_t countInnerPoints(Domain domain, const Subdivisions& plan) {
    if (plan.isUndivided) return 0;
    const uint32_t segments = plan.inner[0].segments();
    if (domain == Domain::Quads) return (segments - 1) * (plan.inner[1].segments() - 1);
    uint32_t points = 0;
    for (uint32_t depth = 1; 2 * depth <= segments; ++depth) points += std::max(3 * (segments - 2 * depth), 1U);
    return points;
}

// The point that projects onto a side at `along`, and lies as far from it as the corner that projects onto `inset`.
std::array<uint32_t, 2> triangleCoordinates(size_t side, uint32_t along, uint32_t inset) {
    const uint32_t third = inset / 3;
    const uint32_t rising = along - third;
    const uint32_t falling = kOne - along - third;
    if (side == 0) return {rising, 2 * third};
    if (side == 1) return {falling, rising};
    return {2 * third, falling};
}

// The point `along` a side of a rectangle whose last column and row are given.
std::array<uint32_t, 2> rectangleCoordinates(size_t side, uint32_t along, uint32_t right, uint32_t top) {
    if (side == 0) return {along, 0};
    if (side == 1) return {right, along};
    if (side == 2) return {right - along, top};
    return {0, top - along};
}

}  // namespace

struct Tessellator::Plan : Subdivisions {
    using Subdivisions::Subdivisions;

    // The first outer level is that of the side u = 0, which a ring comes to last.
    template <size_t kSides>
    const Subdivision& side(size_t index) const {
        return outer[(index + 1) % kSides];
    }
    template <size_t kSides>
    std::array<uint32_t, kSides> sideSegments() const {
        std::array<uint32_t, kSides> segments;
        for (size_t i = 0; i < kSides; ++i) segments[i] = side<kSides>(i).segments();
        return segments;
    }
};

uint32_t countTessellatedPrimitives(const TessellationMode& mode, const TessellationLevels& levels) {
    const Subdivisions plan(mode, levels);
    if (plan.isDiscarded) return 0;
    if (mode.domain == Domain::Isolines) {
        return plan.outer[0].segments() * (plan.outer[1].segments() + (mode.isPointMode ? 1 : 0));
    }
    // Euler's formula gives the triangles.
    const uint32_t innerPoints = countInnerPoints(mode.domain, plan);
    return mode.isPointMode ? plan.outerSegments + innerPoints : plan.outerSegments + 2 * innerPoints - 2;
}

void Tessellator::run(const TessellationMode& mode, const TessellationLevels& levels) {
    if (mode == mode_ && levels == levels_) return;
    mode_ = mode;
    levels_.reset();
    points_.clear();
    corners_.clear();
    const Plan plan(mode, levels);
    if (plan.isDiscarded) return;
    switch (mode.domain) {
        case Domain::Triangles: makeTriangles(plan); break;
        case Domain::Quads: makeQuads(plan); break;
        case Domain::Isolines: makeIsolines(plan); break;
    }
    if (mode.isPointMode) {
        corners_.resize(points_.size());
        std::iota(corners_.begin(), corners_.end(), 0);
    }
    levels_ = levels;
}

uint16_t Tessellator::addPoint(std::array<uint32_t, 2> steps) {
    points_.push_back({static_cast<float>(steps[0]) / kOne, static_cast<float>(steps[1]) / kOne});
    return points_.size() - 1;
}

// The corners come in the direction of the rings, which is clockwise when the origin is at the upper left.
void Tessellator::addTriangle(uint16_t a, uint16_t b, uint16_t c) {
    corners_.push_back(a);
    corners_.push_back(mode_.isClockwise ? b : c);
    corners_.push_back(mode_.isClockwise ? c : b);
}

// A ring whose sides have no segments is one point.
template <size_t kSides, typename Position>
Tessellator::Ring<kSides> Tessellator::addRing(const std::array<uint32_t, kSides>& segments, Position position) {
    Ring<kSides> ring;
    const uint16_t first = addPoint(position(0, 0));
    for (size_t side = 0; side < kSides; ++side) {
        ring[side].segments = segments[side];
        ring[side].points[0] = points_.size() - 1;
        for (uint32_t i = 1; i <= segments[side]; ++i) {
            const bool closes = side + 1 == kSides && i == segments[side];
            ring[side].points[i] = closes ? first : addPoint(position(side, i));
        }
    }
    return ring;
}

// Fills the gap between two rings with triangles. It walks along both sides, and always takes the segment whose middle
// comes first, so the pattern depends on nothing but the two numbers of segments. The CTS expects the inner one to win
// a tie.
void Tessellator::stitch(const Side& outer, const Side& inner) {
    for (uint32_t i = 0, j = 0; i < outer.segments || j < inner.segments;) {
        const bool isOuterBehind = (2 * i + 1) * (inner.segments + 2) < (2 * j + 3) * outer.segments;
        if (j == inner.segments || (i < outer.segments && isOuterBehind)) {
            addTriangle(outer.points[i], outer.points[i + 1], inner.points[j]);
            ++i;
        } else {
            addTriangle(outer.points[i], inner.points[j + 1], inner.points[j]);
            ++j;
        }
    }
}

void Tessellator::makeTriangles(const Plan& plan) {
    Ring<3> ring = addRing(plan.sideSegments<3>(), [&](size_t side, uint32_t i) {
        return triangleCoordinates(side, plan.side<3>(side).at(i), 0);
    });
    const Subdivision& division = plan.inner[0];
    for (uint32_t depth = 1; !plan.isUndivided && 2 * depth <= division.segments(); ++depth) {
        const uint32_t segments = division.segments() - 2 * depth;
        const uint32_t inset = division.at(depth);
        const Ring<3> inner = addRing<3>({segments, segments, segments}, [&](size_t side, uint32_t i) {
            return triangleCoordinates(side, division.at(depth + i), inset);
        });
        for (size_t side = 0; side < ring.size(); ++side) stitch(ring[side], inner[side]);
        ring = inner;
    }
    if (ring[0].segments == 1) addTriangle(ring[0].points[0], ring[1].points[0], ring[2].points[0]);
}

void Tessellator::makeQuads(const Plan& plan) {
    const Ring<4> ring = addRing(plan.sideSegments<4>(), [&](size_t side, uint32_t i) {
        return rectangleCoordinates(side, plan.side<4>(side).at(i), kOne, kOne);
    });
    const auto addCell = [&](uint16_t a, uint16_t b, uint16_t c, uint16_t d) {
        addTriangle(a, b, c);
        addTriangle(a, c, d);
    };
    if (plan.isUndivided) return addCell(1, 2, 3, 0);  // the diagonal of the middle cell below

    const uint32_t columns = plan.inner[0].segments() - 2;
    const uint32_t rows = plan.inner[1].segments() - 2;
    const auto first = static_cast<uint32_t>(points_.size());
    const auto grid = [&](uint32_t x, uint32_t y) { return static_cast<uint16_t>(first + y * (columns + 1) + x); };
    std::array<uint32_t, kMaxTessellationLevel> across;
    for (uint32_t x = 0; x <= columns; ++x) across[x] = plan.inner[0].at(x + 1);
    for (uint32_t y = 0; y <= rows; ++y) {
        const uint32_t v = plan.inner[1].at(y + 1);
        for (uint32_t x = 0; x <= columns; ++x) addPoint({across[x], v});
    }
    for (size_t side = 0; side < ring.size(); ++side) {
        Side inner{.segments = side % 2 == 0 ? columns : rows};
        for (uint32_t i = 0; i <= inner.segments; ++i) {
            const auto [x, y] = rectangleCoordinates(side, i, columns, rows);
            inner.points[i] = grid(x, y);
        }
        stitch(ring[side], inner);
    }
    // Diagonals run towards the middle, so that the mesh is as symmetric as the domain. The cell in the very middle
    // could have either, and has the one that the CTS expects.
    for (uint32_t y = 0; y < rows; ++y) {
        for (uint32_t x = 0; x < columns; ++x) {
            const bool isMiddle = 2 * x + 1 == columns && 2 * y + 1 == rows;
            if ((2 * x < columns) == (2 * y < rows) && !isMiddle) {
                addCell(grid(x, y), grid(x + 1, y), grid(x + 1, y + 1), grid(x, y + 1));
            } else {
                addCell(grid(x + 1, y), grid(x + 1, y + 1), grid(x, y + 1), grid(x, y));
            }
        }
    }
}

void Tessellator::makeIsolines(const Plan& plan) {
    for (uint32_t line = 0; line < plan.outer[0].segments(); ++line) {
        const uint32_t v = plan.outer[0].at(line);
        addPoint({0, v});
        for (uint32_t i = 1; i <= plan.outer[1].segments(); ++i) {
            corners_.push_back(points_.size() - 1);
            corners_.push_back(addPoint({plan.outer[1].at(i), v}));
        }
    }
}

}  // namespace frisket
