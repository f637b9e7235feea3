// Generates the step from a shader's colour to the texel that is stored: blending, logic operation and write mask.
#pragma once

#include "format/texel_code.h"
#include "routine/fragment_key.h"

namespace frisket {

struct BlendSources {
    Color source;
    Color source1;  // for dual-source blending
    Color constant;
};

// `stored` is looked at only if the target readsDestination().
TexelWords emitBlend(const ColorTarget& target, const BlendSources& sources, const TexelWords& stored);

}  // namespace frisket
