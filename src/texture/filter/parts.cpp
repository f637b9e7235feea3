#include "texture/filter/parts.h"

#include "base/settings.h"

namespace frisket {
namespace {

using namespace jit;

// AVX-512 has twice as many registers as AVX2, and so has room for values of two registers each.
uint32_t lanesOfPart() { return settings().isa == Isa::Avx512 ? 2 * settings().lanes : settings().lanes; }

Value generateIn(Block block, FunctionRef<Value()> generator) {
    const Block present = currentBlock();
    beginBlock(block);
    const Value result = generator();
    beginBlock(present);
    return result;
}

}  // namespace

Part::Part(Mask wanted)
    : wholeLanes_(wanted.lanes()), lanes_(std::min(wholeLanes_, lanesOfPart())), wantedBits_(maskToBits(wanted)) {}

Value Part::of(Value earlier) const {
    if (!earlier.isValid() || earlier.isScalar() || lanes_ == wholeLanes_) return earlier;
    if (earlier.type().isBool()) return I32s(load(kI32.withLanes(lanes_), addressOf(earlier))) < 0;
    return load(earlier.type().withLanes(lanes_), addressOf(earlier));
}

Pointer Part::addressOf(Value earlier) const {
    const auto [copy, isNew] = copies_.try_emplace(earlier.id());
    if (isNew) {
        const bool isWhole = earlier.lanes() > lanes_;
        const Source source = isWhole ? Source{blockThatComputes(earlier), 0U} : firstLoop_;
        copy->second = generateIn(source.block, [&] {
            const Pointer memory = allocateStack(wholeLanes_ * sizeof(uint32_t));
            const Value words = earlier.type().isBool() ? maskToInteger(earlier, kI32) : earlier;
            store(memory + source.firstLane * sizeof(uint32_t), isWhole ? words : broadcast(words, lanes_));
            return memory;
        });
    }
    return within(copy->second);
}

Value Part::inFirstLoop(FunctionRef<Value()> generator) const { return generateIn(firstLoop_.block, generator); }

Mask Part::holdsWhereWanted(Mask condition) const {
    return (wantedBits_ >> firstLane_ & maskToBits(!broadcast(condition, lanes_))) == 0;
}

void Part::runLoop(FunctionRef<void(const Part&)> body) {
    if (lanes_ == wholeLanes_) return body(*this);
    const Variable remaining(wantedBits_);
    doWhile([&] {
        firstLane_ = countTrailingZeros(remaining.load()) & ~(lanes_ - 1);
        remaining.store(remaining.load() & ~(U32s((1U << lanes_) - 1) << firstLane_));
        body(*this);
        return remaining.load() != 0;
    });
}

void forEachPartTwice(Mask wanted, FunctionRef<void(const Part&)> first, FunctionRef<void(const Part&)> second) {
    Part part(wanted);
    ifThen(part.lanes_ == part.wholeLanes_ ? Mask(true) : Mask(part.wantedBits_ != 0), [&] {
        part.runLoop([&](const Part&) {
            first(part);
            part.firstLoop_ = {currentBlock(), part.firstLane_};
        });
        part.runLoop(second);
    });
}

}  // namespace frisket
