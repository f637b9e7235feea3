// Which texels of a partially resident image have memory bound to them, as shaders look it up.
//
// The map has a byte for each 64 bytes of the image. The rows of such an image are aligned to that, and so is the width
// of every sparse block. So a texel's address is all that a lookup needs, whatever its level, layer or sample. The map
// lies before the image and runs backwards, which lets the image's address serve for both:
//
//     ... mark 2, mark 1, mark 0, flag | bytes 0 to 63, bytes 64 to 127, bytes 128 to 191 ...
#pragma once

#include <cstddef>
#include <cstdint>

namespace frisket::residency_map {

constexpr uint32_t kUnitShift = 6;
constexpr size_t kUnitBytes = size_t{1} << kUnitShift;

constexpr uint8_t kUnbound = 0;
constexpr uint8_t kBound = 1;
constexpr uint8_t kWritten = 2;  // bound, and a shader has stored there since the queue last looked

// From the image's first byte. The flag is not zero while any mark is kWritten.
constexpr int kFlagOffsetBytes = -1;
constexpr int kFirstMarkOffsetBytes = -2;

constexpr size_t sizeBytesFor(size_t imageBytes) { return imageBytes / kUnitBytes - kFirstMarkOffsetBytes; }

}  // namespace frisket::residency_map
