// Runs a step of a texture routine one register at a time.
//
// A busy shader has up to 32 lanes, which is four registers a value with AVX2. That suits the search for texels, a long
// chain of few values: four chains run side by side. But filtering holds many values at once, and at that width they
// would not fit the registers. So it runs as a loop over *parts* of the lanes, each one register wide. All addresses
// are known by then, so the loads of one part overlap the arithmetic of the one before.
#pragma once

#include <unordered_map>

#include "jit/builder/function.h"

namespace frisket {

class Part {
public:
    unsigned lanes() const { return lanes_; }

    // This part's lanes of a value that was computed before the loop. A scalar stays one.
    jit::Value of(jit::Value whole) const;
    // Where those lanes lie in memory, for reading them one by one.
    jit::Pointer addressOf(jit::Value whole) const;
    // Runs a generator ahead of the loop, for a value of all lanes.
    jit::Value beforeLoop(FunctionRef<jit::Value()> generator) const;

private:
    friend class PartedValue;
    friend void forEachPart(jit::Mask wanted, FunctionRef<void(const Part&)> body);

    Part(unsigned lanes, unsigned wholeLanes, jit::U32s firstLane, jit::Block beforeLoop)
        : lanes_(lanes), wholeLanes_(wholeLanes), firstLane_(firstLane), beforeLoop_(beforeLoop) {}

    jit::Pointer within(jit::Pointer whole) const { return whole + firstLane_ * sizeof(uint32_t); }

    unsigned lanes_;
    unsigned wholeLanes_;
    jit::U32s firstLane_;
    jit::Block beforeLoop_;
    mutable std::unordered_map<jit::ValueId, jit::Pointer> copies_;
};

// It may skip the parts in which no lane is wanted.
void forEachPart(jit::Mask wanted, FunctionRef<void(const Part&)> body);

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
