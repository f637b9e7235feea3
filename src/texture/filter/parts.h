// Runs the steps of a texture routine one register at a time.
//
// A busy shader has up to 32 lanes, which is four registers a value with AVX2. A filter holds many values at once, and
// at that width they would not fit the registers. So it runs as a loop over *parts* of the lanes, each one register
// wide, or two with AVX-512. One loop that did everything would mostly wait, first for its addresses and then for its
// texels. There are two instead, whose rounds the CPU overlaps:
//
//     for each part: find its texels           for each part: load and filter them
#pragma once

#include <unordered_map>

#include "jit/builder/function.h"

namespace frisket {

class Part {
public:
    unsigned lanes() const { return lanes_; }

    // This part's lanes of a value from before the loops, or the value that the first loop computed for this part. A
    // scalar stays one, and an invalid Value stays invalid.
    jit::Value of(jit::Value earlier) const;
    // Where those lanes lie in memory, for reading them one by one.
    jit::Pointer addressOf(jit::Value earlier) const;
    // Runs a generator without branches at the end of the first loop, and gives a value for of().
    jit::Value inFirstLoop(FunctionRef<jit::Value()> generator) const;

    // Whether the condition holds in all the wanted lanes of this part.
    jit::Mask holdsWhereWanted(jit::Mask condition) const;

private:
    friend class PartedValue;
    friend void forEachPartTwice(jit::Mask wanted, FunctionRef<void(const Part&)> first,
                                 FunctionRef<void(const Part&)> second);

    // Where values come from: a block, and the lane that their first lane stands for.
    struct Source {
        jit::Block block;
        jit::U32s firstLane;
    };

    explicit Part(jit::Mask wanted);

    void runLoop(FunctionRef<void(const Part&)> body);
    jit::Pointer within(jit::Pointer whole) const { return whole + firstLane_ * sizeof(uint32_t); }

    unsigned wholeLanes_;
    unsigned lanes_;
    jit::U32s wantedBits_;
    jit::U32s firstLane_ = 0U;
    Source firstLoop_;
    mutable std::unordered_map<jit::ValueId, jit::Pointer> copies_;
};

// Runs `first` for each part, and then `second`. It may skip the parts in which no lane is wanted.
void forEachPartTwice(jit::Mask wanted, FunctionRef<void(const Part&)> first, FunctionRef<void(const Part&)> second);

// A variable of 32-bit lanes that can be read and written whole or by parts. What was never written is garbage.
class PartedValue {
public:
    explicit PartedValue(jit::Type whole) : type_(whole), memory_(jit::allocateStack(whole.sizeBytes())) {}

    jit::Value load() const { return jit::load(type_, memory_); }
    jit::Value load(const Part& part) const { return jit::load(type_.withLanes(part.lanes()), part.within(memory_)); }
    void store(jit::Value whole) const { jit::store(memory_, jit::broadcast(whole, type_.lanes)); }
    void store(const Part& part, jit::Value value) const {
        jit::store(part.within(memory_), jit::broadcast(value, part.lanes()));
    }

private:
    jit::Type type_;
    jit::Pointer memory_;
};

// One for each channel of a colour.
inline std::array<PartedValue, 4> partedColor(jit::Type whole) {
    return {PartedValue(whole), PartedValue(whole), PartedValue(whole), PartedValue(whole)};
}

}  // namespace frisket
