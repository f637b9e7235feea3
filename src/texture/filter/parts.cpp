#include "texture/filter/parts.h"

#include "base/settings.h"

namespace frisket {

using namespace jit;

Value Part::of(Value whole) const {
    if (whole.isScalar() || lanes_ == wholeLanes_) return whole;
    if (whole.type().isBool()) return I32s(load(kI32.withLanes(lanes_), addressOf(whole))) < 0;
    return load(whole.type().withLanes(lanes_), addressOf(whole));
}

Pointer Part::addressOf(Value whole) const {
    const auto [copy, isNew] = copies_.try_emplace(whole.id());
    if (isNew) {
        copy->second = beforeLoop([&] {
            const Pointer memory = allocateStack(wholeLanes_ * sizeof(uint32_t));
            store(memory, broadcast(whole.type().isBool() ? maskToInteger(whole, kI32) : whole, wholeLanes_));
            return memory;
        });
    }
    return within(copy->second);
}

Value Part::beforeLoop(FunctionRef<Value()> generator) const {
    const Block inLoop = currentBlock();
    beginBlock(beforeLoop_);
    const Value result = generator();
    beginBlock(inLoop);
    return result;
}

void forEachPart(Mask wanted, FunctionRef<void(const Part&)> body) {
    const unsigned wholeLanes = wanted.lanes();
    const unsigned lanes = std::min(wholeLanes, settings().lanes);
    const Block beforeLoop = currentBlock();
    if (lanes == wholeLanes) return body(Part(lanes, wholeLanes, 0U, beforeLoop));

    const Variable remaining(maskToBits(wanted));
    whileLoop([&] { return remaining.load() != 0; },
              [&] {
                  const U32s firstLane = countTrailingZeros(remaining.load()) & ~(lanes - 1);
                  remaining.store(remaining.load() & ~(U32s((1U << lanes) - 1) << firstLane));
                  body(Part(lanes, wholeLanes, firstLane, beforeLoop));
              });
}

}  // namespace frisket
