// One pass over a routine's instructions, which gives each its snippets. Private to jit/quick.
#pragma once

#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "jit/quick/value_places.h"

namespace frisket::jit {

class Translator {
public:
    Translator(const Code& code, const SnippetSet& snippets);

    // The routine begins at the first byte. This fills in the header's sizes and functions.
    std::span<const std::byte> translate(QuickHeader header);

private:
    using Label = Assembler::Label;

    // translate_control.cpp
    void translateBlock(BlockId index);
    void translateEnd(BlockId index);
    void translateCases(Type type, Place selector, std::span<const uint64_t> values, std::span<const BlockId> targets,
                        Label otherwise);
    void translateCall(ValueId id, FrameOffset function);

    // translate_values.cpp
    void translateInstruction(ValueId id);
    void translateConstant(ValueId id, const Instruction& instruction);
    void translateLanewise(ValueId id, const Instruction& instruction);
    void translateBitcast(ValueId id, const Instruction& instruction);
    void translateMaskToBits(ValueId id, const Instruction& instruction);
    void translateBroadcast(ValueId id, const Instruction& instruction);
    void translateExtract(ValueId id, const Instruction& instruction);
    void translateInsert(ValueId id, const Instruction& instruction);
    void translateShuffle(ValueId id, const Instruction& instruction);
    void write(FrameOffset to, ValueId value);
    FrameOffset addressOfLane(FrameOffset vector, Type type, ValueId lane);

    // translate_memory.cpp
    void translateOffsetPointer(ValueId id, const Instruction& instruction);
    void translateAccess(ValueId id, const Instruction& instruction);
    void translateMaskedAccess(ValueId id, const Instruction& instruction);
    void translateAtomic(ValueId id, const Instruction& instruction);
    // A place that holds a pointer, and what to add to that.
    std::pair<FrameOffset, int32_t> splitAddress(ValueId pointer);

    Type typeOf(ValueId id) const { return code_.instructions[id].form.result; }
    std::optional<uint64_t> knownBits(ValueId id) const {
        const Instruction& instruction = code_.instructions[id];
        return instruction.op() == Op::Constant ? std::optional(instruction.detail) : std::nullopt;
    }

    const Code& code_;
    Assembler assembler_;  // The label of a block is its index.
    Registers registers_;
    Frame frame_;
    FrameMachine machine_;
    ValuePlaces values_;
    std::vector<bool> isJumpedTo_;  // for each block: whether anything but the block before leads to it
    size_t countedSnippets_ = 0;
    unsigned passedCount_ = 0;
    std::vector<std::pair<Label, uint64_t>> tableLabels_;
};

}  // namespace frisket::jit
