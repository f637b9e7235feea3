// Keeps the latest values of a quick routine in registers. Private to jit/.
//
// The translator names only places in the frame. This treats the registers as a write-back cache of the frame, while
// the code is being put together: an operand is read only if no register has it, and a result is written only when its
// register is needed, or the block ends, before the value's last use. Most values therefore never reach the frame.
#pragma once

#include <array>
#include <cstdint>

#include "jit/quick/assembler.h"

namespace frisket::jit {

using FrameOffset = int32_t;

class Registers {
public:
    explicit Registers(Assembler& assembler) : assembler_(assembler) {}

    // Adds the snippet, and what brings its operands into registers. `numbers` has places for the values. `splats` has
    // a bit for each operand of which the place has one word for all lanes: only a snippet that uses registers takes
    // those.
    void add(const Snippet& snippet, Assembler::HoleNumbers numbers, unsigned splats = 0);
    void add(SnippetKey key, const Assembler::HoleNumbers& numbers = {}) { add(assembler_.snippet(key), numbers); }

    // These two move a power of two of bytes. The first writes the frame at once, and the second reads it at once, so
    // they serve for places that pointers reach too.
    void copyOut(FrameOffset to, FrameOffset from, unsigned sizeBytes);
    void copyIn(FrameOffset to, FrameOffset from, unsigned sizeBytes);

    // Nothing will read these bytes before they are written again.
    void discard(FrameOffset offset, unsigned sizeBytes) { held_ &= ~overlapping(offset, sizeBytes); }
    // Makes the frame up to date, before a jump.
    void writeBack() { writeBack(held_); }
    void writeBackAllBut(FrameOffset offset) { writeBack(~overlapping(offset, 1)); }
    // Also empties the registers: before a label, and where the frame is reached through a pointer.
    void flush();

    // A measure of the code's work. It leaves out what only moves values in and out of registers.
    size_t snippetCount() const { return snippetCount_; }

private:
    // The integer registers, then the vector registers. A Set has a bit for each.
    using Index = unsigned;
    using Set = uint32_t;
    static constexpr Index kCount = 2 * kKeptRegisters;

    Set overlapping(FrameOffset offset, unsigned sizeBytes) const;
    void writeBack(Set registers);
    // These leave the `locked` registers as they are.
    Index fetch(FrameOffset offset, Shape shape, Set locked);
    Index makeRoom(Shape shape, Set locked);
    void hold(Index index, FrameOffset offset, Shape shape);
    // Before and after the code that gives the place a new value.
    void prepareWrite(FrameOffset offset, unsigned sizeBytes);
    void holdResult(Index index, FrameOffset offset, Shape shape);

    Assembler& assembler_;
    Set held_ = 0;
    Set dirty_ = 0;  // newer than the frame, if held
    std::array<FrameOffset, kCount> begins_{}, ends_{};
    std::array<Shape, kCount> shapes_{};
    std::array<size_t, kCount> lastUses_{};
    size_t snippetCount_ = 0;
};

}  // namespace frisket::jit
