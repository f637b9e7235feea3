#include "render/setup/clipper.h"

#include <algorithm>
#include <utility>

namespace frisket {
namespace {

// Position, barycentric weights and clip distances, which all interpolate linearly in clip space. They are doubles,
// because a vertex may be millions of viewports away.
struct ClipVertex {
    enum Component { kX, kY, kZ, kW, kB1, kB2, kFirstDistance };
    std::array<double, kFirstDistance + kMaxDistances> components;
};

// The half-space where factor * component + wFactor * w >= 0.
struct ClipPlane {
    uint32_t component;
    double factor;
    double wFactor;

    double distanceTo(const ClipVertex& vertex) const {
        return factor * vertex.components[component] + wFactor * vertex.components[ClipVertex::kW];
    }
};

class Clipper {
public:
    Clipper(const ClipVolume& volume, const VertexArrays& vertices, const AssembledPrimitive& primitive,
            uint32_t corners)
        : count_(corners), isClosed_(corners == 3) {
        for (uint32_t corner = 0; corner < corners; ++corner) {
            const uint32_t shadedIndex = primitive.vertices[corner];
            auto& components = (current_[corner] = {}).components;
            for (uint32_t i = 0; i < 4; ++i) components[i] = vertices.position[i][shadedIndex];
            components[ClipVertex::kB1] = corner == 1 ? 1 : 0;
            components[ClipVertex::kB2] = corner == 2 ? 1 : 0;
            for (uint32_t i = 0; i < volume.clipDistanceCount; ++i) {
                components[ClipVertex::kFirstDistance + i] = vertices.clipDistances[i][shadedIndex];
            }
        }
    }

    // Sutherland and Hodgman's algorithm, for one plane.
    void cut(const ClipPlane& plane) {
        std::array<double, ClippedShape::kMaxCorners> distances;
        bool isCrossed = false;
        for (uint32_t i = 0; i < count_; ++i) {
            distances[i] = plane.distanceTo(current_[i]);
            isCrossed |= !(distances[i] >= 0);
        }
        if (!isCrossed) return;
        uint32_t kept = 0;
        for (uint32_t from = 0; from < count_ && kept + 2 <= ClippedShape::kMaxCorners; ++from) {
            if (distances[from] >= 0) spare_[kept++] = current_[from];
            const uint32_t to = from + 1 < count_ ? from + 1 : 0;
            if (to == 0 && !isClosed_) break;
            // Always from the inside out, so that the direction of the edge cannot change the rounding.
            const auto [inside, outside] = distances[from] > 0 ? std::pair(from, to) : std::pair(to, from);
            if (distances[inside] > 0 && distances[outside] < 0) {
                const double t = distances[inside] / (distances[inside] - distances[outside]);
                spare_[kept++] = between(current_[inside], current_[outside], t);
            }
        }
        std::swap(current_, spare_);
        count_ = kept < (isClosed_ ? 3U : 2U) ? 0 : kept;
    }

    // Corners that were not cut go through the same arithmetic as in unclipped primitives, and so land where those do.
    ClippedShape finish(const ViewportTransform& transform) const {
        ClippedShape shape;
        std::array<std::array<float, ClippedShape::kMaxCorners>, 4> rows{};
        for (uint32_t corner = 0; corner < count_; ++corner) {
            const auto& components = current_[corner].components;
            for (uint32_t i = 0; i < 4; ++i) rows[i][corner] = static_cast<float>(components[i]);
            // After clipping, only the eye point can have w <= 0. A primitive through that point has no area on the
            // screen.
            if (!(rows[ClipVertex::kW][corner] > 0)) return shape;
            shape.weights[corner] = {static_cast<float>(components[ClipVertex::kB1]),
                                     static_cast<float>(components[ClipVertex::kB2])};
        }
        std::array<uint32_t, ClippedShape::kMaxCorners> outcodes;
        const Projection projection{{rows[0].data(), rows[1].data(), rows[2].data(), rows[3].data()},
                                    shape.corners.data(),
                                    outcodes.data(),
                                    count_};
        if (!project(transform, projection, Outcode::kNotFinite)) shape.count = count_;
        return shape;
    }

private:
    static ClipVertex between(const ClipVertex& from, const ClipVertex& to, double t) {
        ClipVertex result;
        for (size_t i = 0; i < result.components.size(); ++i) {
            result.components[i] = from.components[i] + t * (to.components[i] - from.components[i]);
        }
        return result;
    }

    std::array<std::array<ClipVertex, ClippedShape::kMaxCorners>, 2> storage_;
    ClipVertex* current_ = storage_[0].data();
    ClipVertex* spare_ = storage_[1].data();
    uint32_t count_;
    bool isClosed_;
};

constexpr std::array<std::pair<uint32_t, ClipPlane>, 5> kFixedPlanes{{
    {Outcode::kFar, {ClipVertex::kZ, -1, 1}},
    {Outcode::kLeft, {ClipVertex::kX, 1, 1}},
    {Outcode::kRight, {ClipVertex::kX, -1, 1}},
    {Outcode::kTop, {ClipVertex::kY, 1, 1}},
    {Outcode::kBottom, {ClipVertex::kY, -1, 1}},
}};

}  // namespace

ClippedShape clip(const ClipVolume& volume, const VertexArrays& vertices, const AssembledPrimitive& primitive,
                  uint32_t corners) {
    Clipper clipper(volume, vertices, primitive, corners);
    if ((volume.planes & Outcode::kNear) != 0) clipper.cut({ClipVertex::kZ, 1, -volume.transform.nearZ});
    for (const auto& [outcode, plane] : kFixedPlanes) {
        if ((volume.planes & outcode) != 0) clipper.cut(plane);
    }
    for (uint32_t i = 0; i < volume.clipDistanceCount; ++i) clipper.cut({ClipVertex::kFirstDistance + i, 1, 0});
    // Between them, two opposite sides of the guard band also cut off all that is behind the eye.
    for (const uint32_t axis : {ClipVertex::kX, ClipVertex::kY}) {
        const double scale = volume.transform.scale[axis];
        const double offset = volume.transform.offset[axis];
        clipper.cut({axis, scale, offset - kClipMinPixels * kSubpixels});
        clipper.cut({axis, -scale, kClipMaxPixels * kSubpixels - offset});
    }
    return clipper.finish(volume.transform);
}

}  // namespace frisket
