#include "texture/operation/sample.h"

#include "jit/builder/function.h"
#include "texture/filter/residency_filter.h"
#include "texture/filter/taps.h"
#include "texture/filter/ycbcr.h"
#include "texture/operation/level_of_detail.h"
#include "texture/per_quad.h"

namespace frisket {
namespace {

using namespace jit;

constexpr int kCubeFaces = 6;

Vector3 coordinates(const TextureInstruction& instruction) {
    return {instruction.real(Operand::Coordinate, 0), instruction.real(Operand::Coordinate, 1),
            instruction.real(Operand::Coordinate, 2)};
}

std::optional<CubeFace> findFace(const ImageCode& image, const TextureInstruction& instruction) {
    if (!image.isCube()) return std::nullopt;
    return CubeFace(coordinates(instruction));
}

SamplePoint findPoint(const ImageCode& image, const TextureInstruction& instruction,
                      const std::optional<CubeFace>& face) {
    SamplePoint point{.position = face ? face->position() : coordinates(instruction),
                      .active = instruction.mask,
                      .asksResidency = instruction.asksResidency};
    if (face) point.face = face->index();
    if (instruction.has(Operand::Layer)) {
        const int layersEach = face ? kCubeFaces : 1;
        const F32s last = toFloat(image.layerCount() / layersEach - 1);
        point.layer = roundToInt(clamp(instruction.real(Operand::Layer), 0.0f, last)) * layersEach;
    }
    if (instruction.has(Operand::Offset)) {
        for (unsigned axis = 0; axis < 3; ++axis) point.texelOffset[axis] = instruction.integer(Operand::Offset, axis);
    }
    if (instruction.has(Operand::DepthReference)) point.depthReference = instruction.real(Operand::DepthReference);
    return point;
}

// Each lane takes its own number of samples, so its result does not depend on its neighbours.
Color filterAnisotropically(const ImageCode& image, const SamplerCode& sampler, const SamplePoint& center,
                            const LevelOfDetail& lod) {
    const Type vector = lod.sampleCount.type();
    const std::array<Variable, 4> sums = {Variable(vector, 0.0f), Variable(vector, 0.0f), Variable(vector, 0.0f),
                                          Variable(vector, 0.0f)};
    const F32s spacing = 1.0f / lod.sampleCount;
    const Variable middle(kF32, 0.5f);
    doWhile([&] {
        SamplePoint point = center;
        point.active &= middle.load() < lod.sampleCount;
        const F32s along = fma(middle.load(), spacing, -0.5f);
        for (unsigned axis = 0; axis < image.dimensions(); ++axis) {
            point.position[axis] = fma(along, lod.majorAxis[axis], center.position[axis]);
            if (image.isCube()) point.position[axis] = clamp(point.position[axis], 0.0f, 1.0f);
        }
        const Color color = filterTexels(image, sampler, point, lod.levels);
        for (unsigned channel = 0; channel < 4; ++channel)
            sums[channel].store(sums[channel].load() + color[channel], point.active);
        middle.store(middle.load() + 1.0f);
        return any(center.active & (middle.load() < lod.sampleCount));
    });
    Color average;
    for (unsigned channel = 0; channel < 4; ++channel) average[channel] = sums[channel].load() / lod.sampleCount;
    return average;
}

std::array<Value, 4> gatherResidency(const ImageCode& image, const SamplePoint& point, const Footprint& footprint,
                                     const Part& part) {
    const auto code = [&](unsigned tap) {
        return maskToInteger(isTapUnbound(image, footprint, tap, part, point.active), kU32);
    };
    return {code(0), code(1), code(2), code(3)};
}

std::array<Value, 4> gatherChannel(const ImageCode& image, const SamplerCode& sampler, const SamplePoint& point,
                                   const Footprint& footprint, const Part& part, uint32_t channel) {
    std::vector<TexelWords> taps = loadTaps(image, footprint, part);
    // A gather reads the view's first level, which is all zeros if the view's minimum level of detail excludes it.
    if (image.key().hasMinLod) {
        for (TexelWords& words : taps) {
            for (Value& word : words) word = select(image.minLod() >= 1.0f, zero(word.type()), word);
        }
    }
    const std::vector<Color> colors = tapColors(image, sampler, point, footprint, part, taps);
    const auto ofTap = [&](unsigned tap) { return image.swizzle(colors[tap])[channel]; };
    return {ofTap(0), ofTap(1), ofTap(2), ofTap(3)};
}

}  // namespace

Color emitSample(const ImageCode& image, const SamplerCode& sampler, const TextureInstruction& instruction) {
    const std::optional<CubeFace> face = findFace(image, instruction);
    SamplePoint point = findPoint(image, instruction, face);
    const LevelOfDetail lod = computeLevelOfDetail(image, sampler, instruction, face ? &*face : nullptr);
    if (sampler.key.magLinear != sampler.key.minLinear) {
        const F32s lambda = spreadOverQuads(lod.clamped, point.lanes());
        point.isLinear = sampler.key.magLinear ? lambda <= 0.0f : lambda > 0.0f;
    }
    const LevelChoice& levels = lod.levels;
    Color color;
    const FormatInfo& format = formatInfo(image.key().format);
    if (format.isMultiPlanar() || format.packsChromaPairs()) {
        color = filterPlanes(image, sampler, point, levels);
    } else if (lod.sampleCount.isValid()) {
        color = filterAnisotropically(image, sampler, point, lod);
    } else {
        color = filterTexels(image, sampler, point, levels);
    }
    if (point.asksResidency) return color;
    return convertYcbcr(image.key(), image.swizzle(color));
}

Color emitGather(const ImageCode& image, const SamplerCode& sampler, const TextureInstruction& instruction) {
    const SamplePoint point = findPoint(image, instruction, findFace(image, instruction));
    const std::array<PartedValue, 4> results = partedColor(kU32.withLanes(point.lanes()));
    const FootprintSearch search(image, sampler.key, point, FootprintKind::Gather);
    search.forEachPart(0, [&](const Footprint& footprint, const Part& part) {
        const std::array<Value, 4> taps =
            point.asksResidency ? gatherResidency(image, point, footprint, part)
                                : gatherChannel(image, sampler, point, footprint, part, instruction.gatherComponent);
        // The specification's order: (i0, j1), (i1, j1), (i1, j0), (i0, j0).
        constexpr std::array<unsigned, 4> kTapOfResult = {2, 3, 1, 0};
        for (unsigned index = 0; index < 4; ++index) results[index].store(part, taps[kTapOfResult[index]]);
    });
    return {results[0].load(), results[1].load(), results[2].load(), results[3].load()};
}

Color emitQueryLod(const ImageCode& image, const SamplerCode& sampler, const TextureInstruction& instruction) {
    const std::optional<CubeFace> face = findFace(image, instruction);
    const LevelOfDetail lod = computeLevelOfDetail(image, sampler, instruction, face ? &*face : nullptr);
    const LevelChoice& levels = lod.levels;
    F32s level = toFloat(levels.level);
    if (levels.weight.isValid()) level = fma(toFloat(levels.weight), 1.0f / kWeightOne, level);
    const unsigned lanes = instruction.lanes();
    return {spreadOverQuads(level, lanes), spreadOverQuads(lod.unclamped, lanes), Value(), Value()};
}

}  // namespace frisket
