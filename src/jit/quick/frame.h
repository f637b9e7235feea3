// Hands out the places in a quick routine's frame, which holds all of its values. Private to jit/.
//
//     constants | FrameStart | variables | stack memory, and slots that values take in turn
//               ^ offset 0
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>
#include <unordered_map>
#include <vector>

#include "base/hash.h"
#include "jit/quick/registers.h"

namespace frisket::jit {

class Frame {
public:
    explicit Frame(Registers& registers);

    // For the whole routine. Throws if the frame grows beyond all reason.
    FrameOffset reserve(uint64_t sizeBytes);
    // A slot for a value of the type, until it is released. The latest released comes first: it is still in the cache.
    FrameOffset takeSlot(Type type);
    void releaseSlot(FrameOffset slot, Type type);
    // A slot for the instruction at hand.
    FrameOffset temporary(Type type) { return temporaries_.emplace_back(takeSlot(type), type).first; }
    void releaseTemporaries();

    // Every call of the routine copies these into its frame. Equal ones share a place.
    FrameOffset constant(std::span<const std::byte> bytes);
    FrameOffset constant(uint64_t scalar) { return constant(std::as_bytes(std::span(&scalar, 1))); }

    size_t sizeBytes() const { return sizeBytes_; }
    // From the lowest address up to offset 0, in whole cache lines.
    std::vector<std::byte> constants() const;

private:
    // Slots of one class have one size, a power of two.
    static unsigned sizeClassOf(Type type);
    void checkSize() const;

    Registers& registers_;
    uint64_t sizeBytes_;
    std::array<std::vector<FrameOffset>, 32> freeSlots_;
    std::vector<std::pair<FrameOffset, Type>> temporaries_;
    std::vector<std::byte> reversedConstants_;  // They grow downward.
    std::unordered_map<uint64_t, FrameOffset> scalars_;
    std::unordered_map<Hash128, FrameOffset> vectors_;
};

}  // namespace frisket::jit
