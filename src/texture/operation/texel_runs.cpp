#include "texture/operation/texel_runs.h"

#include "jit/builder/function.h"
#include "jit/builder/ops.h"
#include "jit/builder/quads.h"
#include "jit/builder/records.h"

namespace frisket {
namespace {

using namespace jit;

constexpr unsigned kRunTexels = 4;

Mask formsRuns(I32s offsetBytes, uint32_t texelBytes, Mask mask) {
    const I32s inRun = (laneIndices(offsetBytes.type()) & (kRunTexels - 1)) * texelBytes;
    return all(mask & (offsetBytes == broadcastInQuad(offsetBytes, 0) + inRun));
}

Pointer copyToStack(Value value) {
    const Pointer copy = allocateStack(value.type().sizeBytes());
    store(copy, value);
    return copy;
}

// Texels of up to four bytes are one lane each, and larger ones are several.
Type typeOfTexels(uint32_t texelBytes, unsigned count) {
    if (texelBytes <= sizeof(uint32_t)) return kU8.withBits(8 * texelBytes).withLanes(count);
    return kU32.withLanes(count * texelBytes / sizeof(uint32_t));
}

TexelWords loadRuns(const ImageCode& image, I32s offsetBytes) {
    const uint32_t texelBytes = image.storedFormat().blockBytes;
    const Pointer offsets = copyToStack(offsetBytes);
    const auto loadRun = [&](unsigned lane, uint32_t firstTexel, unsigned count) {
        const Pointer run = image.data() + loadLane(kI32, offsets, lane);
        return load(typeOfTexels(texelBytes, count), run + firstTexel * texelBytes);
    };
    // Each of these rows has 128 bits of every run.
    std::vector<Value> rows;
    const unsigned rowCount = image.storedFormat().wordCount();
    for (unsigned row = 0; row < rowCount; ++row) {
        std::vector<Value> pieces;
        for (unsigned lane = 0; lane < offsetBytes.lanes(); lane += kRunTexels)
            pieces.push_back(convert(loadRun(lane, row * kRunTexels / rowCount, kRunTexels / rowCount), kU32));
        rows.push_back(concat(pieces));
    }
    return transposeBlocks(rows);
}

// All texels one after the other, as they would lie in an image.
Pointer packOnStack(const TexelWords& words, uint32_t texelBytes) {
    if (words.size() == 1) return copyToStack(convert(words[0], kU8.withBits(8 * texelBytes)));
    if (words.size() == 2) return copyToStack(interleave(words[0], words[1]));
    const std::vector<Value> rows = transposeBlocks(words);
    const Pointer texels = allocateStack(size_t{texelBytes} * words[0].lanes());
    for (unsigned lane = 0; lane < words[0].lanes(); ++lane)
        store(texels + lane * texelBytes, slice(rows[lane % kRunTexels], lane - lane % kRunTexels, kRunTexels));
    return texels;
}

}  // namespace

TexelWords loadTexels(const ImageCode& image, I32s offsetBytes, Mask mask) {
    const uint32_t texelBytes = image.storedFormat().blockBytes;
    // A texel of 16 bytes takes a load of its own either way.
    if (texelBytes > 8 || !std::has_single_bit(texelBytes)) return image.load(offsetBytes, mask);
    std::vector<Variable> words;
    while (words.size() < image.storedFormat().wordCount()) words.emplace_back(kU32.withLanes(mask.lanes()), 0);
    const auto keep = [&](const TexelWords& loaded) {
        for (size_t word = 0; word < words.size(); ++word) words[word].store(loaded[word]);
    };
    ifElse(
        formsRuns(offsetBytes, texelBytes, mask), [&] { keep(loadRuns(image, offsetBytes)); },
        [&] { keep(image.load(offsetBytes, mask)); });
    return {words.begin(), words.end()};
}

void storeTexels(const ImageCode& image, I32s offsetBytes, const TexelWords& words, Mask mask) {
    const uint32_t texelBytes = image.storedFormat().blockBytes;
    const Pointer texels = packOnStack(words, texelBytes);
    const Pointer offsets = copyToStack(offsetBytes);
    const auto copyTexels = [&](U32s lane, unsigned count) {
        const I32s offset = load(kI32, offsets + lane * sizeof(int32_t));
        store(image.data() + offset, load(typeOfTexels(texelBytes, count), texels + lane * texelBytes));
    };
    const auto storeRuns = [&] {
        for (unsigned lane = 0; lane < mask.lanes(); lane += kRunTexels) copyTexels(lane, kRunTexels);
    };
    const auto storeEachLane = [&] {
        const Variable remaining(maskToBits(mask));
        whileLoop([&] { return remaining.load() != 0; },
                  [&] {
                      copyTexels(countTrailingZeros(remaining.load()), 1);
                      remaining.store(remaining.load() & (remaining.load() - 1));
                  });
    };
    ifElse(formsRuns(offsetBytes, texelBytes, mask), storeRuns, storeEachLane);
}

}  // namespace frisket
