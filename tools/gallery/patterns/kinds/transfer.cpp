// Copies, uploads, clears and blits.
#include "gallery/kit/commands.h"
#include "gallery/patterns/programs.h"
#include "pattern_shaders.h"

namespace gallery::patterns {
namespace {

constexpr VkExtent2D kFrame{1920, 1080};
constexpr size_t kFrameBytes = size_t{4} * kFrame.width * kFrame.height;

Workload copyBuffer(Device& device) {
    const Buffer source = randomWords(device, 4 * kMebi);
    const Buffer result = zeroWords(device, 4 * kMebi);
    const auto record = [=](VkCommandBuffer commands) {
        const VkBufferCopy all{0, 0, source.sizeBytes};
        vkCmdCopyBuffer(commands, source.handle, result.handle, 1, &all);
    };
    return submitting(device, record, readBuffer(result, Values::Exact), 2 * source.sizeBytes);
}

Workload fillBuffer(Device& device) {
    const Buffer result = zeroWords(device, 4 * kMebi);
    const auto record = [=](VkCommandBuffer commands) {
        vkCmdFillBuffer(commands, result.handle, 0, VK_WHOLE_SIZE, 0x01020304);
    };
    return submitting(device, record, readBuffer(result, Values::Exact), result.sizeBytes);
}

Workload smallUpdates(Device& device) {
    constexpr uint32_t kCount = 4000;
    constexpr size_t kBytes = 128;
    const Buffer source = randomWords(device, kCount * kBytes / 4);
    const Buffer result = zeroWords(device, kCount * kBytes / 2);
    const auto record = [=](VkCommandBuffer commands) {
        for (size_t offset = 0; offset < source.sizeBytes; offset += kBytes) {
            const VkBufferCopy region{offset, 2 * offset, kBytes};
            vkCmdCopyBuffer(commands, source.handle, result.handle, 1, &region);
            vkCmdUpdateBuffer(commands, result.handle, 2 * offset + kBytes, kBytes, &source.as<uint8_t>()[offset]);
            if (offset % (16 * kBytes) == 0) barrier(commands);
        }
    };
    return submitting(device, record, readBuffer(result, Values::Exact));
}

// As when counters and the arguments of indirect draws are reset.
Workload smallFills(Device& device) {
    constexpr uint32_t kCount = 8000;
    const Buffer result = zeroWords(device, size_t{16} * kCount);
    const auto record = [=](VkCommandBuffer commands) {
        for (uint32_t fill = 0; fill < kCount; ++fill)
            vkCmdFillBuffer(commands, result.handle, VkDeviceSize{64} * fill, 16, fill % 4);
    };
    return submitting(device, record, readBuffer(result, Values::Exact));
}

Workload scatteredCopy(Device& device) {
    constexpr uint32_t kCount = 16384;
    constexpr uint32_t kRegionsPerCopy = 8;
    constexpr VkDeviceSize kBytes = 64;
    const Buffer source = randomWords(device, kCount * kBytes / 4);
    const Buffer result = zeroWords(device, kCount * kBytes / 4);
    std::vector<VkBufferCopy> regions(kCount);
    for (uint32_t i = 0; i < kCount; ++i) regions[i] = {i * kBytes, i * 4099 % kCount * kBytes, kBytes};
    const auto record = [=](VkCommandBuffer commands) {
        for (uint32_t first = 0; first < kCount; first += kRegionsPerCopy)
            vkCmdCopyBuffer(commands, source.handle, result.handle, kRegionsPerCopy, &regions[first]);
    };
    return submitting(device, record, readBuffer(result, Values::Exact));
}

enum class Then : uint8_t { Nothing, DrawAll, DrawCorner };

// A texture of 1024x1024 with its mip levels. The result is a picture of it, a texel to a pixel.
template <VkFormat kFormat, Then kThen>
Workload uploading(Device& device) {
    const Image image = paintedImage(device, mipmapped(1024, kFormat), 1);
    const Staging staging = stageTexels(device, image.info);
    const Target target = createTarget(device, {kThen == Then::DrawCorner ? VkExtent2D{256, 256} : image.info.size});
    const Program program = graphicsProgram(device, target.pass, {.fragmentShader = patterns_sample_once_frag},
                                            {sampledImage(image, createSampler(device, VK_FILTER_LINEAR))});
    const auto draw = [=](VkCommandBuffer commands) {
        target.begin(commands);
        program.bind(commands, {.size = 1});
        vkCmdDraw(commands, kRectangleVertices, 1, 0, 0);
        vkCmdEndRenderPass(commands);
    };
    const auto record = [=](VkCommandBuffer commands) {
        upload(commands, staging, image);
        if (kThen != Then::Nothing) draw(commands);
    };
    const auto read = [&device, target, draw] {
        if (kThen == Then::Nothing) device.run(draw);
        return readImages(device, target.colors)();
    };
    return submitting(device, record, read, 2 * staging.buffer.sizeBytes);
}

Workload atlasUploads(Device& device) {
    const Image atlas = blankImage(device, {{1024, 1024}, VK_FORMAT_R8_UNORM});
    const Buffer glyphs = randomWords(device, kMebi / 4);
    const auto record = [=](VkCommandBuffer commands) {
        for (int32_t glyph = 0; glyph < 4096; ++glyph) {
            const VkBufferImageCopy copy{
                VkDeviceSize{256} * glyph, 0, 0, kFirstLevel, {glyph % 64 * 16, glyph / 64 * 16, 0}, {13, 15, 1}};
            vkCmdCopyBufferToImage(commands, glyphs.handle, atlas.handle, kGeneral, 1, &copy);
        }
    };
    return submitting(device, record, readImages(device, {atlas}));
}

Workload readBack(Device& device) {
    const Image image = paintedImage(device, {kFrame});
    const Buffer result = zeroWords(device, kFrameBytes / 4);
    const auto record = [=](VkCommandBuffer commands) {
        const VkBufferImageCopy copy{.imageSubresource = kFirstLevel, .imageExtent = {kFrame.width, kFrame.height, 1}};
        vkCmdCopyImageToBuffer(commands, image.handle, kGeneral, result.handle, 1, &copy);
    };
    return submitting(device, record, readBuffer(result, Values::Exact), 2 * kFrameBytes);
}

Workload clearImage(Device& device) {
    const Image image = blankImage(device, {kFrame, kRgba16f});
    const auto record = [=](VkCommandBuffer commands) { clear(commands, image, {{0.2F, 0.4F, 0.6F, 1}}); };
    return submitting(device, record, readImages(device, {image}), 2 * kFrameBytes);
}

Workload copyImage(Device& device) {
    const Image source = paintedImage(device, {kFrame});
    const Image result = blankImage(device, {kFrame});
    const auto record = [=](VkCommandBuffer commands) {
        const VkImageCopy copy{kFirstLevel, {}, kFirstLevel, {}, {kFrame.width, kFrame.height, 1}};
        vkCmdCopyImage(commands, source.handle, kGeneral, result.handle, kGeneral, 1, &copy);
    };
    return submitting(device, record, readImages(device, {result}), 2 * kFrameBytes);
}

Workload stencilReadBack(Device& device) {
    const Image image =
        createImage(device, {.size = kFrame,
                             .format = device.depthStencilFormat(),
                             .usage = VK_IMAGE_USAGE_DEPTH_STENCIL_ATTACHMENT_BIT | VK_IMAGE_USAGE_TRANSFER_SRC_BIT |
                                      VK_IMAGE_USAGE_TRANSFER_DST_BIT});
    const Buffer result = zeroWords(device, kFrameBytes / 16);
    const auto record = [=](VkCommandBuffer commands) {
        const VkClearDepthStencilValue value{0.5F, 7};
        const VkImageSubresourceRange all{image.aspects(), 0, 1, 0, 1};
        const VkBufferImageCopy copy{.imageSubresource = {VK_IMAGE_ASPECT_STENCIL_BIT, 0, 0, 1},
                                     .imageExtent = {kFrame.width, kFrame.height, 1}};
        transition(commands, image, VK_IMAGE_LAYOUT_UNDEFINED, kGeneral);
        vkCmdClearDepthStencilImage(commands, image.handle, kGeneral, &value, 1, &all);
        barrier(commands);
        vkCmdCopyImageToBuffer(commands, image.handle, kGeneral, result.handle, 1, &copy);
    };
    return submitting(device, record, readBuffer(result, Values::Exact), 2 * kFrameBytes + result.sizeBytes);
}

Workload resolveImage(Device& device) {
    constexpr VkExtent2D kSize{1280, 720};
    const Image samples =
        blankImage(device, {kSize, kRgba8, VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT, VK_SAMPLE_COUNT_4_BIT});
    const Image result = blankImage(device, {kSize});
    const Target target{createPass(device, Attachment{samples})};
    const Program program = graphicsProgram(device, target.pass, {});
    drawing(device, target, [&](VkCommandBuffer commands) {
        program.bind(commands, {.size = 0.125F, .turn = 0.5F});
        vkCmdDraw(commands, kRectangleVertices, 100, 0, 0);
    }).repeat();
    const auto record = [=](VkCommandBuffer commands) {
        const VkImageResolve all{kFirstLevel, {}, kFirstLevel, {}, {kSize.width, kSize.height, 1}};
        vkCmdResolveImage(commands, samples.handle, kGeneral, result.handle, kGeneral, 1, &all);
    };
    return submitting(device, record, readImages(device, {result}), size_t{20} * kSize.width * kSize.height);
}

// As a layer for OpenGL presents.
Workload flippedBlit(Device& device) {
    const Image source = paintedImage(device, {kFrame});
    const Image result = blankImage(device, {kFrame, VK_FORMAT_B8G8R8A8_UNORM});
    const auto record = [=](VkCommandBuffer commands) {
        constexpr int32_t kWidth = kFrame.width;
        constexpr int32_t kHeight = kFrame.height;
        const VkImageBlit region{
            kFirstLevel, {{}, {kWidth, kHeight, 1}}, kFirstLevel, {{0, kHeight, 0}, {kWidth, 0, 1}}};
        vkCmdBlitImage(commands, source.handle, kGeneral, result.handle, kGeneral, 1, &region, VK_FILTER_NEAREST);
    };
    return submitting(device, record, readImages(device, {result}), 2 * kFrameBytes);
}

Workload smallBlits(Device& device) {
    const Image source = paintedImage(device, {{512, 512}});
    const Image atlas = blankImage(device, {{256, 256}});
    const auto record = [=](VkCommandBuffer commands) {
        for (int32_t icon = 0; icon < 256; ++icon) {
            const int32_t x = icon % 16 * 16;
            const int32_t y = icon / 16 * 16;
            const VkImageBlit region{kFirstLevel,
                                     {{2 * y, 2 * x, 0}, {2 * y + 32, 2 * x + 32, 1}},
                                     kFirstLevel,
                                     {{x, y, 0}, {x + 16, y + 16, 1}}};
            vkCmdBlitImage(commands, source.handle, kGeneral, atlas.handle, kGeneral, 1, &region, VK_FILTER_LINEAR);
        }
    };
    return submitting(device, record, readImages(device, {atlas}));
}

void blit(VkCommandBuffer commands, const Image& from, uint32_t fromLevel, const Image& to, uint32_t toLevel) {
    const auto end = [](const Image& image, uint32_t level) {
        return VkOffset3D{static_cast<int32_t>(image.info.size.width >> level),
                          static_cast<int32_t>(image.info.size.height >> level), 1};
    };
    const VkImageBlit region{{VK_IMAGE_ASPECT_COLOR_BIT, fromLevel, 0, 1},
                             {{}, end(from, fromLevel)},
                             {VK_IMAGE_ASPECT_COLOR_BIT, toLevel, 0, 1},
                             {{}, end(to, toLevel)}};
    vkCmdBlitImage(commands, from.handle, kGeneral, to.handle, kGeneral, 1, &region, VK_FILTER_LINEAR);
    barrier(commands);
}

template <VkFormat kFrom, uint32_t kFromWidth, VkFormat kTo>
Workload blitting(Device& device) {
    const Image source = paintedImage(device, {{kFromWidth, kFromWidth * 9 / 16}, kFrom});
    const Image result = blankImage(device, {{1280, 720}, kTo});
    return submitting(
        device, [=](VkCommandBuffer commands) { blit(commands, source, 0, result, 0); }, readImages(device, {result}));
}

template <VkFormat kFormat>
Workload mipChain(Device& device) {
    const Image source = paintedImage(device, {{1024, 1024}, kFormat});
    const Image levels = blankImage(device, mipmapped(512, kFormat));
    const auto record = [=](VkCommandBuffer commands) {
        blit(commands, source, 0, levels, 0);
        for (uint32_t level = 1; level < levels.info.mipLevels; ++level)
            blit(commands, levels, level - 1, levels, level);
    };
    return submitting(device, record, readImages(device, {levels}, 2));
}

constexpr VkFormat kBc1 = VK_FORMAT_BC1_RGB_UNORM_BLOCK;
constexpr VkFormat kBc7 = VK_FORMAT_BC7_UNORM_BLOCK;

constexpr Pattern kPatterns[] = {
    {"copy-buffer", "16 MiB", copyBuffer},
    {"fill-buffer", "16 MiB", fillBuffer},
    {"small-updates", "8,000 copies and updates of 128 bytes, with some barriers", smallUpdates},
    {"small-fills", "8,000 fills of 16 bytes", smallFills},
    {"scattered-copy", "2,048 copies of 8 regions of 64 bytes", scatteredCopy},
    {"upload-rgba8", "A texture of 1024x1024 with its mip levels", uploading<kRgba8, Then::Nothing>},
    {"upload-bc1", "The same in BC1", uploading<kBc1, Then::Nothing>},
    {"upload-bc7", "The same in BC7", uploading<kBc7, Then::Nothing>},
    {"upload-bc3-draw-once", "The same in BC3, and a draw that reads its first level",
     uploading<VK_FORMAT_BC3_UNORM_BLOCK, Then::DrawAll>},
    {"upload-bc7-draw-corner", "The same in BC7, and a draw that reads a sixteenth of that",
     uploading<kBc7, Then::DrawCorner>},
    {"upload-glyphs", "4,096 copies of 13x15 texels into an atlas", atlasUploads},
    {"read-back", "A frame of 1920x1080 into a buffer", readBack},
    {"clear-image", "A frame of half floats", clearImage},
    {"copy-image", "A frame of 1920x1080", copyImage},
    {"stencil-read-back", "Clears a frame of depth and stencil, and copies its stencil into a buffer", stencilReadBack},
    {"resolve-image", "1280x720 with 4 samples", resolveImage},
    {"blit-flipped", "A frame upside down, from RGBA to BGRA", flippedBlit},
    {"small-blits", "256 icons of 32x32 are halved into an atlas", smallBlits},
    {"blit-scaled", "From 960x540 to 1280x720, filtered", blitting<kRgba8, 960, kRgba8>},
    {"blit-converted", "1280x720, from half floats to sRGB", blitting<kRgba16f, 1280, VK_FORMAT_B8G8R8A8_SRGB>},
    {"mip-chain", "Blits make the mip levels of a texture of 1024x1024", mipChain<kRgba8>},
    {"mip-chain-srgb", "The same in sRGB", mipChain<VK_FORMAT_R8G8B8A8_SRGB>},
};

}  // namespace

std::span<const Pattern> transferPatterns() { return kPatterns; }

}  // namespace gallery::patterns
