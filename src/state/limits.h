// How many of each thing a draw can have.
#pragma once

#include <cstdint>

namespace frisket {

constexpr uint32_t kMaxVertexBindings = 32;
constexpr uint32_t kMaxVertexAttributes = 32;
constexpr uint32_t kMaxPatchVertices = 32;
constexpr uint32_t kMaxViewports = 16;
constexpr uint32_t kMaxViews = 8;
constexpr uint32_t kMaxColorAttachments = 8;
constexpr uint32_t kMaxInputAttachments = 32;

// In dynamic rendering, a variable without an InputAttachmentIndex reads depth or stencil. This stands for its index.
constexpr uint32_t kUnindexedInput = kMaxInputAttachments;
constexpr uint32_t kInputIndexCount = kUnindexedInput + 1;

}  // namespace frisket
