// Translation: the routine as a whole, its blocks, branches and calls.
#include <cstring>

#include "jit/quick/frame_memory.h"
#include "jit/quick/translator.h"

namespace frisket::jit {

Translator::Translator(const Code& code, const SnippetSet& snippets)
    : code_(code),
      assembler_(snippets, code.blocks.size(), code.instructions.size()),
      registers_(assembler_),
      frame_(registers_),
      machine_(assembler_, registers_, frame_, target()),
      values_(code, frame_, machine_, registers_),
      isJumpedTo_(code.blocks.size()) {
    for (BlockId index = 0; index < code.blocks.size(); ++index) {
        const CodeBlock& block = code.blocks[index];
        const bool isSwitch = code.instructions[block.last].op() == Op::Switch;
        for (const BlockId successor : block.successors) {
            if (isSwitch || successor != index + 1) isJumpedTo_[successor] = true;
        }
    }
}

std::span<const std::byte> Translator::translate(QuickHeader header) {
    header.zeroedBytes = frame_.sizeBytes();
    const Label headerLabel = assembler_.newLabel();
    registers_.add(keyOf(Step::Forward), {headerLabel});
    registers_.add(keyOf(Step::Enter), {headerLabel, 0});
    for (BlockId index = 0; index < code_.blocks.size(); ++index) translateBlock(index);

    const std::vector<std::byte> constants = frame_.constants();
    header.fill = &std::memset;
    header.constantBytes = constants.size();
    // A snippet may read the padding of a value that has none, such as a part of another, beyond the last slot.
    header.frameBytes = frame_.sizeBytes() + kMaxSnippetLanes * sizeof(uint64_t);
    chooseFrameMemory(header);
    assembler_.placeData(headerLabel, std::as_bytes(std::span(&header, 1)));
    assembler_.placeData(assembler_.newLabel(), constants);
    for (const auto& [label, table] : tableLabels_)
        assembler_.placeData(label, std::as_bytes(std::span(code_.tables[table])));
    return assembler_.finish();
}

void Translator::translateBlock(BlockId index) {
    const CodeBlock& block = code_.blocks[index];
    if (isJumpedTo_[index]) registers_.flush();
    assembler_.place(static_cast<Label>(index));
    for (ValueId id = block.first; id < block.last; ++id) {
        translateInstruction(id);
        values_.finishInstruction(id);
    }
    const bool runsOn = code_.instructions[block.last].op() == Op::Jump && block.successors[0] == index + 1;
    if (runsOn && !isJumpedTo_[index + 1]) return values_.finishInstruction(block.last);
    values_.leaveBlock();
    // In a shorter block the counting would cost as much as what it counts.
    constexpr int32_t kLeastCountedWork = 3;
    const auto work = static_cast<int32_t>(registers_.snippetCount() - countedSnippets_);
    if (work >= kLeastCountedWork) registers_.add(keyOf(Step::CountWork), {work});
    translateEnd(index);
    values_.finishInstruction(block.last);
    countedSnippets_ = registers_.snippetCount();
}

void Translator::translateEnd(BlockId index) {
    const CodeBlock& block = code_.blocks[index];
    const Instruction& end = code_.instructions[block.last];
    const ValueId operand = end.operands[0];
    const auto successor = [&](size_t which) { return static_cast<Label>(block.successors[which]); };
    const auto jumpUnlessNext = [&](size_t which) {
        if (block.successors[which] != index + 1) registers_.add(keyOf(Step::Jump), {successor(which)});
    };
    switch (end.op()) {
        case Op::Jump: registers_.writeBack(); return jumpUnlessNext(0);
        case Op::Branch: {
            const bool isTrueNext = block.successors[0] == index + 1;
            const FrameOffset condition = values_.whole(operand);
            if (values_.isLastUser(block.last, operand)) {
                registers_.writeBackAllBut(condition);
            } else {
                registers_.writeBack();
            }
            registers_.add(keyOf(isTrueNext ? Step::JumpUnless : Step::JumpIf),
                           {successor(isTrueNext ? 1 : 0), condition});
            return jumpUnlessNext(isTrueNext ? 0 : 1);
        }
        case Op::Switch:
            registers_.writeBack();
            return translateCases(end.form.input, values_.place(operand), code_.caseValues(block),
                                  std::span(block.successors).subspan(1), successor(0));
        default:
            if (operand != kNoValue) write(offsetof(FrameStart, result), operand);
            return registers_.add(keyOf(Step::Return));
    }
}

// A binary search.
void Translator::translateCases(Type type, Place selector, std::span<const uint64_t> values,
                                std::span<const BlockId> targets, Label otherwise) {
    const auto jumpIf = [&](Op comparison, uint64_t value, Label label) {
        const Place holds = machine_.computed({comparison, type, kBool}, {selector, Place{frame_.constant(value)}});
        registers_.add(keyOf(Step::JumpIf), {label, holds.offset});
        registers_.discard(holds.offset, 1);
    };
    if (values.size() <= 3) {
        for (size_t i = 0; i < values.size(); ++i) jumpIf(Op::Equal, values[i], static_cast<Label>(targets[i]));
        return registers_.add(keyOf(Step::Jump), {otherwise});
    }
    const size_t half = values.size() / 2;
    const Label lower = assembler_.newLabel();
    jumpIf(Op::Less, values[half], lower);
    translateCases(type, selector, values.subspan(half), targets.subspan(half), otherwise);
    registers_.flush();
    assembler_.place(lower);
    translateCases(type, selector, values.first(half), targets.first(half), otherwise);
}

void Translator::translateCall(ValueId id, FrameOffset function) {
    passedCount_ = 0;
    registers_.add(keyOf(Step::Call), {typeOf(id) == kVoid ? frame_.temporary(kU64) : values_.takeSlot(id), function});
}

}  // namespace frisket::jit
