// Knows where in the frame each value of a routine lies, while its instructions are translated in order.
//
// Many instructions need no code, because their result is there already: a bitcast is the same bytes, and a lane is
// some bytes further on. Such values share a slot, which is free again when the last of them has been used.
#pragma once

#include <vector>

#include "jit/quick/frame_machine.h"

namespace frisket::jit {

struct Location {
    static constexpr uint32_t kNoSlot = UINT32_MAX;

    uint32_t slot = kNoSlot;  // none for what keeps its place throughout
    FrameOffset offset = 0;   // from the slot, or else in the frame
    bool isSplat = false;
    // These two put off computing a scalar pointer, which mostly goes straight into a load or a store.
    bool isFrameAddress = false;  // The pointer is the address of the place, not what the place holds.
    int32_t addend = 0;           // The pointer is this much more than the place holds.
};

class ValuePlaces {
public:
    ValuePlaces(const Code& code, Frame& frame, FrameMachine& machine, Registers& registers);

    const Location& locationOf(ValueId id) const { return locations_[id]; }
    FrameOffset offsetOf(const Location& location) const;
    // Where the value itself lies. A pointer with isFrameAddress or an addend has had no code yet, and gets it now.
    Place place(ValueId id);
    FrameOffset whole(ValueId id) { return machine_.whole(code_.instructions[id].form.result, place(id)); }

    // Each instruction with a result is given a location in one of these ways.
    FrameOffset takeSlot(ValueId id, bool isSplat = false);
    void share(ValueId id, const Location& location);
    void readVariable(ValueId id, uint32_t variable);

    // Whether `user` may overwrite the operand.
    bool isLastUser(ValueId user, ValueId operand) const;
    void finishInstruction(ValueId id);

    // Values that were read from a variable lie in it. These move them out, before it may change.
    FrameOffset prepareWrite(uint32_t variable);
    void leaveBlock();

private:
    struct Slot {
        FrameOffset offset;
        Type type;
        uint32_t valueCount = 0;
        bool isVariable = false;
    };

    struct VariablePlace {
        FrameOffset offset;
        uint32_t readSlot = Location::kNoSlot;
    };

    const Code& code_;
    Frame& frame_;
    FrameMachine& machine_;
    Registers& registers_;
    std::vector<Location> locations_;
    std::vector<Slot> slots_;
    std::vector<VariablePlace> variables_;
    std::vector<uint32_t> readVariables_;  // in this block
    std::vector<ValueId> lastUses_;
    // For each instruction, a linked list of the values that it is the last to use.
    std::vector<ValueId> firstDying_, nextDying_;
};

}  // namespace frisket::jit
