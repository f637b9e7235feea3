// Clearing memory to zero without bringing it in, where nothing has touched it yet.
#pragma once

#include <cstddef>

namespace frisket {

// The size of a huge page, which the kernel brings in as a whole.
inline constexpr size_t kUntouchedBlockBytes = size_t{2} << 20;

// `block` is aligned to that size. Returns true if it now reads as zero. That works for private, anonymous memory of
// which no page is resident; any other is left as it is.
bool zeroIfUntouched(std::byte* block);

// False under qemu-user, whose madvise reports success for advice that it ignores. Then nothing counts as untouched.
bool systemChecksAdvice();

}  // namespace frisket
