// What the block decoders share. The formats are those of the Khronos Data Format Specification 1.3.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <cstring>

#include "base/unaligned.h"
#include "format/block_decode.h"

#include "base/bits.h"

namespace frisket {

// The texels of a 4x4 block, row by row.
template <typename Texel>
using Block4x4 = std::array<Texel, 16>;

using Rgba8 = std::array<uint8_t, 4>;
using Rgba16 = std::array<uint16_t, 4>;

constexpr uint16_t kHalfOne = 0x3c00;

constexpr uint32_t bitField(uint64_t word, uint32_t lowestBit, uint32_t count) {
    return static_cast<uint32_t>((word >> lowestBit) & ((uint64_t{1} << count) - 1));
}

constexpr int32_t signedField(uint32_t value, uint32_t bits) { return static_cast<int32_t>(signExtend(value, bits)); }

// Widens a value of at least 4 bits by repeating its high bits.
constexpr uint8_t expandTo8(uint32_t value, uint32_t bits) {
    return static_cast<uint8_t>(value << (8 - bits) | value >> (2 * bits - 8));
}

inline uint64_t loadLittleEndian64(const std::byte* bytes) { return loadUnaligned<uint64_t>(bytes); }

// block_decode_bc6h.cpp and block_decode_bc7.cpp. BC6H gives half floats.
Block4x4<Rgba16> decodeBc6h(const std::byte* block, bool isSigned);
Block4x4<Rgba8> decodeBc7(const std::byte* block);

// block_decode_etc.cpp
Block4x4<Rgba8> decodeEtc2(const std::byte* block, bool hasPunchThrough);
Block4x4<uint8_t> decodeEacAlpha(const std::byte* block);
Block4x4<uint16_t> decodeEac11(const std::byte* block, bool isSigned);

// block_decode_astc.cpp
void decodeAstc(const Surface& blocks, const Surface& decoded, uint32_t layer, const BlockRect& rect);

}  // namespace frisket
