#include "gallery/kit/silhouettes.h"

#include <algorithm>
#include <stdexcept>

namespace gallery {
namespace {

// The volume starts just under the lit surface, which would otherwise shadow itself.
vec4 nearEnd(vec3 point, vec3 light) { return {point + 0.02F * glm::normalize(point - light), 1}; }

vec4 farEnd(vec3 point, vec3 light) { return {point - light, 0}; }

// For each vertex, the first that lies in the same place: seams and creases repeat positions.
std::vector<uint32_t> weld(std::span<const Vertex> vertices) {
    std::vector<uint32_t> firsts;
    for (const Vertex& vertex : vertices) {
        uint32_t first = 0;
        while (glm::distance(vertices[first].position, vertex.position) > 1e-4F) ++first;
        firsts.push_back(first);
    }
    return firsts;
}

}  // namespace

std::vector<vec4> Silhouette::volumeSides() const {
    std::vector<vec4> points;
    for (const auto& [a, b] : edges) {
        points.insert(points.end(), {nearEnd(b, light), nearEnd(a, light), farEnd(a, light)});
        points.insert(points.end(), {nearEnd(b, light), farEnd(a, light), farEnd(b, light)});
    }
    return points;
}

std::vector<vec4> Silhouette::volumeCaps() const {
    std::vector<vec4> points;
    for (const auto& [a, b, c] : litFaces) {
        points.insert(points.end(), {nearEnd(a, light), nearEnd(b, light), nearEnd(c, light)});
        points.insert(points.end(), {farEnd(c, light), farEnd(b, light), farEnd(a, light)});
    }
    return points;
}

std::vector<SilhouetteFinder::Face> SilhouetteFinder::connectFaces(const Mesh& mesh) {
    const std::vector<uint32_t> welded = weld(mesh.vertices.as<Vertex>());
    const std::span indices = mesh.indices.as<uint32_t>();
    std::vector<Face> faces;
    std::map<std::pair<uint32_t, uint32_t>, uint32_t> faceOfEdge;
    for (size_t i = 0; i < indices.size(); i += 3) {
        const std::array corners{welded[indices[i]], welded[indices[i + 1]], welded[indices[i + 2]]};
        if (corners[0] == corners[1] || corners[1] == corners[2] || corners[2] == corners[0]) continue;
        for (int k = 0; k < 3; ++k)
            faceOfEdge[{corners[k], corners[(k + 1) % 3]}] = static_cast<uint32_t>(faces.size());
        faces.push_back({corners});
    }
    for (Face& face : faces) {
        for (int k = 0; k < 3; ++k) face.neighbours[k] = faceOfEdge.at({face.corners[(k + 1) % 3], face.corners[k]});
    }
    return faces;
}

Silhouette SilhouetteFinder::find(const Props& casters, vec3 light) {
    Silhouette silhouette{light};
    for (const Prop& caster : casters) {
        std::vector<Face>& faces = faces_[caster.mesh];
        if (faces.empty()) faces = connectFaces(*caster.mesh);
        std::vector<vec3> points;
        for (const Vertex& vertex : caster.mesh->vertices.as<Vertex>())
            points.emplace_back(caster.model * vec4(vertex.position, 1));
        const auto cornersOf = [&](const Face& face) {
            return std::array{points[face.corners[0]], points[face.corners[1]], points[face.corners[2]]};
        };
        std::vector<bool> lit;
        for (const Face& face : faces) {
            const auto [a, b, c] = cornersOf(face);
            lit.push_back(glm::dot(glm::cross(b - a, c - a), light - a) > 0);
        }
        for (size_t i = 0; i < faces.size(); ++i) {
            if (!lit[i]) continue;
            const std::array corners = cornersOf(faces[i]);
            silhouette.litFaces.push_back(corners);
            for (int k = 0; k < 3; ++k) {
                if (!lit[faces[i].neighbours[k]]) silhouette.edges.push_back({corners[k], corners[(k + 1) % 3]});
            }
        }
    }
    return silhouette;
}

Points::Points(Device& device, size_t capacity)
    : buffer_(createBuffer(device, capacity * sizeof(vec4),
                           VK_BUFFER_USAGE_VERTEX_BUFFER_BIT | VK_BUFFER_USAGE_STORAGE_BUFFER_BIT)) {}

void Points::write(const std::vector<vec4>& points) const {
    if (points.size() > buffer_.as<vec4>().size()) throw std::length_error("a buffer of points is too small");
    std::ranges::copy(points, buffer_.as<vec4>().begin());
}

void Points::writeAndDraw(Commands& commands, const std::vector<vec4>& triangles) const {
    write(triangles);
    commands.bindVertices(buffer_);
    commands.draw(static_cast<uint32_t>(triangles.size()), {});
}

}  // namespace gallery
