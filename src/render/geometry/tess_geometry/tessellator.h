// The fixed-function tessellator: subdivides the domain of one patch.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "routine/tess_geometry_routines.h"

namespace frisket {

struct TessellationLevels {
    std::array<float, 4> outer;
    std::array<float, 2> inner;

    bool operator==(const TessellationLevels&) const = default;
};

// As many as Tessellator::run makes, without making them.
uint32_t countTessellatedPrimitives(const TessellationMode& mode, const TessellationLevels& levels);

// Coordinates are computed as integers, in steps that a float holds exactly. With that, and with each edge mirrored
// about its middle, the rules of "Tessellation Invariance" hold to the bit.
class Tessellator {
public:
    using Point = std::array<float, 2>;

    // Costs nothing if the arguments are those of the last call.
    void run(const TessellationMode& mode, const TessellationLevels& levels);

    std::span<const Point> points() const { return points_; }
    // Indices of points, mode.corners() for each primitive.
    std::span<const uint16_t> corners() const { return corners_; }

private:
    struct Plan;
    // The points along one side of a ring, which runs round the domain from its origin along u.
    struct Side {
        uint32_t segments;
        std::array<uint16_t, kMaxTessellationLevel + 1> points;
    };
    template <size_t kSides>
    using Ring = std::array<Side, kSides>;

    void makeTriangles(const Plan& plan);
    void makeQuads(const Plan& plan);
    void makeIsolines(const Plan& plan);
    template <size_t kSides, typename Position>
    Ring<kSides> addRing(const std::array<uint32_t, kSides>& segments, Position position);
    uint16_t addPoint(std::array<uint32_t, 2> steps);
    void addTriangle(uint16_t a, uint16_t b, uint16_t c);
    void stitch(const Side& outer, const Side& inner);

    TessellationMode mode_;
    std::optional<TessellationLevels> levels_;
    std::vector<Point> points_;
    std::vector<uint16_t> corners_;
};

}  // namespace frisket
