// Small additions to Highway. Like Highway's own headers, this is compiled once for each target.
#if defined(FRISKET_BASE_SIMD_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef FRISKET_BASE_SIMD_INL_H
#undef FRISKET_BASE_SIMD_INL_H
#else
#define FRISKET_BASE_SIMD_INL_H
#endif

#include <hwy/highway.h>

#include <cstring>

HWY_BEFORE_NAMESPACE();
namespace frisket::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

// Bit i is lane i.
template <typename Tag>
HWY_INLINE uint64_t bitsOf(Tag tag, hn::Mask<Tag> mask) {
    uint8_t bytes[sizeof(uint64_t)] = {};
    hn::StoreMaskBits(tag, mask, bytes);
    uint64_t bits = 0;
    std::memcpy(&bits, bytes, sizeof bits);
    return bits;
}

// The same for up to 64 lanes, which may take several vectors: maskAt(i) gives those from lane i on.
template <size_t kLanes, typename Tag, typename MaskAt>
HWY_INLINE uint64_t bitsOfLanes(Tag tag, MaskAt maskAt) {
    uint64_t bits = 0;
#if HWY_TARGET == HWY_AVX3
    // Joining masks in their own registers takes a third of the instructions.
    if constexpr (kLanes == 64 && hn::MaxLanes(Tag()) == 16) {
        return _mm512_kunpackd(_mm512_kunpackw(maskAt(48).raw, maskAt(32).raw),
                               _mm512_kunpackw(maskAt(16).raw, maskAt(0).raw));
    }
#elif HWY_TARGET == HWY_AVX2
    // So does narrowing them to bytes. That works in each half of a register, which the permutation undoes.
    if constexpr (kLanes % 32 == 0 && hn::MaxLanes(Tag()) == 8 && sizeof(hn::TFromD<Tag>) == 4) {
        const auto words = [&](size_t i) FRISKET_SIMD_LAMBDA {
            return hn::BitCast(hn::RebindToSigned<Tag>(), hn::VecFromMask(tag, maskAt(i))).raw;
        };
        HWY_UNROLL(2)
        for (size_t i = 0; i < kLanes; i += 32) {
            const __m256i bytes = _mm256_packs_epi16(_mm256_packs_epi32(words(i), words(i + 8)),
                                                     _mm256_packs_epi32(words(i + 16), words(i + 24)));
            const __m256i inOrder = _mm256_permutevar8x32_epi32(bytes, _mm256_setr_epi32(0, 4, 1, 5, 2, 6, 3, 7));
            bits |= uint64_t{static_cast<uint32_t>(_mm256_movemask_epi8(inOrder))} << i;
        }
        return bits;
    }
#elif HWY_ARCH_ARM_A64
    // NEON cannot gather a bit from each lane. So lanes are narrowed to bytes, each byte keeps only its own bit, and
    // three rounds of adding neighbours sum up every eight.
    constexpr size_t kLaneBytes = sizeof(hn::TFromD<Tag>);
    if constexpr (kLanes % 16 == 0 && hn::MaxLanes(Tag()) * kLaneBytes == 16 && (kLaneBytes == 1 || kLaneBytes == 4)) {
        const auto bytes = [&](size_t i) FRISKET_SIMD_LAMBDA {
            return hn::BitCast(hn::Full128<uint8_t>(), hn::VecFromMask(tag, maskAt(i))).raw;
        };
        const auto sixteen = [&](size_t i) FRISKET_SIMD_LAMBDA {
            if (i >= kLanes) return vdupq_n_u8(0);
            const uint8x16_t ownBits = vreinterpretq_u8_u64(vdupq_n_u64(0x8040201008040201));
            if constexpr (kLaneBytes == 1) return vandq_u8(bytes(i), ownBits);
            const uint8x16_t low = vuzp1q_u8(bytes(i), bytes(i + 4)), high = vuzp1q_u8(bytes(i + 8), bytes(i + 12));
            return vandq_u8(vuzp1q_u8(low, high), ownBits);
        };
        const uint8x16_t fours = vpaddq_u8(vpaddq_u8(sixteen(0), sixteen(16)), vpaddq_u8(sixteen(32), sixteen(48)));
        return vgetq_lane_u64(vreinterpretq_u64_u8(vpaddq_u8(fours, fours)), 0);
    }
#endif
    HWY_UNROLL(16)
    for (size_t i = 0; i < kLanes; i += hn::MaxLanes(tag)) bits |= bitsOf(tag, maskAt(i)) << i;
    return bits;
}

template <typename Tag, typename MaskAt>
HWY_INLINE uint64_t bitsOf64(Tag tag, MaskAt maskAt) {
    return bitsOfLanes<64>(tag, maskAt);
}

}  // namespace frisket::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
