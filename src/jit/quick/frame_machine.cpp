// All of jit/quick/frame_machine.h but its shuffles.
#include "jit/quick/frame_machine.h"

#include <vector>

namespace frisket::jit {
namespace {

// The integer in which a mask's bits are worked on, one after another if there are more than 64.
Type maskWord(Type mask) { return blockOfBytes(std::min<unsigned>(paddedBytes(mask), sizeof(uint64_t))); }

int32_t bytesBefore(unsigned lane, Type type) { return static_cast<int32_t>(lane * type.bits / 8); }

}  // namespace

void FrameMachine::compute(const Form& form, FrameOffset result, Places operands, int32_t displacement) {
    if (form.input.isBool() && form.result.isBool()) return computeMask(form, result, operands);
    const unsigned lanes = form.input.lanes;
    const unsigned snippetLanes = std::min(paddedLanes(lanes), mostSnippetLanes(form, target_));
    const Form part = snippetForm({form.op, form.input.withLanes(snippetLanes), form.result.withLanes(snippetLanes)});
    const unsigned operandCount = infoOf(form.op).operandCount;

    unsigned splats = 0;
    for (unsigned i = 0; i < operandCount && snippetLanes > 1; ++i) splats |= unsigned{operands[i].isSplat} << i;
    // Splats are for a snippet of their own, or else for the registers, to broadcast. Failing both, they are made
    // whole.
    const Snippet* snippet = splats == 0 ? nullptr : assembler_.findSnippet(keyOf(part, splats));
    const bool hasOwnSnippet = snippet != nullptr;
    if (!hasOwnSnippet) snippet = &assembler_.snippet(keyOf(part));
    unsigned splatsInRegisters = 0;
    for (unsigned i = 0; i < operandCount && splats != 0 && !hasOwnSnippet; ++i) {
        const Type type = form.operandType(i);
        if (operands[i].isSplat && snippet->usesRegisters && type.bits == 32) {
            splatsInRegisters |= 1U << i;
        } else {
            operands[i] = {whole(type, operands[i])};
        }
    }
    registers_.add(*snippet, {result, operands[0].offset, operands[1].offset, operands[2].offset, displacement},
                   splatsInRegisters);

    for (unsigned first = snippetLanes; first < lanes; first += snippetLanes) {
        Assembler::HoleNumbers holes{result + bytesBefore(first, form.result)};
        for (unsigned i = 0; i < operandCount; ++i) {
            const Type type = form.operandType(i);
            holes[i + 1] = operands[i].offset + (operands[i].isSplat || type.lanes == 1 ? 0 : bytesBefore(first, type));
        }
        holes[kDisplacementHole] = displacement + bytesBefore(first, form.input);
        registers_.add(*snippet, holes, splatsInRegisters);
    }
}

Place FrameMachine::computed(const Form& form, const Places& operands) {
    const FrameOffset result = frame_.temporary(form.result);
    compute(form, result, operands);
    return {result};
}

void FrameMachine::computeMask(const Form& form, FrameOffset result, const Places& operands) {
    const Type mask = form.result;
    if (form.op == Op::Select) {
        const auto [condition, ifTrue, ifFalse] = operands;
        const Place differences = computed({Op::Xor, mask, mask}, {ifTrue, ifFalse});
        return compute({Op::Xor, mask, mask}, result,
                       {ifFalse, computed({Op::And, mask, mask}, {differences, condition})});
    }
    const Type word = maskWord(mask);
    for (int32_t done = 0; done < static_cast<int32_t>(paddedBytes(mask)); done += sizeof(uint64_t)) {
        registers_.add(keyOf({form.op, word, word}),
                       {result + done, operands[0].offset + done, operands[1].offset + done});
    }
}

void FrameMachine::broadcast(Type type, FrameOffset result, FrameOffset scalar) {
    if (type.isBool()) {
        for (int32_t done = 0; done < static_cast<int32_t>(paddedBytes(type)); done += sizeof(uint64_t)) {
            registers_.add(keyOf({Op::MaskToInteger, kBool, maskWord(type)}), {result + done, scalar});
        }
        return;
    }
    if (type.bits == 32) {
        return forEachBlock(paddedBytes(type), [&](int32_t done, unsigned bytes) {
            const Shape shape = shapeOfBytes(bytes);
            registers_.add(assembler_.snippet(keyOf(Step::Reshape, shape, shape)), {result + done, scalar},
                           /*splats=*/1);
        });
    }
    const Form form = snippetForm({Op::Broadcast, signless(type).scalar(), signless(type)});
    const unsigned snippetLanes = std::min(paddedLanes(type.lanes), mostSnippetLanes(form, target_));
    for (unsigned first = 0; first < type.lanes; first += snippetLanes) {
        registers_.add(keyOf({form.op, form.input, form.result.withLanes(snippetLanes)}),
                       {result + bytesBefore(first, type), scalar});
    }
}

FrameOffset FrameMachine::whole(Type type, Place place) {
    if (!place.isSplat) return place.offset;
    const FrameOffset lanes = frame_.temporary(type);
    broadcast(type, lanes, place.offset);
    return lanes;
}

void FrameMachine::forEachBlock(size_t sizeBytes, FunctionRef<void(int32_t, unsigned)> visit) const {
    for (size_t done = 0; done < sizeBytes;) {
        const unsigned blockBytes = std::bit_floor(std::min<size_t>(sizeBytes - done, target_.vectorBits / 8));
        visit(static_cast<int32_t>(done), blockBytes);
        done += blockBytes;
    }
}

void FrameMachine::copy(FrameOffset to, FrameOffset from, size_t sizeBytes) {
    forEachBlock(sizeBytes, [&](int32_t done, unsigned bytes) { registers_.copyOut(to + done, from + done, bytes); });
}

void FrameMachine::copyFromStackMemory(FrameOffset to, FrameOffset from, size_t sizeBytes) {
    forEachBlock(sizeBytes, [&](int32_t done, unsigned bytes) { registers_.copyIn(to + done, from + done, bytes); });
}

void FrameMachine::load(FrameOffset to, FrameOffset address, int32_t displacement, size_t sizeBytes) {
    forEachBlock(sizeBytes, [&](int32_t done, unsigned bytes) {
        registers_.add(keyOf({Op::Load, blockOfBytes(bytes), blockOfBytes(bytes)}),
                       {to + done, address, 0, 0, displacement + done});
    });
}

void FrameMachine::store(FrameOffset address, int32_t displacement, FrameOffset from, size_t sizeBytes) {
    forEachBlock(sizeBytes, [&](int32_t done, unsigned bytes) {
        registers_.add(keyOf({Op::Store, blockOfBytes(bytes), kVoid}),
                       {0, address, from + done, 0, displacement + done});
    });
}

Place FrameMachine::exactMask(Type type, FrameOffset mask) {
    if (type.lanes == paddedLanes(type.lanes)) return {mask};
    std::vector<std::byte> realLanes(paddedBytes(type));
    for (unsigned lane = 0; lane < type.lanes; ++lane) realLanes[lane / 8] |= std::byte{1} << lane % 8;
    return computed({Op::And, type, type}, {Place{mask}, Place{frame_.constant(realLanes)}});
}

FrameOffset FrameMachine::maskToLanes(Type lanes, FrameOffset mask) {
    return computed({Op::MaskToInteger, kBool.withLanes(lanes.lanes), lanes}, {Place{mask}}).offset;
}

void FrameMachine::lanesToMask(Type lanes, FrameOffset result, FrameOffset source) {
    const Place zero{frame_.constant(0), true};
    compute({Op::Less, lanes.withKind(Kind::Int), kBool.withLanes(lanes.lanes)}, result, {Place{source}, zero});
}

}  // namespace frisket::jit
