#include "jit/quick/registers.h"

#include <bit>

namespace frisket::jit {
namespace {

// What goes into a hole.
int32_t numberOf(unsigned index) { return static_cast<int32_t>(index % kKeptRegisters); }

constexpr auto kBitOf = [] {
    std::array<uint32_t, size_t{2} * kKeptRegisters> bits{};
    for (size_t index = 0; index < bits.size(); ++index) bits[index] = 1U << index;
    return bits;
}();

template <typename Visit>
void forEachIn(uint32_t set, Visit visit) {
    for (; set != 0; set &= set - 1) visit(static_cast<unsigned>(std::countr_zero(set)));
}

}  // namespace

Registers::Set Registers::overlapping(FrameOffset offset, unsigned sizeBytes) const {
    const FrameOffset end = offset + static_cast<FrameOffset>(sizeBytes);
    Set found = 0;
    // All registers at once, which the compiler makes a few vector instructions of.
    for (Index index = 0; index < kCount; ++index) {
        const Set overlaps = -(Set{begins_[index] < end} & Set{offset < ends_[index]});
        found |= overlaps & kBitOf[index];
    }
    return found & held_;
}

void Registers::writeBack(Set registers) {
    forEachIn(registers & held_ & dirty_, [&](Index index) {
        assembler_.add(keyOf(Step::Spill, shapes_[index]), {begins_[index], numberOf(index)});
    });
    dirty_ &= ~registers;
}

void Registers::flush() {
    writeBack();
    held_ = 0;
}

// The least recently used goes. One that would have to be written counts as somewhat more recent.
Registers::Index Registers::makeRoom(Shape shape, Set locked) {
    constexpr Set kVectorRegisters = ((1U << kKeptRegisters) - 1) << kKeptRegisters;
    constexpr size_t kDirtyBonus = 8;
    const Set candidates = (isInVectorRegister(shape) ? kVectorRegisters : kKeptIntegerRegisters) & ~locked;
    if (const Set free = candidates & ~held_) return std::countr_zero(free);
    const auto worth = [&](Index index) { return lastUses_[index] + ((dirty_ >> index & 1) != 0 ? kDirtyBonus : 0); };
    Index oldest = std::countr_zero(candidates);
    forEachIn(candidates, [&](Index index) { oldest = worth(index) < worth(oldest) ? index : oldest; });
    writeBack(1U << oldest);
    held_ &= ~(1U << oldest);
    return oldest;
}

void Registers::hold(Index index, FrameOffset offset, Shape shape) {
    begins_[index] = offset;
    ends_[index] = offset + static_cast<FrameOffset>(bytesOf(shape));
    shapes_[index] = shape;
    lastUses_[index] = snippetCount_;
    held_ |= 1U << index;
    dirty_ &= ~(1U << index);
}

Registers::Index Registers::fetch(FrameOffset offset, Shape shape, Set locked) {
    const Set others = overlapping(offset, bytesOf(shape));
    Index same = kCount, reshapable = kCount;
    forEachIn(others, [&](Index index) {
        if (begins_[index] != offset) return;
        if (holds(shapes_[index], shape)) same = index;
        if (bytesOf(shapes_[index]) == bytesOf(shape) && shapes_[index] != Shape::Splat32) reshapable = index;
    });
    if (same != kCount) {
        lastUses_[same] = snippetCount_;
        return same;
    }
    // Where the frame is up to date, reading it is as quick as any other way.
    if ((others & dirty_) == 0) reshapable = kCount;
    const Index index = makeRoom(shape, locked | 1U << reshapable);
    if (reshapable != kCount) {
        assembler_.add(keyOf(Step::Reshape, shape, shapes_[reshapable]), {numberOf(index), numberOf(reshapable)});
    } else {
        writeBack(others);
        assembler_.add(keyOf(Step::Fill, shape), {numberOf(index), offset});
    }
    hold(index, offset, shape);
    return index;
}

// What lies only partly in the place must reach the frame, and the rest is outdated.
void Registers::prepareWrite(FrameOffset offset, unsigned sizeBytes) {
    const Set others = overlapping(offset, sizeBytes);
    forEachIn(others, [&](Index index) {
        if (begins_[index] < offset || ends_[index] > offset + static_cast<FrameOffset>(sizeBytes))
            writeBack(1U << index);
    });
    held_ &= ~others;
}

void Registers::holdResult(Index index, FrameOffset offset, Shape shape) {
    hold(index, offset, shape);
    dirty_ |= 1U << index;
}

void Registers::add(const Snippet& snippet, Assembler::HoleNumbers numbers, unsigned splats) {
    ++snippetCount_;
    if (!snippet.usesRegisters) {
        flush();
        return assembler_.add(snippet, numbers);
    }
    // A snippet may write its result's register before it has read all its operands.
    Set locked = 0;
    for (unsigned hole = 1; hole < kValueHoles; ++hole) {
        if (snippet.shapes[hole] == Shape::None) continue;
        const bool isSplat = (splats >> (hole - 1) & 1) != 0;
        const Index index = fetch(numbers[hole], isSplat ? Shape::Splat32 : snippet.shapes[hole], locked);
        locked |= 1U << index;
        numbers[hole] = numberOf(index);
    }
    if (const Shape shape = snippet.shapes[0]; shape != Shape::None) {
        prepareWrite(numbers[0], bytesOf(shape));
        const Index index = makeRoom(shape, locked);
        holdResult(index, numbers[0], shape);
        numbers[0] = numberOf(index);
    }
    assembler_.add(snippet, numbers);
}

void Registers::copyOut(FrameOffset to, FrameOffset from, unsigned sizeBytes) {
    ++snippetCount_;
    Shape shape = shapeOfBytes(sizeBytes);
    forEachIn(overlapping(from, sizeBytes) & dirty_, [&](Index index) {
        if (begins_[index] == from && bytesOf(shapes_[index]) == sizeBytes) shape = shapes_[index];
    });
    const Index index = fetch(from, shape, 0);
    prepareWrite(to, sizeBytes);
    assembler_.add(keyOf(Step::Spill, shape), {to, numberOf(index)});
}

void Registers::copyIn(FrameOffset to, FrameOffset from, unsigned sizeBytes) {
    ++snippetCount_;
    const Shape shape = shapeOfBytes(sizeBytes);
    prepareWrite(to, sizeBytes);
    const Index index = makeRoom(shape, 0);
    assembler_.add(keyOf(Step::Fill, shape), {numberOf(index), from});
    holdResult(index, to, shape);
}

}  // namespace frisket::jit
