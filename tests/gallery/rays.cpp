#include "rays.h"

#include <algorithm>

namespace gallery {
namespace {

constexpr size_t kBatchTriangles = 48;

bool meetsBox(const Ray& ray, vec3 low, vec3 high) {
    const vec3 first = (low - ray.origin) / ray.direction;
    const vec3 second = (high - ray.origin) / ray.direction;
    const vec3 enters = glm::min(first, second);
    const vec3 leaves = glm::max(first, second);
    return std::max({enters.x, enters.y, enters.z, 0.0F}) <= std::min({leaves.x, leaves.y, leaves.z});
}

}  // namespace

Solids::Solids(const Draws& draws) {
    for (size_t draw = 0; draw < draws.size(); ++draw) {
        const Mesh& mesh = draws[draw].mesh;
        const std::span indices = mesh.indices.as<uint32_t>();
        const auto corner = [&](size_t i) {
            return vec3(draws[draw].object.model * vec4(mesh.vertices.as<Vertex>()[indices[i]].position, 1));
        };
        for (size_t i = 0; i < indices.size(); i += 3) {
            if (i % (3 * kBatchTriangles) == 0) batches_.push_back({draw, corner(i), corner(i)});
            Batch& batch = batches_.back();
            batch.triangles.push_back({corner(i), corner(i + 1) - corner(i), corner(i + 2) - corner(i)});
            for (size_t k = i; k < i + 3; ++k) {
                batch.low = glm::min(batch.low, corner(k) - 1e-3F);
                batch.high = glm::max(batch.high, corner(k) + 1e-3F);
            }
        }
    }
}

std::vector<Hit> Solids::hits(const Ray& ray) const {
    std::vector<Hit> found;
    for (const Batch& batch : batches_) {
        if (!meetsBox(ray, batch.low, batch.high)) continue;
        for (const auto& [corner, firstEdge, secondEdge] : batch.triangles) {
            // Cramer's rule, for origin + distance * direction = corner + u * firstEdge + v * secondEdge.
            const vec3 normal = glm::cross(firstEdge, secondEdge);
            const float determinant = -glm::dot(ray.direction, normal);
            if (std::abs(determinant) < 1e-7F) continue;
            const vec3 offset = ray.origin - corner;
            const vec3 across = glm::cross(offset, ray.direction);
            const float u = glm::dot(secondEdge, across) / determinant;
            const float v = -glm::dot(firstEdge, across) / determinant;
            const float distance = glm::dot(offset, normal) / determinant;
            if (u < -1e-5F || v < -1e-5F || u + v > 1 + 1e-5F || distance <= 0) continue;
            found.push_back({distance, ray.origin + distance * ray.direction, glm::normalize(normal), batch.draw});
        }
    }
    std::ranges::sort(found, {}, &Hit::distance);
    return found;
}

std::optional<Hit> Solids::nearestFront(const Ray& ray) const {
    for (const Hit& hit : hits(ray)) {
        if (glm::dot(hit.normal, ray.direction) < 0) return hit;
    }
    return std::nullopt;
}

bool Solids::hide(vec3 light, const Hit& from) const {
    const std::vector<Hit> found = hits({from.point + 1e-3F * from.normal, glm::normalize(light - from.point)});
    return !found.empty() && found.front().distance < glm::distance(light, from.point);
}

}  // namespace gallery
