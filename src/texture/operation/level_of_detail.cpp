#include "texture/operation/level_of_detail.h"

#include "jit/builder/ops.h"
#include "jit/builder/quads.h"
#include "texture/per_quad.h"

namespace frisket {
namespace {

using namespace jit;

// The exponent plus the fraction is log2 drawn with straight lines between powers of two; a cubic adds the curve.
// Within 0.001, which is finer than a level's weight, and exact at powers of two.
F32s roughLog2(F32s value) {
    const U32s bits = bitcast(value, kU32);
    const F32s fraction = F32s(bitcast((bits & 0x7fffffu) | 0x3f800000u, kF32)) - 1.0f;
    const F32s straight = toFloat(I32s(bits >> 23) - 127) + fraction;
    return fma(fma(-fraction, fraction, fraction), fma(fraction, -0.159218933f, 0.422864544f), straight);
}

// The lanes of a quad that are one pixel from its first.
constexpr unsigned kAlongX = 1;
constexpr unsigned kAlongY = 2;

// "Scale Factor Operation" in the specification. Lengths stay squared until the logarithm halves them. Where the
// derivatives are those of the quad, all values have one lane for each quad.
class ScaleFactor {
public:
    ScaleFactor(const ImageCode& image, const TextureInstruction& instruction, const CubeFace* face)
        : image(image), instruction_(instruction), face_(face) {}

    Vector3 derivative(unsigned direction) const {
        const Operand given = direction == kAlongX ? Operand::DerivativeX : Operand::DerivativeY;
        Vector3 change;
        for (unsigned axis = 0; axis < 3; ++axis) {
            const F32s coordinate = instruction_.real(Operand::Coordinate, axis);
            if (instruction_.has(given)) {
                change[axis] = instruction_.real(given, axis);
            } else if (face_ != nullptr) {
                // The pixels of a quad may lie on different faces.
                change[axis] = broadcastInQuad(coordinate - broadcastInQuad(coordinate, 0), direction);
            } else {
                change[axis] = pixelOfEachQuad(coordinate, direction) - pixelOfEachQuad(coordinate, 0);
            }
        }
        return face_ != nullptr ? face_->derivative(change) : change;
    }

    // Along x, and along y.
    std::array<F32s, 2> squaredLengths(F32s factor) const {
        return {squaredLength(derivative(kAlongX), factor), squaredLength(derivative(kAlongY), factor)};
    }

    F32s squaredTimes(F32s factor) const {
        const auto [alongX, alongY] = squaredLengths(factor);
        const F32s longer = max(alongX, alongY);
        return anisotropy.isValid() ? F32s(longer / (anisotropy * anisotropy)) : longer;
    }

    const ImageCode& image;
    F32s anisotropy;  // the specification's eta

private:
    F32s squaredLength(const Vector3& change, F32s factor) const {
        F32s sum;
        for (unsigned axis = 0; axis < image.dimensions(); ++axis) {
            const F32s texels = change[axis] * (toFloat(image.baseSize(axis)) * factor);
            sum = axis == 0 ? texels * texels : fma(texels, texels, sum);
        }
        return sum;
    }

    const TextureInstruction& instruction_;
    const CubeFace* face_;
};

void findAnisotropy(ScaleFactor& scale, const SamplerCode& sampler, unsigned lanes, LevelOfDetail& lod) {
    const auto [squaredX, squaredY] = scale.squaredLengths(1.0f);
    // Samples less than a texel apart would add nothing.
    const F32s squaredRatio = max(squaredX, squaredY) / max(min(squaredX, squaredY), 1.0f);
    scale.anisotropy = clamp(sqrt(squaredRatio), 1.0f, JIT_FIELD(sampler.descriptor, SamplerDescriptor, maxAnisotropy));
    // A ratio that rounding has lifted just above a whole number is not worth another sample.
    lod.sampleCount = broadcast(spreadOverQuads(ceil(scale.anisotropy - 0.0625f), lanes), lanes);
    const Vector3 alongX = scale.derivative(kAlongX);
    const Vector3 alongY = scale.derivative(kAlongY);
    for (unsigned axis = 0; axis < 3; ++axis)
        lod.majorAxis[axis] = spreadOverQuads(select(squaredX > squaredY, alongX[axis], alongY[axis]), lanes);
}

void biasAndClamp(LevelOfDetail& lod, F32s base, const SamplerCode& sampler, const TextureInstruction& instruction) {
    const auto variesInQuad = [&](Operand operand) {
        return instruction.has(operand) && !instruction.real(operand).isScalar();
    };
    if (variesInQuad(Operand::Bias) || variesInQuad(Operand::MinLod)) base = spreadOverQuads(base, instruction.lanes());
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
    const F32s level = clamp(lod, image.key().hasMinLod ? image.minLod() : F32s(0.0f), toFloat(image.levelCount() - 1));
    if (!sampler.mipLinear) return {.level = truncateToInt(ceil(level - 0.5f))};
    const I32s fixed = roundToInt(level * static_cast<float>(kWeightOne));
    return {fixed >> kWeightBits, fixed & (kWeightOne - 1)};
}

// No texel can be loaded until the level is known, and that wait is most of the time that a sample takes. With the
// bias and the limits applied to the scale, the level is just its exponent, and only the weight needs a logarithm.
// The scale is squared, so a level is two steps of a float's exponent: hence the shifts by 24 and not by 23.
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
    ScaleFactor scale(image, instruction, face);
    const bool isExplicit = instruction.has(Operand::Lod);
    if (sampler.key.anisotropic && !image.isInteger() && !isExplicit)
        findAnisotropy(scale, sampler, instruction.lanes(), lod);
    const F32s base = isExplicit ? instruction.real(Operand::Lod) : F32s(roughLog2(scale.squaredTimes(1.0f)) * 0.5f);
    biasAndClamp(lod, base, sampler, instruction);
    if (!image.key().hasMipmaps) return lod;
    const bool hasLodOperand = isExplicit || instruction.has(Operand::Bias) || instruction.has(Operand::MinLod);
    const bool onlySamplerClamps = !hasLodOperand && !image.key().hasMinLod;
    lod.levels = sampler.key.mipLinear && onlySamplerClamps ? levelsFromScale(scale, sampler)
                                                            : levelsFromLod(image, sampler.key, lod.clamped);
    return lod;
}

}  // namespace frisket
