#include "format/block_decode.h"

#include <bit>

#include "base/error.h"
#include "format/block_codecs.h"
#include "format/block_decode_bc.h"
#include "format/format_info.h"

namespace frisket {
namespace {

constexpr size_t kHalfBlockBytes = 8;

// As words, so that the compiler makes vectors of it.
[[gnu::always_inline]] inline Block4x4<Rgba8> withAlpha(const Block4x4<Rgba8>& colors,
                                                        const Block4x4<uint8_t>& alphas) {
    auto words = std::bit_cast<Block4x4<uint32_t>>(colors);
#pragma GCC unroll 16
    for (size_t i = 0; i < words.size(); ++i) words[i] = (words[i] & 0x00ffffff) | uint32_t{alphas[i]} << 24;
    return std::bit_cast<Block4x4<Rgba8>>(words);
}

template <typename Channel>
Block4x4<std::array<Channel, 2>> interleave(const Block4x4<Channel>& red, const Block4x4<Channel>& green) {
    Block4x4<std::array<Channel, 2>> texels;
    for (size_t i = 0; i < texels.size(); ++i) texels[i] = {red[i], green[i]};
    return texels;
}

// Calls use(decoder) with the function from a block of the format to its texels.
template <typename Use>
void withDecoderOf(const FormatInfo& info, const Use& use) {
    using Block = const std::byte*;
    const bool isSigned = info.numeric() == Numeric::Snorm;
    const auto bc4 = [isSigned](Block block) { return decodeBc4(block, isSigned); };
    const auto eac11 = [isSigned](Block block) { return decodeEac11(block, isSigned); };
    const auto bc23Colors = [](Block block) { return decodeBc1(block + kHalfBlockBytes, Bc1Mode::AlwaysFourColors); };
    switch (info.format) {
        case VK_FORMAT_BC1_RGB_UNORM_BLOCK:
        case VK_FORMAT_BC1_RGB_SRGB_BLOCK: return use([](Block block) { return decodeBc1(block, Bc1Mode::Opaque); });
        case VK_FORMAT_BC1_RGBA_UNORM_BLOCK:
        case VK_FORMAT_BC1_RGBA_SRGB_BLOCK:
            return use([](Block block) { return decodeBc1(block, Bc1Mode::PunchThrough); });
        case VK_FORMAT_BC2_UNORM_BLOCK:
        case VK_FORMAT_BC2_SRGB_BLOCK:
            return use([&](Block block) { return withAlpha(bc23Colors(block), decodeBc2Alpha(block)); });
        case VK_FORMAT_BC3_UNORM_BLOCK:
        case VK_FORMAT_BC3_SRGB_BLOCK:
            return use([&](Block block) { return withAlpha(bc23Colors(block), bc4(block)); });
        case VK_FORMAT_BC4_UNORM_BLOCK:
        case VK_FORMAT_BC4_SNORM_BLOCK: return use(bc4);
        case VK_FORMAT_BC5_UNORM_BLOCK:
        case VK_FORMAT_BC5_SNORM_BLOCK:
            return use([&](Block block) { return interleave(bc4(block), bc4(block + kHalfBlockBytes)); });
        case VK_FORMAT_BC6H_UFLOAT_BLOCK: return use([](Block block) { return decodeBc6h(block, false); });
        case VK_FORMAT_BC6H_SFLOAT_BLOCK: return use([](Block block) { return decodeBc6h(block, true); });
        case VK_FORMAT_BC7_UNORM_BLOCK:
        case VK_FORMAT_BC7_SRGB_BLOCK: return use(decodeBc7);
        case VK_FORMAT_ETC2_R8G8B8_UNORM_BLOCK:
        case VK_FORMAT_ETC2_R8G8B8_SRGB_BLOCK: return use([](Block block) { return decodeEtc2(block, false); });
        case VK_FORMAT_ETC2_R8G8B8A1_UNORM_BLOCK:
        case VK_FORMAT_ETC2_R8G8B8A1_SRGB_BLOCK: return use([](Block block) { return decodeEtc2(block, true); });
        case VK_FORMAT_ETC2_R8G8B8A8_UNORM_BLOCK:
        case VK_FORMAT_ETC2_R8G8B8A8_SRGB_BLOCK:
            return use([](Block block) {
                return withAlpha(decodeEtc2(block + kHalfBlockBytes, false), decodeEacAlpha(block));
            });
        case VK_FORMAT_EAC_R11_UNORM_BLOCK:
        case VK_FORMAT_EAC_R11_SNORM_BLOCK: return use(eac11);
        case VK_FORMAT_EAC_R11G11_UNORM_BLOCK:
        case VK_FORMAT_EAC_R11G11_SNORM_BLOCK:
            return use([&](Block block) { return interleave(eac11(block), eac11(block + kHalfBlockBytes)); });
        default: fail(VK_ERROR_FORMAT_NOT_SUPPORTED, "%s has no block decoder", info.name);
    }
}

}  // namespace

void decodeBlocks(const Surface& blocks, const Surface& decoded, uint32_t layer, const BlockRect& rect) {
    const FormatInfo& info = formatInfo(blocks.format);
    if (info.compression == Compression::Astc) return decodeAstc(blocks, decoded, layer, rect);
    withDecoderOf(info, [&](const auto& decode) {
        const size_t blockBytes = info.blockBytes;
        const size_t pitchBytes = decoded.rowPitchBytes;
        const size_t endX = rect.x + rect.width;
        for (uint32_t y = rect.y; y < rect.y + rect.height; ++y) {
            const std::byte* const source = blocks.row(y, layer);
            std::byte* const destination = decoded.row(4 * y, layer);
            for (size_t x = rect.x; x < endX; ++x) {
                const auto texels = decode(source + x * blockBytes);
                constexpr size_t kRowBytes = sizeof(texels) / 4;
#pragma GCC unroll 4
                for (uint32_t row = 0; row < 4; ++row) {
                    std::memcpy(destination + row * pitchBytes + x * kRowBytes, &texels[4 * row], kRowBytes);
                }
            }
        }
    });
}

}  // namespace frisket
