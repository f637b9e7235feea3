#include "gallery/kit/textures.h"

#include <bit>

#include "gallery/kit/commands.h"
#include "gallery/kit/device.h"

namespace gallery {
namespace {

using Texel = glm::vec<4, uint8_t>;

void paintLevel(Texel* texels, size_t size, const std::function<vec4(vec2)>& paint) {
    for (size_t y = 0; y < size; ++y) {
        for (size_t x = 0; x < size; ++x) {
            const vec4 color = paint((vec2(x, y) + 0.5F) / static_cast<float>(size));
            texels[y * size + x] = Texel(glm::clamp(color, 0.0F, 1.0F) * 255.0F + 0.5F);
        }
    }
}

// Filtering on the host gives every driver the same texels, which blits would not.
void halveLevel(const Texel* source, Texel* texels, size_t size) {
    for (size_t y = 0; y < size; ++y) {
        for (size_t x = 0; x < size; ++x) {
            const Texel* top = source + 4 * y * size + 2 * x;
            const Texel* bottom = top + 2 * size;
            texels[y * size + x] =
                Texel((vec4(top[0]) + vec4(top[1]) + vec4(bottom[0]) + vec4(bottom[1])) / 4.0F + 0.5F);
        }
    }
}

constexpr float kTilesAcross = 4;

// 0 in the joints between tiles, rising to 1 on their faces.
float tileFace(vec2 uv) {
    const vec2 fromCentre = glm::abs(glm::fract(uv * kTilesAcross) - 0.5F);
    return 1 - glm::smoothstep(0.40F, 0.49F, glm::max(fromCentre.x, fromCentre.y));
}

float tileHeight(vec2 uv) { return 0.008F * tileFace(uv) + 0.012F * tilingNoise(uv, 12); }

vec4 tileAlbedo(vec2 uv) {
    const float shade = tilingNoise((glm::floor(uv * kTilesAcross) + 0.5F) / kTilesAcross, 16);
    const vec3 stone = vec3(1, 0.96F, 0.9F) * (0.45F + 0.3F * shade + 0.3F * tilingNoise(uv, 8));
    return {glm::mix(vec3(0.35F), stone, tileFace(uv)), 1};
}

vec4 tileNormal(vec2 uv) {
    constexpr float kStep = 1.0F / 512;
    const vec2 rise = vec2(tileHeight(uv + vec2(kStep, 0)), tileHeight(uv + vec2(0, kStep))) - tileHeight(uv);
    return {0.5F + 0.5F * glm::normalize(vec3(-rise, kStep)), 1};
}

vec4 tileSurface(vec2 uv) {
    const float face = tileFace(uv);
    const float wear = tilingNoise(uv, 6);
    return {0.4F + 0.6F * face, glm::mix(0.9F, 0.3F + 0.3F * wear, face), face * glm::smoothstep(0.35F, 0.6F, wear), 1};
}

// The light from each direction, indexed by that direction's x and y.
vec4 sunset(vec2 uv) {
    const vec3 ground = glm::mix(vec3(0.04F, 0.03F, 0.04F), vec3(1, 0.6F, 0.35F), glm::smoothstep(0.3F, 0.52F, uv.y));
    const vec3 sky = glm::mix(vec3(0.2F, 0.4F, 0.8F), vec3(1), glm::smoothstep(0.45F, 0.8F, tilingNoise(uv, 5)));
    return {glm::mix(ground, sky, glm::smoothstep(0.5F, 0.7F, uv.y)), 1};
}

}  // namespace

void uploadLevels(Device& device, const Buffer& staging, const Image& image,
                  const std::vector<VkBufferImageCopy>& levels) {
    device.run([&](VkCommandBuffer commands) {
        transition(commands, image, VK_IMAGE_LAYOUT_UNDEFINED, VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL);
        vkCmdCopyBufferToImage(commands, staging.handle, image.handle, VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL,
                               image.info.mipLevels, levels.data());
        transition(commands, image, VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL, image.restingLayout());
    });
}

Image createTexture(Device& device, uint32_t sizeTexels, const std::function<vec4(vec2)>& paint, VkFormat format) {
    const Image image = createImage(device, {.size = {sizeTexels, sizeTexels},
                                             .format = format,
                                             .usage = VK_IMAGE_USAGE_SAMPLED_BIT | VK_IMAGE_USAGE_TRANSFER_DST_BIT,
                                             .mipLevels = static_cast<uint32_t>(std::bit_width(sizeTexels))});
    const Buffer staging =
        createBuffer(device, sizeof(Texel) * sizeTexels * sizeTexels * 4 / 3, VK_BUFFER_USAGE_TRANSFER_SRC_BIT);
    Texel* texels = staging.as<Texel>().data();
    std::vector<VkBufferImageCopy> levels;
    size_t offsetTexels = 0;
    for (uint32_t level = 0; level < image.info.mipLevels; ++level) {
        const uint32_t size = sizeTexels >> level;
        const size_t count = size_t{size} * size;
        if (level == 0) {
            paintLevel(texels, size, paint);
        } else {
            halveLevel(texels + offsetTexels - 4 * count, texels + offsetTexels, size);
        }
        levels.push_back({.bufferOffset = offsetTexels * sizeof(Texel),
                          .imageSubresource = {VK_IMAGE_ASPECT_COLOR_BIT, level, 0, 1},
                          .imageExtent = {size, size, 1}});
        offsetTexels += count;
    }
    uploadLevels(device, staging, image, levels);
    return image;
}

TileMaps createTileMaps(Device& device, uint32_t sizeTexels) {
    return {.albedo = createTexture(device, sizeTexels, tileAlbedo, VK_FORMAT_R8G8B8A8_SRGB),
            .normal = createTexture(device, sizeTexels, tileNormal),
            .surface = createTexture(device, sizeTexels, tileSurface)};
}

std::vector<Descriptor> createPhysicalMaps(Device& device, uint32_t sizeTexels) {
    const TileMaps tiles = createTileMaps(device, sizeTexels);
    VkSampler sampler = createSampler(device, VK_FILTER_LINEAR);
    return {sampledImage(tiles.albedo, sampler), sampledImage(tiles.normal, sampler),
            sampledImage(tiles.surface, sampler), sampledImage(createTexture(device, sizeTexels / 2, sunset), sampler)};
}

float glow(vec2 uv) { return 1 - glm::smoothstep(0.0F, 0.48F, glm::length(uv - 0.5F)); }

}  // namespace gallery
