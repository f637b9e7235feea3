// Translation: the instructions that compute values, or move them between lanes.
#include <algorithm>
#include <cstring>

#include "base/error.h"
#include "jit/builder/function.h"
#include "jit/quick/translator.h"

namespace frisket::jit {
namespace {

FrameOffset registerAt(size_t firstOffsetBytes, uint64_t index) {
    return static_cast<FrameOffset>(firstOffsetBytes + index * sizeof(uint64_t));
}

// Of a vector at `vector`. The lane of a mask must begin a byte.
Location locationOfLane(Location vector, Type type, uint64_t lane) {
    if (!vector.isSplat) vector.offset += static_cast<FrameOffset>(lane * type.bits / 8);
    return vector;
}

}  // namespace

void Translator::translateInstruction(ValueId id) {
    const Instruction& instruction = code_.instructions[id];
    const auto& [form, operands, detail] = instruction;
    const auto pass = [&](ValueId argument) {
        write(registerAt(offsetof(FrameStart, passed), passedCount_++), argument);
    };
    switch (form.op) {
        case Op::Constant:
        case Op::VectorConstant: return translateConstant(id, instruction);
        case Op::Argument: return values_.share(id, {.offset = registerAt(offsetof(FrameStart, arguments), detail)});
        case Op::StackMemory:
            return values_.share(
                id, {.offset = frame_.reserve(std::max<uint64_t>(detail, kCacheLineBytes)), .isFrameAddress = true});
        case Op::Table: {
            const Label label = tableLabels_.emplace_back(assembler_.newLabel(), detail).first;
            return registers_.add(keyOf(Step::LabelAddress), {values_.takeSlot(id), label});
        }
        case Op::HostFunction: {
            const void* const address = HostFunction::findAddress(code_.tables[detail].c_str());
            if (!address) fail(VK_ERROR_UNKNOWN, "%s is not a host function", code_.tables[detail].c_str());
            return values_.share(id, {.offset = frame_.constant(reinterpret_cast<uintptr_t>(address))});
        }
        case Op::Bitcast:
        case Op::Opaque:
        case Op::BitsToMask: return translateBitcast(id, instruction);
        case Op::MaskToBits: return translateMaskToBits(id, instruction);
        case Op::OffsetPointer: return translateOffsetPointer(id, instruction);
        case Op::Broadcast: return translateBroadcast(id, instruction);
        case Op::Extract: return translateExtract(id, instruction);
        case Op::Insert: return translateInsert(id, instruction);
        case Op::Shuffle: return translateShuffle(id, instruction);
        case Op::LoadInvariant:
        case Op::Load:
        case Op::Store: return translateAccess(id, instruction);
        case Op::LoadMasked:
        case Op::StoreMasked:
        case Op::Gather:
        case Op::Scatter: return translateMaskedAccess(id, instruction);
        case Op::AtomicLoad:
        case Op::AtomicStore:
        case Op::AtomicUpdate:
        case Op::AtomicCompareExchange:
        case Op::Fence: return translateAtomic(id, instruction);
        case Op::ReadVariable: return values_.readVariable(id, detail);
        case Op::WriteVariable: return write(values_.prepareWrite(detail), operands[0]);
        case Op::Pass: return pass(operands[0]);
        case Op::Call: return translateCall(id, values_.whole(operands[0]));
        case Op::Fill:
            std::ranges::for_each(operands, pass);
            return translateCall(id, frame_.constant(reinterpret_cast<uintptr_t>(&std::memset)));
        default: return translateLanewise(id, instruction);
    }
}

// Copies a value, with its padding, to a place in the frame.
void Translator::write(FrameOffset to, ValueId value) {
    const Place from = values_.place(value);
    if (from.isSplat) return machine_.broadcast(typeOf(value), to, from.offset);
    machine_.copy(to, from.offset, paddedBytes(typeOf(value)));
}

void Translator::translateConstant(ValueId id, const Instruction& instruction) {
    const Type type = instruction.form.result;
    if (instruction.op() == Op::Constant && (!type.isBool() || type.lanes == 1)) {
        return values_.share(id, {.offset = frame_.constant(instruction.detail), .isSplat = type.lanes > 1});
    }
    std::vector<std::byte> bytes(paddedBytes(type));
    for (unsigned lane = 0; lane < type.lanes; ++lane) {
        const uint64_t bits = code_.laneBits(instruction, lane);
        if (type.isBool()) {
            bytes[lane / 8] |= std::byte(bits << lane % 8);
        } else {
            std::memcpy(&bytes[lane * type.bits / 8], &bits, type.bits / 8);
        }
    }
    values_.share(id, {.offset = frame_.constant(bytes)});
}

void Translator::translateLanewise(ValueId id, const Instruction& instruction) {
    const auto& [form, operands, detail] = instruction;
    const bool isCut = form.op == Op::Convert && form.input.isInteger() && form.result.isInteger() &&
                       form.result.bits < form.input.bits;
    if (isCut && form.input.lanes == 1) return values_.share(id, values_.locationOf(operands[0]));

    Places places;
    bool isUniform = form.input.lanes > 1 && !form.result.isBool() && form.op != Op::PermuteWords;
    const bool hasOneCondition = form.op == Op::Select && typeOf(operands[0]).lanes < form.input.lanes;
    for (unsigned i = 0; i < infoOf(form.op).operandCount; ++i) {
        places[i] = values_.place(operands[i]);
        isUniform = isUniform && (places[i].isSplat || (i == 0 && hasOneCondition));
    }
    if (isUniform)
        return machine_.compute({form.op, form.input.scalar(), form.result.scalar()}, values_.takeSlot(id, true),
                                places);
    if (hasOneCondition) places[0] = {machine_.whole(form.operandType(0), {places[0].offset, true})};
    machine_.compute(form, values_.takeSlot(id), places);
}

void Translator::translateBitcast(ValueId id, const Instruction& instruction) {
    const Location& location = values_.locationOf(instruction.operands[0]);
    const bool keepsLanes = instruction.form.input.lanes == instruction.form.result.lanes;
    if (!location.isFrameAddress && location.addend == 0 && (!location.isSplat || keepsLanes))
        return values_.share(id, location);
    // The slot is for the result's type, whose padding may be the smaller.
    const FrameOffset bytes = values_.whole(instruction.operands[0]);
    machine_.copy(values_.takeSlot(id), bytes, instruction.form.result.sizeBytes());
}

void Translator::translateMaskToBits(ValueId id, const Instruction& instruction) {
    const auto [op, mask, result] = instruction.form;
    if (mask.lanes == result.bits) return values_.share(id, values_.locationOf(instruction.operands[0]));
    const Place bits = values_.place(instruction.operands[0]);
    // The CPU is slow to read more of a place than was last written there.
    const Type written = blockOfBytes(paddedBytes(mask));
    if (mask.lanes == written.bits)
        return machine_.compute({Op::Convert, written, result}, values_.takeSlot(id), {bits});
    const Place widened = written == result ? bits : machine_.computed({Op::Convert, written, result}, {bits});
    machine_.compute({Op::And, result, result}, values_.takeSlot(id),
                     {widened, Place{frame_.constant(lowBitsMask(mask.lanes))}});
}

void Translator::translateBroadcast(ValueId id, const Instruction& instruction) {
    const ValueId scalar = instruction.operands[0];
    if (typeOf(id).isBool()) return machine_.broadcast(typeOf(id), values_.takeSlot(id), values_.whole(scalar));
    Location location = values_.locationOf(scalar);
    if (location.isFrameAddress || location.addend != 0) return write(values_.takeSlot(id, true), scalar);
    location.isSplat = true;
    values_.share(id, location);
}

// Returns a place that holds the lane's address. Registers are written back, so that the vector can be reached there.
FrameOffset Translator::addressOfLane(FrameOffset vector, Type type, ValueId lane) {
    const Place start{frame_.temporary(kPointer)};
    registers_.add(keyOf(Step::FrameAddress), {start.offset, vector});
    const Place index = machine_.computed({Op::Convert, kU32, kU64}, {values_.place(lane)});
    const Place distance =
        machine_.computed({Op::Multiply, kU64, kU64}, {index, Place{frame_.constant(type.bits / 8)}});
    registers_.writeBack();
    return machine_.computed({Op::Add, kU64, kU64}, {start, distance}).offset;
}

void Translator::translateExtract(ValueId id, const Instruction& instruction) {
    const ValueId vector = instruction.operands[0], lane = instruction.operands[1];
    const std::optional<uint64_t> knownLane = knownBits(lane);
    Type type = instruction.form.input;
    if (const Location& whole = values_.locationOf(vector); whole.isSplat || (knownLane && !type.isBool())) {
        Location location = locationOfLane(whole, type, knownLane.value_or(0));
        location.isSplat = false;
        return values_.share(id, location);
    }
    FrameOffset lanes = values_.whole(vector);
    if (type.isBool()) {
        type = kU8.withLanes(type.lanes);
        lanes = machine_.maskToLanes(type, lanes);
    }
    machine_.load(values_.takeSlot(id), addressOfLane(lanes, type, lane), 0, type.bits / 8);
}

void Translator::translateInsert(ValueId id, const Instruction& instruction) {
    const auto [vector, scalar, lane] = instruction.operands;
    const auto insertInto = [&](FrameOffset lanes, Type type, FrameOffset from, ValueId at) {
        const unsigned laneBytes = type.bits / 8;
        const std::optional<uint64_t> known = knownBits(at);
        if (known) return machine_.copy(lanes + static_cast<FrameOffset>(*known * laneBytes), from, laneBytes);
        machine_.store(addressOfLane(lanes, type, at), 0, from, laneBytes);
        registers_.flush();
    };
    const Type type = instruction.form.result;
    if (type.isBool()) {
        const Type bytes = kU8.withLanes(type.lanes);
        const FrameOffset lanes =
            vector == kNoValue ? frame_.temporary(bytes) : machine_.maskToLanes(bytes, values_.whole(vector));
        insertInto(lanes, bytes, machine_.maskToLanes(kU8, values_.whole(scalar)), lane);
        return machine_.lanesToMask(bytes, values_.takeSlot(id), lanes);
    }
    if (vector != kNoValue && values_.isLastUser(id, vector)) {
        values_.share(id, values_.locationOf(vector));
    } else if (const FrameOffset slot = values_.takeSlot(id); vector != kNoValue) {
        write(slot, vector);
    }
    insertInto(values_.whole(id), type, values_.whole(scalar), lane);
}

void Translator::translateShuffle(ValueId id, const Instruction& instruction) {
    const auto& [form, operands, detail] = instruction;
    const std::span<const uint64_t> indices = code_.laneNumbers(instruction);
    const auto [lowest, highest] = std::ranges::minmax(indices);
    const unsigned lanes = form.input.lanes;
    if (lowest / lanes == highest / lanes && lanes > 1) {
        const Location& source = values_.locationOf(operands[lowest / lanes]);
        const bool isSlice =
            std::ranges::adjacent_find(indices, [](uint64_t a, uint64_t b) { return b != a + 1; }) == indices.end();
        if (source.isSplat || (isSlice && lowest % lanes * form.input.bits % 8 == 0)) {
            return values_.share(id, locationOfLane(source, form.input, lowest % lanes));
        }
    }
    const FrameOffset first = values_.whole(operands[0]);
    const FrameOffset second = highest >= lanes ? values_.whole(operands[1]) : first;
    machine_.shuffle(form, values_.takeSlot(id), {first, second}, indices);
}

}  // namespace frisket::jit
