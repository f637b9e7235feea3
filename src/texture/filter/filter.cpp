#include "texture/filter/filter.h"

#include "texture/filter/fixed_point_filter.h"
#include "texture/filter/float_filter.h"
#include "texture/filter/residency_filter.h"

namespace frisket {
namespace {

using namespace jit;

// The second level can be skipped when no lane gives it weight: the result is then exactly that of the first.
Mask isNextLevelNeeded(const LevelChoice& levels, Mask active) {
    if (levels.weight.lanes() != active.lanes()) return any(levels.weight != 0);
    // As bits, which is how `active` reaches the routine.
    return (maskToBits(active) & maskToBits(levels.weight != 0)) != 0;
}

// A loop in the routine, so that LLVM compiles the filter once.
void forEachLevel(const LevelChoice& levels, Mask active, FunctionRef<void(I32s level, Mask isSecond)> body) {
    if (!levels.weight.isValid()) return body(levels.level, false);
    const Variable level(levels.level);
    const Variable isSecond(kBool, false);
    doWhile([&] {
        const Mask wasSecond = isSecond.load();
        body(level.load(), wasSecond);
        // Lanes that have no use for a second level read the first again, since there may be no other.
        level.store(levels.level + min(levels.weight, 1));
        isSecond.store(true);
        return isNextLevelNeeded(levels, active) & !wasSecond;
    });
}

template <typename Filter>
Color filterLevels(const Filter& filter, const ImageCode& image, SamplerKey sampler, const SamplePoint& point,
                   const LevelChoice& levels) {
    const FootprintKind kind =
        sampler.isLinear() && !image.isInteger() ? FootprintKind::Linear : FootprintKind::Nearest;
    // Compositors and image filters mostly read the centres of texels, through whichever sampler they have.
    const bool looksForCenters = kind == FootprintKind::Linear && !image.key().hasMipmaps && !image.isCube();
    const FootprintSearch search(image, sampler, point, kind);
    forEachLevel(levels, point.active, [&](I32s level, Mask isSecond) {
        search.forEachPart(level, [&](const Footprint& footprint, const Part& part) {
            ifElse(
                looksForCenters ? footprint.fallsOnTexels(part) : Mask(false),
                [&] { filter.addLevel(footprint.firstTap(), part, isSecond); },
                [&] { filter.addLevel(footprint, part, isSecond); });
        });
    });
    return filter.result();
}

}  // namespace

Color filterTexels(const ImageCode& image, const SamplerCode& sampler, const SamplePoint& point,
                   const LevelChoice& chosenLevels) {
    const LevelChoice levels = image.isInteger() ? LevelChoice{chosenLevels.level} : chosenLevels;
    if (point.asksResidency) return filterLevels(ResidencyFilter(image, point), image, sampler.key, point, levels);
    if (FixedPointFilter::suits(image, sampler.key, point))
        return filterLevels(FixedPointFilter(image, sampler.key, point, levels), image, sampler.key, point, levels);
    return filterLevels(FloatFilter(image, sampler, point, levels), image, sampler.key, point, levels);
}

}  // namespace frisket
