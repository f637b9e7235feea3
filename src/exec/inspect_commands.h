// Commands that are recorded only for the inspector, or for a trace.
#pragma once

#include <span>

#include "format/surface.h"

namespace frisket {

class Executor;

struct LabelCommand {
    enum class Kind : uint8_t { Begin, Insert, End } kind;
    std::span<const char> text;
    void run(Executor& executor) const;
};

// A transition from the undefined layout, of layers of depth or stencil.
struct DiscardCommand {
    Surface surface;
    VkImageAspectFlagBits aspect;
    uint32_t firstLayer;
    uint32_t layerCount;
    void run(Executor& executor) const;
};

}  // namespace frisket
