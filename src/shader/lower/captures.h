// Which outputs transform feedback captures, and where in its buffers they go.
#pragma once

#include "shader/spirv/module.h"

namespace frisket {

// Fills in Reflection::captures and captureStridesBytes.
void addCaptures(const Module& module, Reflection& reflection);

}  // namespace frisket
