// The indices by which a fragment shader names its input attachments.
#pragma once

#include <cstdint>

namespace frisket {

inline constexpr uint32_t kMaxInputAttachments = 32;
// In dynamic rendering, a variable without an InputAttachmentIndex reads depth or stencil. This stands for its index.
inline constexpr uint32_t kUnindexedInput = kMaxInputAttachments;
inline constexpr uint32_t kInputIndexCount = kUnindexedInput + 1;

}  // namespace frisket
