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

// "Scale Factor Operation" in the specification. Lengths stay squared until the logarithm halves them.
struct ScaleFactor {
    F32s squaredLength(const Vector3& change, F32s factor) const {
        F32s sum;
        for (unsigned axis = 0; axis < image.dimensions(); ++axis) {
            const F32s texels = change[axis] * (toFloat(image.baseSize(axis)) * factor);
            sum = axis == 0 ? texels * texels : fma(texels, texels, sum);
        }
        return sum;
    }

    F32s squaredTimes(F32s factor) const {
        const F32s longer = max(squaredLength(alongX, factor), squaredLength(alongY, factor));
        return anisotropy.isValid() ? F32s(longer / (anisotropy * anisotropy)) : longer;
    }

    const ImageCode& image;
    Vector3 alongX;
    Vector3 alongY;
    F32s anisotropy;  // the specification's eta
};

void findAnisotropy(ScaleFactor& scale, const SamplerCode& sampler, LevelOfDetail& lod) {
    const F32s squaredX = scale.squaredLength(scale.alongX, 1.0f);
    const F32s squaredY = scale.squaredLength(scale.alongY, 1.0f);
    // Samples less than a texel apart would add nothing.
    const F32s squaredRatio = max(squaredX, squaredY) / max(min(squaredX, squaredY), 1.0f);
    scale.anisotropy = clamp(sqrt(squaredRatio), 1.0f, JIT_FIELD(sampler.descriptor, SamplerDescriptor, maxAnisotropy));
    // A ratio that rounding has lifted just above a whole number is not worth another sample.
    lod.sampleCount = ceil(scale.anisotropy - 0.0625f);
    for (unsigned axis = 0; axis < 3; ++axis) {
        lod.majorAxis[axis] = select(squaredX > squaredY, scale.alongX[axis], scale.alongY[axis]);
    }
}

void biasAndClamp(LevelOfDetail& lod, F32s base, const SamplerCode& sampler, const TextureInstruction& instruction) {
    F32s bias = JIT_FIELD(sampler.descriptor, SamplerDescriptor, mipLodBias);
    if (instruction.has(Operand::Bias)) {
        bias = clamp(bias + instruction.real(Operand::Bias), -kMaxSamplerLodBias, kMaxSamplerLodBias);
    }
    lod.unclamped = base + bias;

    F32s minLod = JIT_FIELD(sampler.descriptor, SamplerDescriptor, minLod);
    if (instruction.has(Operand::MinLod)) minLod = max(instruction.real(Operand::MinLod), minLod);
    lod.clamped = clamp(lod.unclamped, minLod, JIT_FIELD(sampler.descriptor, SamplerDescriptor, maxLod));
}

LevelChoice levelsFromLod(const ImageCode& image, SamplerKey sampler, F32s lod) {
    const F32s level = clamp(lod, 0.0f, toFloat(image.levelCount() - 1));
    if (!sampler.mipLinear) return {.level = truncateToInt(ceil(level - 0.5f))};
    const I32s fixed = roundToInt(level * static_cast<float>(kWeightOne));
    return {fixed >> kWeightBits, fixed & (kWeightOne - 1)};
}

// No texel can be loaded until the level is known, and that wait is most of the time that a sample takes. With the
// bias and the limits applied to the scale, the level is just its exponent, and only the weight needs a logarithm.
LevelChoice levelsFromScale(const ScaleFactor& scale, const SamplerCode& sampler) {
    constexpr int32_t kOneBits = 127 << 23;
    constexpr float kHalfAWeightStep = 1.00135472f;  // 2^(0.5 / kWeightOne), which makes the weight round to nearest
    const F32s lastLevel = bitcast(((scale.image.levelCount() - 1) << 24) + kOneBits, kF32);
    const F32s squared =
        clamp(scale.squaredTimes(JIT_FIELD(sampler.descriptor, SamplerDescriptor, biasFactor) * kHalfAWeightStep),
              clamp(JIT_FIELD(sampler.descriptor, SamplerDescriptor, minSquaredScale), 1.0f, lastLevel),
              clamp(JIT_FIELD(sampler.descriptor, SamplerDescriptor, maxSquaredScale), 1.0f, lastLevel));
    const I32s level = (bitcast(squared, kI32) - kOneBits) >> 24;
    return {level,
            min(truncateToInt(roughLog2(squared) * (0.5f * kWeightOne)) - (level << kWeightBits), kWeightOne - 1)};
}

}  // namespace

LevelOfDetail computeLevelOfDetail(const ImageCode& image, const SamplerCode& sampler,
                                   const TextureInstruction& instruction, const CubeFace* face) {
    LevelOfDetail lod;
    ScaleFactor scale{image, derivative(instruction, Operand::DerivativeX, 1, face),
                      derivative(instruction, Operand::DerivativeY, 2, face)};
    const bool isExplicit = instruction.has(Operand::Lod);
    if (sampler.key.anisotropic && !image.isInteger() && !isExplicit) findAnisotropy(scale, sampler, lod);
    const F32s base = isExplicit ? instruction.real(Operand::Lod) : F32s(roughLog2(scale.squaredTimes(1.0f)) * 0.5f);
    biasAndClamp(lod, base, sampler, instruction);
    if (!image.key().hasMipmaps) return lod;
    const bool hasLodOperand = isExplicit || instruction.has(Operand::Bias) || instruction.has(Operand::MinLod);
    lod.levels = sampler.key.mipLinear && !hasLodOperand ? levelsFromScale(scale, sampler)
                                                         : levelsFromLod(image, sampler.key, lod.clamped);
    return lod;
}

}  // namespace frisket
