// The operations of jit/builder/lanes.h on masks.
#include "jit/builder/builder.h"

namespace frisket::jit {
namespace {

Type bitsType(unsigned lanes) { return lanes > 32 ? kU64 : kU32; }

Mask lowerHalf(Mask mask) { return slice(mask, 0, mask.lanes() / 2); }
Mask upperHalf(Mask mask) { return slice(mask, mask.lanes() / 2, mask.lanes() - mask.lanes() / 2); }

}  // namespace

Value maskToBits(Mask mask) {
    require(mask.lanes() <= 64, "maskToBits", mask);
    return cast(Op::MaskToBits, mask, bitsType(mask.lanes()));
}

Mask bitsToMask(Value bits, unsigned lanes) {
    require(bits.type().isInteger() && bits.isScalar() && lanes <= 64, "bitsToMask", bits);
    // Without mask registers, LLVM would take a long mask from memory apart one bit at a time.
    if (lanes > 16 && target().isa != Isa::Avx512) {
        const U8s bytes =
            shuffle(bitcast(convert(bits.asUnsigned(), kU64), kU8), lanes, [](unsigned lane) { return lane / 8; });
        const U8s laneBits = makeVector(bytes.type(), [](unsigned lane) { return 1 << lane % 8; });
        return (bytes & laneBits) == laneBits;
    }
    return cast(Op::BitsToMask, convert(bits.asUnsigned(), bitsType(lanes)), kBool.withLanes(lanes));
}

Value maskToInteger(Mask mask, Type element) {
    require(element.isInteger(), "maskToInteger", zero(element));
    return cast(Op::MaskToInteger, mask, element.withLanes(mask.lanes()));
}

Mask any(Mask mask) {
    if (mask.lanes() > 64) return any(lowerHalf(mask)) | any(upperHalf(mask));
    return mask.isScalar() ? mask : maskToBits(mask) != 0;
}

Mask all(Mask mask) {
    if (mask.lanes() > 64) return all(lowerHalf(mask)) & all(upperHalf(mask));
    return mask.isScalar() ? mask : maskToBits(mask) == (~uint64_t{0} >> (64 - mask.lanes()));
}

Mask none(Mask mask) { return !any(mask); }

U32s countTrue(Mask mask) {
    if (mask.lanes() > 64) return countTrue(lowerHalf(mask)) + countTrue(upperHalf(mask));
    return convert(mask.isScalar() ? mask : popcount(maskToBits(mask)), kU32);
}

U32s firstTrue(Mask mask) { return convert(countTrailingZeros(maskToBits(mask)), kU32); }

}  // namespace frisket::jit
