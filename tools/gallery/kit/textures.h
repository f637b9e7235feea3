// Procedural, mipmapped textures.
#pragma once

#include <functional>

#include "gallery/kit/bindings.h"
#include "gallery/kit/math.h"

namespace gallery {

// Fills a new image from a buffer, with a region for each of its levels, and waits.
void uploadLevels(Device& device, const Buffer& staging, const Image& image,
                  const std::vector<VkBufferImageCopy>& levels);

// A square of `sizeTexels`, a power of two. `paint` gives the colour at a texture coordinate.
Image createTexture(Device& device, uint32_t sizeTexels, const std::function<vec4(vec2)>& paint,
                    VkFormat format = VK_FORMAT_R8G8B8A8_UNORM);

// Bevelled tiles of worn stone, as the maps of a physically based material.
struct TileMaps {
    Image albedo;
    Image normal;
    Image surface;  // occlusion, roughness, metalness
};

TileMaps createTileMaps(Device& device, uint32_t sizeTexels);

// The tile maps and a sky, as shaders/kit/physical.glsl binds them.
std::vector<Descriptor> createPhysicalMaps(Device& device, uint32_t sizeTexels);

// A soft round spot: 1 at the middle of the unit square and 0 at its edges.
float glow(vec2 uv);

}  // namespace gallery
