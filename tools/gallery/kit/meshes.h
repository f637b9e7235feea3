// Procedural meshes. Their front faces are counter-clockwise, and the named shapes reach about 1 from the origin.
#pragma once

#include <functional>

#include "gallery/kit/math.h"
#include "gallery/kit/resources.h"

namespace gallery {

struct Vertex {
    vec3 position;
    vec3 normal;
    vec3 tangent;
    vec2 uv;
};

// A triangle list.
struct Mesh {
    Buffer vertices;
    Buffer indices;

    uint32_t indexCount() const { return static_cast<uint32_t>(indices.as<uint32_t>().size()); }
};

Mesh createMesh(Device& device, const std::vector<Vertex>& vertices, const std::vector<uint32_t>& indices);

// A surface, as its point at each place of the unit square. Seen from the front, u runs right and v up.
using Surface = std::function<vec3(vec2)>;

// In the plane z = 0, facing +z.
vec3 disc(vec2 uv);
vec3 sphere(vec2 uv);
vec3 torus(vec2 uv);
// A tube of the given radius around a trefoil knot.
vec3 knotTube(vec2 uv, float radius);
vec3 knot(vec2 uv);

// Two triangles for each cell of a grid over the surface. Texture coordinates run from 0 to `repeats`.
Mesh createSurface(Device& device, const Surface& surface, uint32_t columns, uint32_t rows, vec2 repeats = {1, 1});
// In the plane y = 0, facing up.
Mesh createFloor(Device& device, float halfSize, float repeats);
// In the plane z = 0, facing +z.
Mesh createSquare(Device& device);
Mesh createCube(Device& device);

}  // namespace gallery
