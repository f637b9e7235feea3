// Operations on places in the frame, for any number of lanes, made of the snippets that there are. Private to jit/.
#pragma once

#include <array>
#include <span>

#include "base/function_ref.h"
#include "jit/quick/frame.h"

namespace frisket::jit {

// Where an operand lies. A *splat* is a vector of equal lanes, of which the frame holds only one. No mask is one.
struct Place {
    FrameOffset offset = 0;
    bool isSplat = false;
};
using Places = std::array<Place, 3>;

// A result must not overlap an operand.
class FrameMachine {
public:
    FrameMachine(const Assembler& assembler, Registers& registers, Frame& frame, const Target& target)
        : assembler_(assembler), registers_(registers), frame_(frame), target_(target) {}

    // For lanewise operations, and for the moves of memory under a mask. `displacement` is added to a scalar address.
    void compute(const Form& form, FrameOffset result, Places operands, int32_t displacement = 0);
    // The same, into a temporary slot.
    Place computed(const Form& form, const Places& operands);

    void broadcast(Type type, FrameOffset result, FrameOffset scalar);
    // All lanes of the operand, which a splat gets in a temporary slot.
    FrameOffset whole(Type type, Place place);

    // `to` may be stack memory, which pointers reach too.
    void copy(FrameOffset to, FrameOffset from, size_t sizeBytes);
    void copyFromStackMemory(FrameOffset to, FrameOffset from, size_t sizeBytes);
    // Exactly that many bytes, between the frame and `displacement` past the pointer at `address`.
    void load(FrameOffset to, FrameOffset address, int32_t displacement, size_t sizeBytes);
    void store(FrameOffset address, int32_t displacement, FrameOffset from, size_t sizeBytes);

    // The form is a Shuffle's.
    void shuffle(const Form& form, FrameOffset result, std::array<FrameOffset, 2> sources,
                 std::span<const uint64_t> indices);

    // The mask without the bits of its padding.
    Place exactMask(Type type, FrameOffset mask);
    // From a mask to lanes of all ones or all zeros, in a temporary slot, and back.
    FrameOffset maskToLanes(Type lanes, FrameOffset mask);
    void lanesToMask(Type lanes, FrameOffset result, FrameOffset source);

private:
    void computeMask(const Form& form, FrameOffset result, const Places& operands);
    void forEachBlock(size_t sizeBytes, FunctionRef<void(int32_t offsetBytes, unsigned blockBytes)> visit) const;
    void pickWords(FrameOffset result, std::array<FrameOffset, 2> sources, unsigned sourceWords,
                   std::span<const unsigned> indices);
    void pickBytes(FrameOffset result, std::array<FrameOffset, 2> sources, unsigned sourceBytes,
                   std::span<const unsigned> indices);

    const Assembler& assembler_;
    Registers& registers_;
    Frame& frame_;
    const Target& target_;
};

}  // namespace frisket::jit
