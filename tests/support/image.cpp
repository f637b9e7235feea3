#include "support/image.h"

#include <algorithm>
#include <stdexcept>

#include "support/compute.h"
#include "support/memory.h"

namespace frisket::test {
namespace {

VkImageUsageFlags usageOf(const ImageInfo& info) {
    VkFormatProperties properties;
    vkGetPhysicalDeviceFormatProperties(gpu().physicalDevice, info.format, &properties);
    const VkFormatFeatureFlags features = properties.optimalTilingFeatures;
    if (features == 0) throw std::runtime_error("the device lacks format " + std::to_string(info.format));
    VkImageUsageFlags usage = VK_IMAGE_USAGE_TRANSFER_SRC_BIT | VK_IMAGE_USAGE_TRANSFER_DST_BIT;
    if (features & VK_FORMAT_FEATURE_SAMPLED_IMAGE_BIT) usage |= VK_IMAGE_USAGE_SAMPLED_BIT;
    if ((features & VK_FORMAT_FEATURE_STORAGE_IMAGE_BIT) &&
        (info.samples == 1 || gpu().features.shaderStorageImageMultisample)) {
        usage |= VK_IMAGE_USAGE_STORAGE_BIT;
    }
    if (features & VK_FORMAT_FEATURE_COLOR_ATTACHMENT_BIT) {
        usage |= VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT | VK_IMAGE_USAGE_INPUT_ATTACHMENT_BIT;
    }
    if (features & VK_FORMAT_FEATURE_DEPTH_STENCIL_ATTACHMENT_BIT) {
        usage |= VK_IMAGE_USAGE_DEPTH_STENCIL_ATTACHMENT_BIT | VK_IMAGE_USAGE_INPUT_ATTACHMENT_BIT;
    }
    if ((features & VK_FORMAT_FEATURE_FRAGMENT_SHADING_RATE_ATTACHMENT_BIT_KHR) && info.samples == 1 &&
        info.viewType == VK_IMAGE_VIEW_TYPE_2D) {
        usage |= VK_IMAGE_USAGE_FRAGMENT_SHADING_RATE_ATTACHMENT_BIT_KHR;
    }
    return usage;
}

VkImageType imageTypeOf(VkImageViewType viewType) {
    switch (viewType) {
        case VK_IMAGE_VIEW_TYPE_1D:
        case VK_IMAGE_VIEW_TYPE_1D_ARRAY: return VK_IMAGE_TYPE_1D;
        case VK_IMAGE_VIEW_TYPE_3D: return VK_IMAGE_TYPE_3D;
        default: return VK_IMAGE_TYPE_2D;
    }
}

}  // namespace

Rgba8 toRgba8(const Vec4& color) {
    const auto code = [&](size_t component) { return uint8_t(std::lround(color[component] * 255)); };
    return {code(0), code(1), code(2), code(3)};
}

Image::Image(const ImageInfo& info) : info_(info) {
    const bool cube = info.viewType == VK_IMAGE_VIEW_TYPE_CUBE || info.viewType == VK_IMAGE_VIEW_TYPE_CUBE_ARRAY;
    const VkExternalMemoryImageCreateInfo external{VK_STRUCTURE_TYPE_EXTERNAL_MEMORY_IMAGE_CREATE_INFO, nullptr,
                                                   placementHandleTypes()};
    image_ = create(vkCreateImage, vkDestroyImage,
                    {.sType = VK_STRUCTURE_TYPE_IMAGE_CREATE_INFO,
                     .pNext = external.handleTypes ? &external : nullptr,
                     .flags = info.flags | (cube ? VkImageCreateFlags{VK_IMAGE_CREATE_CUBE_COMPATIBLE_BIT} : 0),
                     .imageType = imageTypeOf(info.viewType),
                     .format = info.format,
                     .extent = {info.width, info.height, info.depth},
                     .mipLevels = info.levels,
                     .arrayLayers = info.layers,
                     .samples = VkSampleCountFlagBits(info.samples),
                     .usage = usageOf(info)});
    // A sparse image is for the test to bind.
    if (!(info.flags & VK_IMAGE_CREATE_SPARSE_BINDING_BIT)) {
        VkMemoryRequirements requirements;
        vkGetImageMemoryRequirements(gpu().device, image_, &requirements);
        const Placement placement = placeResource(requirements);
        memory_ = placement.memory;
        check(vkBindImageMemory(gpu().device, image_, memory_, placement.offsetBytes));
    }
    submit([&](Commands& commands) { commands.makeGeneral(image_, aspectsOf(info.format)); });
}

VkImageView Image::view(VkImageAspectFlags aspects) const {
    if (aspects == 0) aspects = aspectsOf(info_.format);
    if (!views_.contains(aspects)) {
        views_[aspects] = create(vkCreateImageView, vkDestroyImageView,
                                 {.sType = VK_STRUCTURE_TYPE_IMAGE_VIEW_CREATE_INFO,
                                  .image = image_,
                                  .viewType = info_.viewType,
                                  .format = info_.format,
                                  .subresourceRange = {aspects, 0, info_.levels, 0, info_.layers}});
    }
    return views_[aspects];
}

VkBufferImageCopy Image::region(Plane plane) const {
    const auto atLevel = [&](uint32_t size) { return std::max(size >> plane.level, 1U); };
    return {.imageSubresource = {plane.aspect, plane.level, 0, info_.layers},
            .imageExtent = {atLevel(info_.width), atLevel(info_.height), atLevel(info_.depth)}};
}

void Image::copyFrom(const Buffer& texels, Plane plane) const {
    const VkBufferImageCopy copy = region(plane);
    submit([&](Commands& commands) {
        vkCmdCopyBufferToImage(commands, texels, image_, VK_IMAGE_LAYOUT_GENERAL, 1, &copy);
    });
}

Buffer Image::copyOut(size_t texelBytes, Plane plane) const {
    const VkBufferImageCopy copy = region(plane);
    const auto [width, height, depth] = copy.imageExtent;
    Buffer texels(texelBytes * width * height * depth * info_.layers);
    submit([&](Commands& commands) {
        vkCmdCopyImageToBuffer(commands, image_, VK_IMAGE_LAYOUT_GENERAL, texels, 1, &copy);
    });
    return texels;
}

// No copy reads a multisampled image, so a shader does.
Buffer Image::fetchSamples(VkImageAspectFlags aspect) const {
    const std::string prefix = aspect == VK_IMAGE_ASPECT_STENCIL_BIT ? "u" : "";
    const bool color = aspect == VK_IMAGE_ASPECT_COLOR_BIT;
    const std::string texel = color ? "vec4" : prefix.empty() ? "float" : "uint";
    const std::string shader = "#define Texel " + texel + "\n#define Sampler " + prefix +
                               (info_.samples > 1 ? "sampler2DMS" : "sampler2D") + R"(
        layout(local_size_x = 64) in;
        layout(binding = 0) uniform Sampler image;
        layout(binding = 1) buffer Texels { Texel texels[]; };
        layout(push_constant) uniform Shape { uint width, samples; };
        void main() {
            uvec3 id = gl_GlobalInvocationID;
            if (id.x >= width) return;
            texels[(id.y * width + id.x) * samples + id.z] = Texel(texelFetch(image, ivec2(id.xy), int(id.z)));
        })";
    Buffer texels((color ? sizeof(Vec4) : sizeof(uint32_t)) * info_.width * info_.height * info_.samples);
    dispatch({.shader = shader,
              .bindings = {sampled(view(aspect)), storage(texels)},
              .pushConstants = {info_.width, info_.samples},
              .groups = {(info_.width + 63) / 64, info_.height, info_.samples}});
    return texels;
}

