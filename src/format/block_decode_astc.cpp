// ASTC, through Arm's reference codec.
#include <astcenc.h>

#include <memory>
#include <type_traits>
#include <vector>

#include "base/error.h"
#include "format/block_codecs.h"
#include "format/format_info.h"

namespace frisket {
namespace {

void check(astcenc_error error) {
    if (error == ASTCENC_ERR_OUT_OF_MEM) throw std::bad_alloc();
    if (error != ASTCENC_SUCCESS) fail(VK_ERROR_UNKNOWN, "cannot decode ASTC: %s", astcenc_get_error_string(error));
}

struct FreeContext {
    void operator()(astcenc_context* context) const { astcenc_context_free(context); }
};

// A context takes milliseconds to build and serves one image at a time, so each worker keeps its latest. It keeps one
// for sRGB and one for UNORM, between which the copies of a mutable image alternate.
astcenc_context* contextFor(const FormatInfo& info) {
    struct KeptContext {
        std::unique_ptr<astcenc_context, FreeContext> context;
        VkFormat format = VK_FORMAT_UNDEFINED;
    };
    thread_local std::array<KeptContext, 2> kept;
    auto& [context, contextFormat] = kept[info.isSrgb() ? 1 : 0];
    if (contextFormat != info.format) {
        astcenc_config config{};
        check(astcenc_config_init(info.isSrgb() ? ASTCENC_PRF_LDR_SRGB : ASTCENC_PRF_LDR, info.blockWidth,
                                  info.blockHeight, 1, ASTCENC_PRE_FASTEST, ASTCENC_FLG_DECOMPRESS_ONLY, &config));
        astcenc_context* created = nullptr;
        check(astcenc_context_alloc(&config, 1, &created));
        context.reset(created);
        contextFormat = info.format;
    }
    return context.get();
}

// The codec marks a bad block with NaNs, as HDR does. The error colour of LDR is magenta.
void replaceErrors(std::vector<Rgba16>& texels) {
    constexpr uint16_t kHalfExponent = 0x7c00;
    for (Rgba16& texel : texels) {
        if ((texel[0] & kHalfExponent) == kHalfExponent) texel = {kHalfOne, 0, kHalfOne, kHalfOne};
    }
}

template <typename Texel>
void decodeAs(const Surface& blocks, const Surface& decoded, uint32_t layer, const BlockRect& rect) {
    constexpr bool kIsHalf = std::is_same_v<Texel, Rgba16>;
    constexpr astcenc_swizzle kIdentity{ASTCENC_SWZ_R, ASTCENC_SWZ_G, ASTCENC_SWZ_B, ASTCENC_SWZ_A};
    const FormatInfo& info = formatInfo(blocks.format);
    astcenc_context* context = contextFor(info);

    // The codec knows no pitches, so it gets one row of blocks at a time.
    const uint32_t width = rect.width * info.blockWidth;
    std::vector<Texel> strip(size_t{width} * info.blockHeight);
    void* slice = strip.data();
    astcenc_image image{width, info.blockHeight, 1, kIsHalf ? ASTCENC_TYPE_F16 : ASTCENC_TYPE_U8, &slice};
    for (uint32_t y = rect.y; y < rect.y + rect.height; ++y) {
        const std::byte* source = blocks.row(y, layer) + size_t{rect.x} * info.blockBytes;
        check(astcenc_decompress_image(context, reinterpret_cast<const uint8_t*>(source),
                                       size_t{rect.width} * info.blockBytes, &image, &kIdentity, 0));
        check(astcenc_decompress_reset(context));
        if constexpr (kIsHalf) replaceErrors(strip);
        for (uint32_t row = 0; row < info.blockHeight; ++row) {
            std::byte* target = decoded.row(y * info.blockHeight + row, layer);
            std::memcpy(target + size_t{rect.x} * info.blockWidth * sizeof(Texel), &strip[size_t{row} * width],
                        width * sizeof(Texel));
        }
    }
}

}  // namespace

void decodeAstc(const Surface& blocks, const Surface& decoded, uint32_t layer, const BlockRect& rect) {
    const auto decode = formatInfo(blocks.format).isSrgb() ? decodeAs<Rgba8> : decodeAs<Rgba16>;
    decode(blocks, decoded, layer, rect);
}

}  // namespace frisket
