// Generates the residency code of a sparse instruction: a filter that reads no texels, and asks whether they exist.
#pragma once

#include "texture/filter/footprint.h"

namespace frisket {

// The active lanes in which this tap adds to the result, and has no memory bound to it.
jit::Mask isTapUnbound(const ImageCode& image, const Footprint& footprint, unsigned tap, const Part& part,
                       jit::Mask active);

class ResidencyFilter {
public:
    ResidencyFilter(const ImageCode& image, const SamplePoint& point);

    void addLevel(const Footprint& footprint, const Part& part, jit::Mask isSecond) const;
    // Red is 1 where a texel was unbound, and otherwise 0. An average of such results is still zero only if all are.
    Color result() const;

private:
    const ImageCode& image_;
    jit::Mask active_;
    PartedValue unbound_;
};

}  // namespace frisket
