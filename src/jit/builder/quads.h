// Moves values within quads: the groups of four lanes that shade 2x2 pixels, where lane = quad * 4 + y * 2 + x.
#pragma once

#include "jit/builder/lanes.h"

namespace frisket::jit {

// Every lane gets lane `source`, from 0 to 3, of its own quad. With source 1, abcd efgh becomes bbbb ffff.
inline Value broadcastInQuad(Value a, unsigned source) {
    return shuffle(a, a.lanes(), [&](unsigned lane) { return (lane & ~3U) + source; });
}

}  // namespace frisket::jit
