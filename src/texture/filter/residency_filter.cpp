#include "texture/filter/residency_filter.h"

#include "texture/residency.h"

namespace frisket {

using namespace jit;

Mask isTapUnbound(const ImageCode& image, const Footprint& footprint, unsigned tap, const Part& part, Mask active) {
    const Tap& found = footprint.taps[tap];
    Mask isRead = part.of(active);
    if (found.isBorder.isValid()) isRead &= !part.of(found.isBorder);
    if (found.isCubeCorner.isValid()) isRead &= !part.of(found.isCubeCorner);
    for (unsigned axis = 0; axis < footprint.weights.size(); ++axis) {
        const bool isSecond = (tap >> axis & 1) != 0;
        if (isSecond && footprint.weights[axis].isValid()) isRead &= part.of(footprint.weights[axis]) != 0;
    }
    return isRead & !residentLanes(image, part.of(found.offsetBytes), isRead);
}

ResidencyFilter::ResidencyFilter(const ImageCode& image, const SamplePoint& point)
    : image_(image), active_(point.active), unbound_(kF32.withLanes(point.lanes())) {
    unbound_.store(F32s(0.0f));
}

void ResidencyFilter::addLevel(const Footprint& footprint, const Part& part, Mask /*isSecond*/) const {
    Mask isUnbound = false;
    for (unsigned tap = 0; tap < footprint.taps.size(); ++tap)
        isUnbound |= isTapUnbound(image_, footprint, tap, part, active_);
    unbound_.store(part, select(isUnbound, 1.0f, unbound_.load(part)));
}

Color ResidencyFilter::result() const {
    const Value none = zero(kF32.withLanes(active_.lanes()));
    return {unbound_.load(), none, none, none};
}

}  // namespace frisket
