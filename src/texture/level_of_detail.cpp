#include "texture/level_of_detail.h"

#include "jit/ops.h"

namespace frisket {
namespace {

using namespace jit;

// Within 0.001, which is finer than a level's weight, and exact at powers of two.
F32s roughLog2(F32s value) {
    const U32s bits = bitcast(value, kU32);
    const F32s fraction = F32s(bitcast((bits & 0x7fffffu) | 0x3f800000u, kF32)) - 1.0f;
    const F32s straight = toFloat(I32s(bits >> 23) - 127) + fraction;
    return fma(fma(-fraction, fraction, fraction), fma(fraction, -0.159218933f, 0.422864544f), straight);
}

// `neighbor` is the lane of the quad that is one pixel from its first: 1 along x, 2 along y.
Vector3 derivative(const TextureInstruction& instruction, Operand given, unsigned neighbor, const CubeFace* face) {
    Vector3 change;
    for (unsigned axis = 0; axis < 3; ++axis) {
        const auto inQuad = [&](unsigned pixel) {
            return shuffle(instruction.real(Operand::Coordinate, axis), instruction.lanes(),
                           [&](unsigned lane) { return (lane & ~3u) + pixel; });
        };
        change[axis] = instruction.has(given) ? instruction.real(given, axis) : F32s(inQuad(neighbor) - inQuad(0));
    }
    return face != nullptr ? face->derivative(change) : change;
}

F32s squaredLengthInTexels(const ImageCode& image, const Vector3& change) {
    F32s sum;
    for (unsigned axis = 0; axis < image.dimensions(); ++axis) {
        const F32s texels = change[axis] * toFloat(image.baseSize(axis));
        sum = axis == 0 ? texels * texels : fma(texels, texels, sum);
    }
    return sum;
}

// "Scale Factor Operation" in the specification. Lengths stay squared until the logarithm halves them.
LevelOfDetail fromDerivatives(const ImageCode& image, const SamplerCode& sampler, const Vector3& alongX,
                              const Vector3& alongY) {
    const F32s squaredX = squaredLengthInTexels(image, alongX);
    const F32s squaredY = squaredLengthInTexels(image, alongY);
    F32s squaredScale = max(squaredX, squaredY);
    LevelOfDetail lod;
    if (sampler.key.anisotropic && !image.isInteger()) {
        // Samples less than a texel apart would add nothing.
        const F32s squaredRatio = squaredScale / max(min(squaredX, squaredY), 1.0f);
        const F32s ratio =
            clamp(sqrt(squaredRatio), 1.0f, JIT_FIELD(sampler.descriptor, SamplerDescriptor, maxAnisotropy));
        // A ratio that rounding has lifted just above a whole number is not worth another sample.
        lod.sampleCount = ceil(ratio - 0.0625f);
        squaredScale = squaredScale / (ratio * ratio);
        for (unsigned axis = 0; axis < 3; ++axis)
            lod.majorAxis[axis] = select(squaredX > squaredY, alongX[axis], alongY[axis]);
    }
    lod.unclamped = roughLog2(squaredScale) * 0.5f;
    return lod;
}

}  // namespace

LevelOfDetail computeLevelOfDetail(const ImageCode& image, const SamplerCode& sampler,
                                   const TextureInstruction& instruction, const CubeFace* face) {
    LevelOfDetail lod = instruction.has(Operand::Lod)
                            ? LevelOfDetail{.unclamped = instruction.real(Operand::Lod)}
                            : fromDerivatives(image, sampler, derivative(instruction, Operand::DerivativeX, 1, face),
                                              derivative(instruction, Operand::DerivativeY, 2, face));
    F32s bias = JIT_FIELD(sampler.descriptor, SamplerDescriptor, mipLodBias);
    if (instruction.has(Operand::Bias))
        bias = clamp(bias + instruction.real(Operand::Bias), -kMaxSamplerLodBias, kMaxSamplerLodBias);
    lod.unclamped += bias;

    F32s minLod = JIT_FIELD(sampler.descriptor, SamplerDescriptor, minLod);
    if (instruction.has(Operand::MinLod)) minLod = max(instruction.real(Operand::MinLod), minLod);
    lod.clamped = clamp(lod.unclamped, minLod, JIT_FIELD(sampler.descriptor, SamplerDescriptor, maxLod));
    return lod;
}

LevelChoice chooseLevels(const ImageCode& image, SamplerKey sampler, F32s lod) {
    if (!image.key().hasMipmaps) return {};
    const F32s level = clamp(lod, 0.0f, toFloat(image.levelCount() - 1));
    if (!sampler.mipLinear) return {.level = truncateToInt(ceil(level - 0.5f))};
    const I32s fixed = roundToInt(level * static_cast<float>(kWeightOne));
    return {fixed >> kWeightBits, fixed & (kWeightOne - 1)};
}

}  // namespace frisket
