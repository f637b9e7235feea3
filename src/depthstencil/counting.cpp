#include "depthstencil/counting.h"

#include <bit>

namespace frisket {
namespace {

// The one operation of a face that writes, which is KEEP if there is none. Empty if there are several.
std::optional<VkStencilOp> onlyOperation(const StencilOps& ops) {
    VkStencilOp only = VK_STENCIL_OP_KEEP;
    for (const VkStencilOp op : {ops.failOp, ops.depthFailOp, ops.passOp}) {
        if (op == VK_STENCIL_OP_KEEP) continue;
        if (only != VK_STENCIL_OP_KEEP && only != op) return {};
        only = op;
    }
    return only;
}

}  // namespace

bool writesMissComparisons(const TestKey& test, const TestValues& values) {
    uint32_t written = 0;
    uint32_t compared = 0;
    for (const bool isBack : {false, true}) {
        if (faceOf(test, isBack).writes()) written |= values.stencil[isBack].writeMask;
        if (readsOperands(faceOf(test, isBack).compareOp)) compared |= values.stencil[isBack].compareMask;
    }
    return (written & compared) == 0;
}

std::optional<StencilCounting> countingOf(const TestKey& test, const TestValues& values) {
    if (test.depthWrite || !writesMissComparisons(test, values)) return {};
    std::optional<StencilCounting> counting;
    for (const bool isBack : {false, true}) {
        const uint8_t writeMask = values.stencil[isBack].writeMask;
        const std::optional<VkStencilOp> op = onlyOperation(faceOf(test, isBack));
        if (op == VK_STENCIL_OP_KEEP || writeMask == 0) continue;

        const bool flips = op == VK_STENCIL_OP_INVERT;
        const bool rises = op == VK_STENCIL_OP_INCREMENT_AND_WRAP;
        // Under a mask with a gap, a carry is lost in it, and a decrement no longer undoes an increment.
        const bool adds = (rises || op == VK_STENCIL_OP_DECREMENT_AND_WRAP) && std::has_single_bit(writeMask + 1U);
        if (!flips && !adds) return {};
        const uint8_t countMask = flips ? 0xff : writeMask;
        if (!counting) counting = {.flips = flips, .countMask = countMask};
        if (counting->flips != flips || counting->countMask != countMask) return {};
        counting->steps[isBack] = flips ? writeMask : rises ? 1 : 0xff;
    }
    return counting;
}

}  // namespace frisket
