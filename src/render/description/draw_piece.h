// A part of a draw that is small enough for one worker to shade and set up at once.
#pragma once

#include <cstdint>

#include "render/description/topology.h"

namespace frisket {

// Some elements of one instance, or all elements of several. It owns the primitives whose last element it holds.
// The elements of a draw of mesh tasks are its workgroups.
struct DrawPiece {
    uint32_t draw;
    uint32_t view;
    uint32_t instance;  // counted from the draw's first
    uint32_t instanceCount;
    uint32_t begin;
    uint32_t end;
    Strip strip;  // that `begin` belongs to
};

}  // namespace frisket
