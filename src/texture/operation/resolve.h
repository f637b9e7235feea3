// Generates the arithmetic of a multisample resolve, for resolve commands and for the resolves of a render pass.
#pragma once

#include <vulkan/vulkan_core.h>

#include <vector>

#include "format/texel_code.h"

namespace frisket {

// Sums of floats round differently in each order. Vulkan allows any.
enum class SampleOrder {
    InTurn,    // ((s0 + s1) + s2) + s3
    Pairwise,  // (s0 + s2) + (s1 + s3)
};

// Integer colours are not averaged: Vulkan has a single sample chosen instead.
inline bool resolvesToSampleZero(const FormatInfo& format) { return format.isColor() && format.isInteger(); }

// For one channel. The number of samples is a power of two. An average of integers is rounded to the nearest.
jit::Value resolveChannel(VkResolveModeFlagBits mode, std::vector<jit::Value> samples, SampleOrder order);

// The average, which is of linear light for an sRGB format.
Color averageColor(const FormatInfo& format, const std::vector<TexelWords>& samples, SampleOrder order);

}  // namespace frisket
