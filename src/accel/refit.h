// Fits the boxes of a structure's nodes to its items. It is the last step of a build, and most of an update.
#pragma once

#include "accel/structure.h"

namespace frisket {
class ThreadPool;
}

namespace frisket::accel {

// Also orders each node's children for every octant, and sets the header's bounds.
void refit(Structure structure, ThreadPool* threads);

}  // namespace frisket::accel
