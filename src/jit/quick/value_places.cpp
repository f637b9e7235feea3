#include "jit/quick/value_places.h"

#include <utility>

#include "jit/quick/lifetimes.h"

namespace frisket::jit {

ValuePlaces::ValuePlaces(const Code& code, Frame& frame, FrameMachine& machine, Registers& registers)
    : code_(code),
      frame_(frame),
      machine_(machine),
      registers_(registers),
      locations_(code.instructions.size()),
      lastUses_(findLastUses(code)),
      firstDying_(code.instructions.size(), kNoValue),
      nextDying_(code.instructions.size()) {
    slots_.reserve(code.instructions.size());
    for (const Type type : code.variables) variables_.push_back({frame.reserve(paddedBytes(type))});
    for (ValueId id = 0; id < lastUses_.size(); ++id) nextDying_[id] = std::exchange(firstDying_[lastUses_[id]], id);
}

FrameOffset ValuePlaces::offsetOf(const Location& location) const {
    return location.offset + (location.slot == Location::kNoSlot ? 0 : slots_[location.slot].offset);
}

Place ValuePlaces::place(ValueId id) {
    const Location& location = locations_[id];
    const FrameOffset offset = offsetOf(location);
    if (location.isFrameAddress) {
        const FrameOffset pointer = frame_.temporary(kPointer);
        registers_.add(keyOf(Step::FrameAddress), {pointer, offset + location.addend});
        return {pointer};
    }
    if (location.addend == 0) return {offset, location.isSplat};
    return machine_.computed({Op::Add, kU64, kU64}, {Place{offset}, Place{frame_.constant(location.addend)}});
}

FrameOffset ValuePlaces::takeSlot(ValueId id, bool isSplat) {
    const Type result = code_.instructions[id].form.result;
    const Type type = isSplat ? result.scalar() : result;
    slots_.push_back({frame_.takeSlot(type), type});
    share(id, {.slot = static_cast<uint32_t>(slots_.size() - 1), .isSplat = isSplat});
    return slots_.back().offset;
}

void ValuePlaces::share(ValueId id, const Location& location) {
    locations_[id] = location;
    if (location.slot != Location::kNoSlot) ++slots_[location.slot].valueCount;
}

void ValuePlaces::readVariable(ValueId id, uint32_t variable) {
    VariablePlace& place = variables_[variable];
    if (place.readSlot == Location::kNoSlot) {
        place.readSlot = slots_.size();
        slots_.push_back({.offset = place.offset, .type = code_.variables[variable], .isVariable = true});
        readVariables_.push_back(variable);
    }
    share(id, {.slot = place.readSlot});
}

bool ValuePlaces::isLastUser(ValueId user, ValueId operand) const {
    const Location& location = locations_[operand];
    if (lastUses_[operand] != user || location.slot == Location::kNoSlot || location.isSplat) return false;
    const Slot& slot = slots_[location.slot];
    return slot.valueCount == 1 && !slot.isVariable;
}

void ValuePlaces::finishInstruction(ValueId id) {
    frame_.releaseTemporaries();
    for (ValueId dying = firstDying_[id]; dying != kNoValue; dying = nextDying_[dying]) {
        if (locations_[dying].slot == Location::kNoSlot) continue;
        Slot& slot = slots_[locations_[dying].slot];
        if (--slot.valueCount == 0 && !slot.isVariable) frame_.releaseSlot(slot.offset, slot.type);
    }
}

FrameOffset ValuePlaces::prepareWrite(uint32_t variable) {
    VariablePlace& place = variables_[variable];
    const uint32_t read = std::exchange(place.readSlot, Location::kNoSlot);
    if (read != Location::kNoSlot && slots_[read].valueCount > 0) {
        Slot& slot = slots_[read];
        slot.offset = frame_.takeSlot(slot.type);
        slot.isVariable = false;
        machine_.copy(slot.offset, place.offset, paddedBytes(slot.type));
    }
    return place.offset;
}

void ValuePlaces::leaveBlock() {
    for (const uint32_t variable : readVariables_) prepareWrite(variable);
    readVariables_.clear();
}

}  // namespace frisket::jit
