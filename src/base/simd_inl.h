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

// The same for 64 lanes, which may take several vectors: maskAt(i) gives those from lane i on.
template <typename Tag, typename MaskAt>
HWY_INLINE uint64_t bitsOf64(Tag tag, MaskAt maskAt) {
#if HWY_TARGET == HWY_AVX3
    // Joining masks in their own registers takes a third of the instructions.
    if constexpr (hn::MaxLanes(Tag()) == 16) {
        return _mm512_kunpackd(_mm512_kunpackw(maskAt(48).raw, maskAt(32).raw),
                               _mm512_kunpackw(maskAt(16).raw, maskAt(0).raw));
    }
#endif
    uint64_t bits = 0;
    HWY_UNROLL(16)
    for (size_t i = 0; i < 64; i += hn::MaxLanes(tag)) bits |= bitsOf(tag, maskAt(i)) << i;
    return bits;
}

}  // namespace frisket::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
