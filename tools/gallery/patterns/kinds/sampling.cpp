// Reading and writing images in shaders. Most draw one rectangle, with four reads for each pixel.
#include "gallery/patterns/programs.h"
#include "pattern_shaders.h"

namespace gallery::patterns {
namespace {

constexpr VkExtent2D kSize{512, 512};
constexpr VkFormat kRgba32f = VK_FORMAT_R32G32B32A32_SFLOAT;

enum class Filter : uint8_t { Nearest, Bilinear, Trilinear, Border, Mirror, Comparison };

// As in sample_2d.frag.
enum class Read : uint8_t { Implicit, Lod, Gradients, Gather, Fetch, Dependent };

VkSamplerAddressMode addressMode(Filter filter) {
    switch (filter) {
        case Filter::Border: return VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_BORDER;
        case Filter::Mirror: return VK_SAMPLER_ADDRESS_MODE_MIRRORED_REPEAT;
        case Filter::Comparison: return VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE;
        default: return VK_SAMPLER_ADDRESS_MODE_REPEAT;
    }
}

Descriptor texture(Device& device, const ImageInfo& image, Filter filter, uint32_t seed = 0) {
    const VkFilter texelFilter = filter == Filter::Nearest ? VK_FILTER_NEAREST : VK_FILTER_LINEAR;
    const VkSamplerCreateInfo info{
        .sType = VK_STRUCTURE_TYPE_SAMPLER_CREATE_INFO,
        .magFilter = texelFilter,
        .minFilter = texelFilter,
        .mipmapMode = filter == Filter::Trilinear ? VK_SAMPLER_MIPMAP_MODE_LINEAR : VK_SAMPLER_MIPMAP_MODE_NEAREST,
        .addressModeU = addressMode(filter),
        .addressModeV = addressMode(filter),
        .addressModeW = addressMode(filter),
        .compareEnable = filter == Filter::Comparison ? VK_TRUE : VK_FALSE,
        .compareOp = VK_COMPARE_OP_LESS,
        .maxLod = VK_LOD_CLAMP_NONE,
        .borderColor = VK_BORDER_COLOR_FLOAT_OPAQUE_WHITE};
    return sampledImage(paintedImage(device, image, seed),
                        device.create(vkCreateSampler, vkDestroySampler, info, "vkCreateSampler"));
}

Workload sampling(Device& device, Spirv shader, const Slot& textures, const std::vector<uint32_t>& constants = {},
                  uint32_t count = 0) {
    const Target target = createTarget(device, {kSize});
    const Program program =
        graphicsProgram(device, target.pass, {.fragmentShader = shader, .constants = constants}, {textures});
    return drawing(device, target, [=](VkCommandBuffer commands) {
        program.bind(commands, {.count = count, .size = 1});
        vkCmdDraw(commands, kRectangleVertices, 1, 0, 0);
    });
}

template <VkFormat kFormat, Filter kFilter, Read kRead = Read::Implicit>
Workload plain(Device& device) {
    const ImageInfo image = kFilter == Filter::Trilinear ? mipmapped(512, kFormat) : ImageInfo{kSize, kFormat};
    return sampling(device, patterns_sample_2d_frag, texture(device, image, kFilter), {static_cast<uint32_t>(kRead)});
}

Workload blur(Device& device) {
    return sampling(device, patterns_sample_blur_frag, texture(device, {kSize, kRgba16f}, Filter::Bilinear));
}

template <const auto& kShader, VkImageViewType kViewType, uint32_t kSide, uint32_t kSliceCount, VkFormat kFormat>
Workload sliced(Device& device) {
    const bool isVolume = kViewType == VK_IMAGE_VIEW_TYPE_3D;
    ImageInfo image = isVolume ? ImageInfo{{kSide, kSide}, kFormat} : mipmapped(kSide, kFormat);
    image.viewType = kViewType;
    image.sliceCount = kSliceCount;
    return sampling(device, kShader, texture(device, image, isVolume ? Filter::Bilinear : Filter::Trilinear));
}

template <VkFormat kFormat>
Workload shadow(Device& device) {
    return sampling(device, patterns_sample_shadow_frag, texture(device, {kSize, kFormat}, Filter::Comparison));
}

template <uint32_t kSquarePixels>
Workload indexed(Device& device) {
    std::vector<Descriptor> textures(16);
    uint32_t seed = 0;
    for (Descriptor& one : textures) one = texture(device, {{128, 128}}, Filter::Bilinear, seed++);
    return sampling(device, patterns_sample_indexed_frag, Slot(textures), {}, kSquarePixels);
}

// Most textures of a game are far away, so its peak memory is about that of their blocks.
Workload distantTextures(Device& device) {
    constexpr uint32_t kCount = 64;
    const Target target = createTarget(device, {kSize});
    const Descriptor color = uniformBuffer(randomFloats(device, 4));
    std::vector<Slots> materials;
    for (uint32_t seed = 0; seed < kCount; ++seed)
        materials.push_back(
            {color, texture(device, mipmapped(1024, VK_FORMAT_BC1_RGB_UNORM_BLOCK), Filter::Trilinear, seed)});
    const Program program =
        graphicsProgram(device, target.pass, {.fragmentShader = patterns_material_frag}, materials[0]);
    const Layout layout = createLayout(device, materials[0]);
    std::vector<VkDescriptorSet> sets(kCount);
    for (uint32_t set = 0; set < kCount; ++set) sets[set] = createBindings(device, layout, materials[set]).set;
    return drawing(device, target, [=](VkCommandBuffer commands) {
        program.bind(commands, {.size = 0.125F});
        for (uint32_t set = 0; set < kCount; ++set) {
            program.bindSet(commands, sets[set]);
            vkCmdDraw(commands, kRectangleVertices, 1, 0, set);
        }
    });
}

Workload dispatching(Device& device, const Program& program, const Image& result, uint32_t groupSide) {
    const auto record = [=](VkCommandBuffer commands) {
        program.bind(commands);
        vkCmdDispatch(commands, result.info.size.width / groupSide, result.info.size.height / groupSide, 1);
    };
    return submitting(device, record, readImages(device, {result}));
}

template <uint32_t kGroupSide>
Workload toneMap(Device& device) {
    constexpr VkExtent2D kFrame{1024, 768};
    const Image source = paintedImage(device, {kFrame, kRgba16f, VK_IMAGE_USAGE_STORAGE_BIT});
    const Image result = blankImage(device, {kFrame, kRgba8, VK_IMAGE_USAGE_STORAGE_BIT});
    const Program program = computeProgram(device, patterns_tone_map_comp, {storageImage(source), storageImage(result)},
                                           {kGroupSide, kGroupSide});
    return dispatching(device, program, result, kGroupSide);
}

Workload downsample(Device& device) {
    const Image result = blankImage(device, {kSize, kRgba16f, VK_IMAGE_USAGE_STORAGE_BIT});
    const Slots slots{texture(device, {{1024, 1024}, kRgba16f}, Filter::Bilinear), storageImage(result)};
    return dispatching(device, computeProgram(device, patterns_downsample_comp, slots), result, 8);
}

Workload imageAtomics(Device& device) {
    const Image nearest = blankImage(device, {{256, 256}, VK_FORMAT_R32_UINT, VK_IMAGE_USAGE_STORAGE_BIT});
    const Buffer result = zeroWords(device, 256 * 256);
    const Program program = computeProgram(device, patterns_image_atomics_comp, {storageImage(nearest)});
    const auto record = [=](VkCommandBuffer commands) {
        const VkBufferImageCopy copy{.imageSubresource = kFirstLevel, .imageExtent = {256, 256, 1}};
        clear(commands, nearest, {});
        program.bind(commands);
        vkCmdDispatch(commands, 4096, 1, 1);
        barrier(commands);
        vkCmdCopyImageToBuffer(commands, nearest.handle, kGeneral, result.handle, 1, &copy);
    };
    return submitting(device, record, readBuffer(result, Values::Exact));
}

constexpr Pattern kPatterns[] = {
    {"rgba8-bilinear", "An RGBA8 texture of one level", plain<kRgba8, Filter::Bilinear>},
    {"rgba8-trilinear", "An RGBA8 texture with mip levels", plain<kRgba8, Filter::Trilinear>},
    {"srgb-trilinear", "The same in sRGB", plain<VK_FORMAT_R8G8B8A8_SRGB, Filter::Trilinear>},
    {"rgba16f-trilinear", "The same in half floats", plain<kRgba16f, Filter::Trilinear>},
    {"rgba16f-blur", "Nine bilinear taps of half floats along a row", blur},
    {"rgba32f-bilinear", "A texture of floats", plain<kRgba32f, Filter::Bilinear>},
    {"r11g11b10-bilinear", "A texture of packed floats", plain<VK_FORMAT_B10G11R11_UFLOAT_PACK32, Filter::Bilinear>},
    {"r8-bilinear", "One channel, as in an atlas of glyphs", plain<VK_FORMAT_R8_UNORM, Filter::Bilinear>},
    {"bc1-bilinear", "A compressed texture", plain<VK_FORMAT_BC1_RGB_UNORM_BLOCK, Filter::Bilinear>},
    {"distant-textures", "64 BC1 textures of 1024x1024, each drawn at a quarter of its size", distantTextures},
    {"nearest", "No filter", plain<kRgba8, Filter::Nearest>},
    {"border", "Clamps to a border colour", plain<kRgba8, Filter::Border>},
    {"mirrored", "Repeats in mirror image", plain<kRgba8, Filter::Mirror>},
    {"explicit-lod", "textureLod, at a level that differs by pixel", plain<kRgba8, Filter::Trilinear, Read::Lod>},
    {"gradients", "textureGrad", plain<kRgba8, Filter::Trilinear, Read::Gradients>},
    {"gather", "textureGather", plain<kRgba8, Filter::Bilinear, Read::Gather>},
    {"fetch", "texelFetch of half floats", plain<kRgba16f, Filter::Nearest, Read::Fetch>},
    {"dependent-reads", "One sample displaces the next", plain<kRgba8, Filter::Bilinear, Read::Dependent>},
    {"cube", "A cube of half floats with mip levels",
     sliced<patterns_sample_cube_frag, VK_IMAGE_VIEW_TYPE_CUBE, 128, 6, kRgba16f>},
    {"volume", "A 3D texture", sliced<patterns_sample_3d_frag, VK_IMAGE_VIEW_TYPE_3D, 64, 64, kRgba8>},
    {"array", "Four layers of an array with mip levels",
     sliced<patterns_sample_array_frag, VK_IMAGE_VIEW_TYPE_2D_ARRAY, 256, 8, kRgba8>},
    {"comparison-d16", "Filtered comparisons with a 16-bit shadow map", shadow<VK_FORMAT_D16_UNORM>},
    {"comparison-d32", "The same with floats", shadow<VK_FORMAT_D32_SFLOAT>},
    {"texture-per-pixel", "Each pixel reads one of 16 textures", indexed<1>},
    {"texture-per-patch", "Each square of 6x6 pixels reads one of 16 textures", indexed<6>},
    {"storage-image-8x8", "Tone mapping between storage images, in 8x8 workgroups", toneMap<8>},
    {"storage-image-16x16", "The same shader in 16x16 workgroups", toneMap<16>},
    {"compute-downsample", "Four bilinear taps and a store, in 8x8 workgroups", downsample},
    {"image-atomics", "An atomic maximum at scattered texels", imageAtomics},
};

}  // namespace

std::span<const Pattern> samplingPatterns() { return kPatterns; }

}  // namespace gallery::patterns