std::vector<uint8_t> Image::stencil() const {
    if (info_.samples == 1) return read<uint8_t>({VK_IMAGE_ASPECT_STENCIL_BIT});
    const auto words = fetchSamples(VK_IMAGE_ASPECT_STENCIL_BIT).read<uint32_t>();
    return {words.begin(), words.end()};
}

std::vector<uint32_t> Image::depthCodes() const {
    const DepthStencilFormat format = depthStencilFormat(info_.format);
    if (info_.samples > 1) {
        auto codes = fetchSamples(VK_IMAGE_ASPECT_DEPTH_BIT).read<uint32_t>();
        for (uint32_t& code : codes) code = format.encode(std::bit_cast<float>(code));
        return codes;
    }
    if (format.depthBits == 16) {
        const auto codes = read<uint16_t>({VK_IMAGE_ASPECT_DEPTH_BIT});
        return {codes.begin(), codes.end()};
    }
    // The top byte of a copied 24-bit depth is undefined.
    auto codes = read<uint32_t>({VK_IMAGE_ASPECT_DEPTH_BIT});
    for (uint32_t& code : codes) code &= format.depthMask();
    return codes;
}

std::vector<float> Image::depth() const {
    const DepthStencilFormat format = depthStencilFormat(info_.format);
    std::vector<float> depths;
    for (const uint32_t code : depthCodes()) depths.push_back(format.decode(code));
    return depths;
}

std::vector<Vec4> Image::colorSamples() const { return fetchSamples(VK_IMAGE_ASPECT_COLOR_BIT).read<Vec4>(); }

VkSampler sampler(const SamplerInfo& info) {
    return gpu().cached("sampler " + std::string(reinterpret_cast<const char*>(&info), sizeof info), [&] {
        return create(vkCreateSampler, vkDestroySampler,
                      {.sType = VK_STRUCTURE_TYPE_SAMPLER_CREATE_INFO,
                       .magFilter = info.filter,
                       .minFilter = info.filter,
                       .mipmapMode = info.mipmapMode,
                       .addressModeU = info.addressMode,
                       .addressModeV = info.addressMode,
                       .addressModeW = info.addressMode,
                       .compareEnable = info.compareEnable,
                       .compareOp = info.compareOp,
                       .maxLod = VK_LOD_CLAMP_NONE});
    });
}

}  // namespace frisket::test
