#include "gallery/kit/meshes.h"

namespace gallery {
namespace {

Vertex sampleSurface(const Surface& surface, vec2 uv, vec2 step, vec2 repeats) {
    // A sphere has no tangent at its poles, so derivatives are taken a little inside the square.
    const vec2 inside(uv.x, glm::clamp(uv.y, step.y, 1 - step.y));
    const vec3 alongU = surface(inside + vec2(step.x, 0)) - surface(inside - vec2(step.x, 0));
    const vec3 alongV = surface(inside + vec2(0, step.y)) - surface(inside - vec2(0, step.y));
    return {surface(uv), glm::normalize(glm::cross(alongU, alongV)), glm::normalize(alongU), uv * repeats};
}

}  // namespace

Mesh createMesh(Device& device, const std::vector<Vertex>& vertices, const std::vector<uint32_t>& indices) {
    return {createBuffer(device, vertices, VK_BUFFER_USAGE_VERTEX_BUFFER_BIT),
            createBuffer(device, indices, VK_BUFFER_USAGE_INDEX_BUFFER_BIT)};
}

vec3 disc(vec2 uv) { return {(1 - uv.y) * onCircle(uv.x * kTurn), 0}; }

vec3 sphere(vec2 uv) {
    const vec2 meridian = onCircle((uv.y - 0.5F) * kTurn / 2);
    return orbit(uv.x * kTurn, meridian.x, meridian.y);
}

vec3 torus(vec2 uv) {
    const vec2 section = 0.3F * onCircle(uv.y * kTurn);
    return orbit(uv.x * kTurn, 0.7F + section.x, section.y);
}

vec3 knotTube(vec2 uv, float radius) {
    // The knot winds around a torus, whose normal therefore gives the tube a frame without a seam.
    const float around = 2 * uv.x * kTurn;
    const vec2 winding = onCircle(3 * uv.x * kTurn);
    const vec3 outward = orbit(around, winding.x, winding.y);
    const float ringRadius = 0.6F + 0.27F * winding.x;
    const vec3 forward = orbit(around + kTurn / 4, 2 * ringRadius, 0) + 0.81F * orbit(around, -winding.y, winding.x);
    const vec3 sideways = glm::normalize(glm::cross(outward, forward));
    const vec2 section = radius * onCircle(uv.y * kTurn);
    return orbit(around, ringRadius, 0.27F * winding.y) + section.x * outward + section.y * sideways;
}

vec3 knot(vec2 uv) { return knotTube(uv, 0.16F); }

// Writes straight into the buffers, so that a large mesh does not count twice towards peak memory.
Mesh createSurface(Device& device, const Surface& surface, uint32_t columns, uint32_t rows, vec2 repeats) {
    const uint32_t pitch = columns + 1;
    const Mesh mesh{createBuffer(device, sizeof(Vertex) * pitch * (rows + 1), VK_BUFFER_USAGE_VERTEX_BUFFER_BIT),
                    createBuffer(device, sizeof(uint32_t) * 6 * columns * rows, VK_BUFFER_USAGE_INDEX_BUFFER_BIT)};
    const vec2 cells(columns, rows);
    uint32_t* index = mesh.indices.as<uint32_t>().data();
    for (uint32_t row = 0; row <= rows; ++row) {
        for (uint32_t column = 0; column <= columns; ++column) {
            const uint32_t corner = row * pitch + column;
            mesh.vertices.as<Vertex>()[corner] =
                sampleSurface(surface, vec2(column, row) / cells, 0.25F / cells, repeats);
            if (row == rows || column == columns) continue;
            for (const uint32_t offset : {0U, 1U, pitch + 1, 0U, pitch + 1, pitch}) *index++ = corner + offset;
        }
    }
    return mesh;
}

Mesh createFloor(Device& device, float halfSize, float repeats) {
    const auto floor = [halfSize](vec2 uv) { return halfSize * vec3(2 * uv.x - 1, 0, 1 - 2 * uv.y); };
    return createSurface(device, floor, 8, 8, vec2(repeats));
}

Mesh createSquare(Device& device) {
    return createSurface(device, [](vec2 uv) { return vec3(2.0F * uv - 1.0F, 0); }, 1, 1);
}

Mesh createCube(Device& device) {
    std::vector<Vertex> vertices;
    std::vector<uint32_t> indices;
    for (int face = 0; face < 6; ++face) {
        vec3 normal(0);
        vec3 tangent(0);
        normal[face % 3] = face < 3 ? 1 : -1;
        tangent[(face + 1) % 3] = 1;
        for (const uint32_t corner : {0, 1, 2, 0, 2, 3}) indices.push_back(4 * face + corner);
        for (const vec2 uv : {vec2(0, 0), vec2(1, 0), vec2(1, 1), vec2(0, 1)}) {
            const vec3 position = normal + (2 * uv.x - 1) * tangent + (2 * uv.y - 1) * glm::cross(normal, tangent);
            vertices.push_back({position, normal, tangent, uv});
        }
    }
    return createMesh(device, vertices, indices);
}

}  // namespace gallery
