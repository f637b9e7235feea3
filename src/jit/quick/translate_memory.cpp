// Translation: pointers, loads, stores and atomics.
#include <tuple>

#include "jit/quick/translator.h"

namespace frisket::jit {

void Translator::translateOffsetPointer(ValueId id, const Instruction& instruction) {
    const ValueId pointer = instruction.operands[0], offset = instruction.operands[1];
    const Type type = typeOf(id), offsetType = typeOf(offset);
    if (const std::optional<uint64_t> known = knownBits(offset); known && type.lanes == 1) {
        // Sums of a few such numbers still fit a hole.
        constexpr int64_t kMaxAddend = 1 << 28;
        const auto fits = [](int64_t addend) { return -kMaxAddend < addend && addend < kMaxAddend; };
        Location location = values_.locationOf(pointer);
        if (const int64_t distance = signExtend(*known, offsetType.bits);
            fits(distance) && fits(location.addend + distance)) {
            location.addend += static_cast<int32_t>(distance);
            return values_.share(id, location);
        }
    }
    Place distance = values_.place(offset);
    distance.isSplat = distance.isSplat || offsetType.lanes < type.lanes;
    const Type numbers = kU64.withLanes(type.lanes);
    const Form sum = offsetType.bits == 64 ? Form{Op::Add, numbers, numbers} : instruction.form;
    if (sum.op == Op::OffsetPointer && type.lanes == 1) {
        const auto [start, addend] = splitAddress(pointer);
        return machine_.compute(sum, values_.takeSlot(id), {Place{start}, distance}, addend);
    }
    Place start = values_.place(pointer);
    start.isSplat = start.isSplat || typeOf(pointer).lanes < type.lanes;
    machine_.compute(sum, values_.takeSlot(id), {start, distance});
}

std::pair<FrameOffset, int32_t> Translator::splitAddress(ValueId pointer) {
    const Location& location = values_.locationOf(pointer);
    if (location.isFrameAddress) return {values_.whole(pointer), 0};
    return {values_.offsetOf(location), location.addend};
}

void Translator::translateAccess(ValueId id, const Instruction& instruction) {
    const bool isStore = instruction.op() == Op::Store;
    const FrameOffset value = isStore ? values_.whole(instruction.operands[1]) : values_.takeSlot(id);
    const unsigned sizeBytes = instruction.form.input.sizeBytes();
    if (const Location& pointer = values_.locationOf(instruction.operands[0]); pointer.isFrameAddress) {
        const FrameOffset memory = pointer.offset + pointer.addend;
        return isStore ? machine_.copy(memory, value, sizeBytes)
                       : machine_.copyFromStackMemory(value, memory, sizeBytes);
    }
    const auto [address, displacement] = splitAddress(instruction.operands[0]);
    if (isStore) return machine_.store(address, displacement, value, sizeBytes);
    machine_.load(value, address, displacement, sizeBytes);
}

void Translator::translateMaskedAccess(ValueId id, const Instruction& instruction) {
    const auto& [form, operands, detail] = instruction;
    Places places;
    int32_t displacement = 0;
    if (form.operandType(0) == kPointer) {
        std::tie(places[0].offset, displacement) = splitAddress(operands[0]);
    } else {
        places[0] = values_.place(operands[0]);
    }
    const bool isStore = form.result == kVoid;
    if (isStore) places[1] = values_.place(operands[1]);
    const unsigned mask = isStore ? 2 : 1;
    places[mask] = machine_.exactMask(form.operandType(mask), values_.whole(operands[mask]));
    machine_.compute(form, isStore ? 0 : values_.takeSlot(id), places, displacement);
}

void Translator::translateAtomic(ValueId id, const Instruction& instruction) {
    const auto& [form, operands, detail] = instruction;
    Assembler::HoleNumbers holes{form.result == kVoid ? 0 : values_.takeSlot(id)};
    for (unsigned i = 0; i < infoOf(form.op).operandCount; ++i) holes[i + 1] = values_.whole(operands[i]);
    registers_.add(keyOf(snippetForm(form), static_cast<unsigned>(AtomicDetail::unpack(detail).op)), holes);
}

}  // namespace frisket::jit
