// Ray casting against the triangles that a scene drew: the model that the techniques must agree with.
#pragma once

#include <optional>

#include "gallery/kit/probe.h"

namespace gallery {

using Draws = std::vector<Probe::Draw>;

struct Ray {
    vec3 origin;
    vec3 direction;  // of length 1
};

struct Hit {
    float distance;
    vec3 point;
    vec3 normal;  // of the triangle's front
    size_t draw;  // an index into the draws
};

class Solids {
public:
    explicit Solids(const Draws& draws);

    // Of either side of a triangle, the nearest first.
    std::vector<Hit> hits(const Ray& ray) const;
    std::optional<Hit> nearestFront(const Ray& ray) const;
    bool hide(vec3 light, const Hit& from) const;

private:
    struct Triangle {
        vec3 corner;
        vec3 firstEdge;
        vec3 secondEdge;
    };

    // Some of one draw's triangles, and a box around them.
    struct Batch {
        size_t draw;
        vec3 low;
        vec3 high;
        std::vector<Triangle> triangles;
    };

    std::vector<Batch> batches_;
};

}  // namespace gallery
