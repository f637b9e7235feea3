#include "texture/filter/residency_filter.h"

#include "texture/residency.h"

namespace frisket {

using namespace jit;

Mask isTapUnbound(const ImageCode& image, const Footprint& footprint, unsigned tap, Mask active) {
    const Tap& found = footprint.taps[tap];
    Mask isRead = active;
    if (found.isBorder.isValid()) isRead &= !found.isBorder;
    if (found.isCubeCorner.isValid()) isRead &= !found.isCubeCorner;
    for (unsigned axis = 0; axis < footprint.weights.size(); ++axis) {
        const bool isSecond = (tap >> axis & 1) != 0;
        if (isSecond && footprint.weights[axis].isValid()) isRead &= footprint.weights[axis] != 0;
    }
    return isRead & !residentLanes(image, found.offsetBytes, isRead);
}

ResidencyFilter::ResidencyFilter(const ImageCode& image, const SamplePoint& point)
    : image_(image), active_(point.active), unbound_(kF32.withLanes(point.lanes()), 0.0f) {}

void ResidencyFilter::addLevel(const Footprint& footprint, Mask /*isSecond*/) const {
    for (unsigned tap = 0; tap < footprint.taps.size(); ++tap)
        unbound_.store(F32s(1.0f), isTapUnbound(image_, footprint, tap, active_));
}

Color ResidencyFilter::result() const {
    const Value none = zero(unbound_.type());
    return {unbound_.load(), none, none, none};
}

}  // namespace frisket
