// The silhouettes of props as a light sees them, and the shadow volumes that they bound.
#pragma once

#include <array>
#include <map>

#include "gallery/kit/stage.h"

namespace gallery {

// In world space. Both run counter-clockwise as seen from the light.
struct Silhouette {
    vec3 light;
    std::vector<std::array<vec3, 2>> edges;
    std::vector<std::array<vec3, 3>> litFaces;

    // Triangles that face out of the volume. Points with w = 0 lie at infinity.
    std::vector<vec4> volumeSides() const;
    std::vector<vec4> volumeCaps() const;
};

class SilhouetteFinder {
public:
    // The props' meshes must be closed.
    Silhouette find(const Props& casters, vec3 light);

private:
    struct Face {
        std::array<uint32_t, 3> corners;
        std::array<uint32_t, 3> neighbours;  // across the edge that starts at each corner
    };

    static std::vector<Face> connectFaces(const Mesh& mesh);

    std::map<const Mesh*, std::vector<Face>> faces_;
};

// Points that the host writes anew each frame, as Vertices::Homogeneous or as a storage buffer.
class Points {
public:
    Points(Device& device, size_t capacity);

    const Buffer& buffer() const { return buffer_; }
    // Throws std::length_error if they are more than the capacity.
    void write(const std::vector<vec4>& points) const;
    void writeAndDraw(Commands& commands, const std::vector<vec4>& triangles) const;

private:
    Buffer buffer_;
};

}  // namespace gallery
