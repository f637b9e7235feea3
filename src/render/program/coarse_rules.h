// What the tiles must know of a draw whose fragments may be larger than a pixel.
#pragma once

#include <array>
#include <memory>
#include <vector>

#include "routine/depth_stencil_routine.h"
#include "shader/description/reflection.h"
#include "state/state_snapshot.h"

namespace frisket {

struct CoarseRules {
    // Null if every fragment of the draw is one pixel. `lastShader` is the one before the rasterizer.
    static std::unique_ptr<CoarseRules> of(const Reflection& lastShader, const Reflection& fragmentShader,
                                           const StateSnapshot& state, const TargetFormats& targets);

    // By the code of the primitive's rate, and then of the attachment's.
    std::array<std::array<ShadingRate, ShadingRate::kCodes>, ShadingRate::kCodes> rates{};
    bool readsPrimitiveRate = false;
    bool readsAttachment = false;
    // A fragment must be in the tile before the next one on its pixels is shaded.
    bool shadesInTurn = false;
    ShaderExports exports;
    std::vector<uint32_t> colorRows;
};

}  // namespace frisket
