#include "texture/residency.h"

#include "base/sparse_blocks.h"
#include "jit/builder/function.h"
#include "texture/residency_map.h"

namespace frisket {
namespace {

using namespace jit;

uint32_t dropUnboundLanes(std::byte* const* addresses, uint32_t laneBits) noexcept {
    for (uint32_t left = laneBits; left != 0; left &= left - 1) {
        const int lane = std::countr_zero(left);
        if (blockStateAt(addresses[lane]) == BlockState::Unbound) laneBits &= ~(1U << lane);
    }
    return laneBits;
}

void zeroUnboundLanes(std::byte* const* addresses, uint32_t laneBits, uint32_t sizeBytes) noexcept {
    for (; laneBits != 0; laneBits &= laneBits - 1)
        zeroUnboundBlocks({addresses[std::countr_zero(laneBits)], sizeBytes});
}

const HostFunction kDropUnboundLanes("dropUnboundLanes", &dropUnboundLanes);
const HostFunction kZeroUnboundLanes("zeroUnboundLanes", &zeroUnboundLanes);

Pointer listOf(Pointer addresses, unsigned lanes) {
    const Pointer list = scratchMemory(lanes * sizeof(uint64_t));
    store(list, bitcast(broadcast(addresses, lanes), kU64));
    return list;
}

Pointer imageMemory(const ImageCode& image) {
    return JIT_FIELD(image.descriptor(), ImageDescriptor, compressed.memory);
}

Pointer marksOf(const ImageCode& image, I32s offsetBytes, unsigned lanes) {
    const Pointer memory = imageMemory(image);
    const U64s viewOffsetBytes = bitcast(image.data(), kU64) - bitcast(memory, kU64);
    const I32s viewUnits = convert(viewOffsetBytes >> residency_map::kUnitShift, kI32);
    const I32s units = broadcast(offsetBytes >> residency_map::kUnitShift, lanes) + viewUnits;
    return memory + (I32s(residency_map::kFirstMarkOffsetBytes) - units);
}

}  // namespace

Mask residentLanes(const ImageCode& image, I32s offsetBytes, Mask lanes) {
    if (!image.key().isPartlyResident) return lanes;
    if (image.key().isBuffer) return lanesNotUnbound(image.data() + offsetBytes, lanes);
    // Lanes that are masked off load zero.
    static_assert(residency_map::kUnbound == 0);
    return convert(gather(kU8, marksOf(image, offsetBytes, lanes.lanes()), lanes), kU32) != 0;
}

void markWritten(const ImageCode& image, I32s offsetBytes, Mask lanes) {
    if (!image.key().isPartlyResident || image.key().isBuffer) return;
    // All workers share these bytes, so each is stored only if that changes it.
    const auto raise = [](Pointer byte) {
        ifThen(atomicLoad(kU8, byte, MemoryOrder::Relaxed) != residency_map::kWritten,
               [&] { atomicStore(byte, U8s(residency_map::kWritten), MemoryOrder::Relaxed); });
    };
    const Pointer marks = listOf(marksOf(image, offsetBytes, lanes.lanes()), lanes.lanes());
    forEachSetBit(lanes, [&](Value lane) { raise(load(kPointer, marks + lane * sizeof(uint64_t))); });
    raise(imageMemory(image) + I32s(residency_map::kFlagOffsetBytes));
}

Mask lanesNotUnbound(Pointer addresses, Mask lanes) {
    return bitsToMask(call(kDropUnboundLanes, {listOf(addresses, lanes.lanes()), maskToBits(lanes)}), lanes.lanes());
}

void zeroWhereUnbound(Pointer addresses, uint32_t sizeBytes, Mask lanes) {
    call(kZeroUnboundLanes, {listOf(addresses, lanes.lanes()), maskToBits(lanes), U32s(sizeBytes)});
}

}  // namespace frisket
