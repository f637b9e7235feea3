#include "shader/codegen/atomics.h"

#include "jit/builder/atomics.h"
#include "jit/builder/function.h"
#include "jit/builder/records.h"
#include "shader/codegen/deferred_atomics.h"
#include "shader/codegen/workgroup.h"

namespace frisket {
namespace {

using jit::Pointer;
using jit::Value;

constexpr jit::MemoryOrder kOrder = jit::MemoryOrder::SequentiallyConsistent;

// A vector from which a loop takes one lane at a time. It is put in memory once, ahead of the loop.
class LaneList {
public:
    explicit LaneList(Value vector) : vector_(vector) {
        if (vector.isScalar()) return;
        copy_ = jit::allocateStack(vector.type().sizeBytes());
        jit::store(copy_, vector);
    }

    Value operator[](Value lane) const {
        const jit::Type type = vector_.type().scalar();
        return vector_.isScalar() ? vector_ : jit::load(type, copy_ + lane * type.sizeBytes());
    }

private:
    Value vector_;
    Pointer copy_;
};

// Calls `apply` for each lane of the mask, and collects what it gives if that `isWanted`.
Value collectByLane(jit::Type type, jit::Mask mask, bool isWanted, FunctionRef<Value(Value)> apply) {
    const Value zeros = jit::zero(type.withLanes(mask.lanes()));
    if (!isWanted) {
        jit::forEachSetBit(mask, [&](Value lane) { apply(lane); });
        return zeros;
    }
    const Pointer found = jit::allocateStack(zeros.type().sizeBytes());
    jit::store(found, zeros);
    jit::forEachSetBit(mask, [&](Value lane) { jit::store(found + lane * type.sizeBytes(), apply(lane)); });
    return jit::load(zeros.type(), found);
}

Value emitAtomicLoad(const Addresses& addresses, const Field& field) {
    const LaneAddresses targets = addresses.each(field);
    const LaneList places(targets.addresses);
    return collectByLane(field.type, targets.mask, /*isWanted=*/true,
                         [&](Value lane) { return jit::atomicLoad(field.type, places[lane], kOrder); });
}

class AtomicWrite {
public:
    AtomicWrite(const ir::Body& body, const ir::Node& node, const MemoryAccess& access, std::span<const Value> operands,
                bool isOwned, const DeferredAtomics* deferred)
        : operation_(body, node),
          addresses_(access),
          field_(addresses_.sortFields(node.offsets, std::array{operation_.type()})[0]),
          isOwned_(isOwned),
          isResultUsed_(body.scalars[node.firstResult].isUsed),
          deferred_(isOwned_ ? nullptr : deferred) {
        const spv::Op opcode = node.instruction->opcode;
        const bool countsByOne = opcode == spv::OpAtomicIIncrement || opcode == spv::OpAtomicIDecrement;
        const bool compares = opcode == spv::OpAtomicCompareExchange;
        if (operands.size() < (countsByOne ? 0 : compares ? 2 : 1))
            rejectShader("an atomic instruction lacks its value");
        operand_ = countsByOne ? jit::constant(type(), 1) : operands[0].as(type());
        if (compares) comparator_ = operands[1];
    }

    Value emit() const {
        if (addresses_.isUniform()) return emitAtOneAddress();
        if (isOwned_ && addresses_.space() != ir::Space::Shared) return emitOwnedInBuffer();
        const bool isRow = addresses_.pattern().isScalar() && addresses_.rowLanes(field_.sizeBytes()) == lanes();
        if (isOwned_ && isRow) return emitOwnedRow();
        return isOwned_ && operation_.combines() ? emitOwnedInEveryLane() : emitLaneByLane();
    }

private:
    jit::Type type() const { return operation_.type(); }
    uint32_t lanes() const { return addresses_.lanes(); }

    Value updated(Value stored, Value operand, Value comparator) const {
        const Value value = jit::updatedValue(operation_.op(), stored, operand);
        return comparator.isValid() ? jit::select(stored == comparator, value, stored) : value;
    }

    // One operation on one word. It gives what was there, unless it is deferred.
    Value apply(Pointer address, Value operand, Value comparator = {}) const {
        if (deferred_ != nullptr) {
            deferred_->add(address, operand);
            return jit::zero(type());
        }
        if (!isOwned_) {
            return comparator.isValid() ? jit::atomicCompareExchange(address, comparator, operand, kOrder)
                                        : operation_.applyLocked(address, operand);
        }
        const Value stored = jit::load(type(), address);
        jit::store(address, updated(stored, operand, comparator));
        return stored;
    }

    // Calls `apply` with each lane and its operand and comparator.
    Value forEachLane(jit::Mask mask, FunctionRef<Value(Value, Value, Value)> apply) const {
        const LaneList operands(operand_), comparators(comparator_);
        return collectByLane(type(), mask, isResultUsed_,
                             [&](Value lane) { return apply(lane, operands[lane], comparators[lane]); });
    }

    Value emitLaneByLane() const {
        if (deferred_ != nullptr) deferred_->makeRoom(lanes());
        const LaneAddresses targets = addresses_.each(field_);
        const LaneList places(targets.addresses);
        const auto applyIn = [&](jit::Mask mask) {
            return forEachLane(mask, [&](Value lane, Value operand, Value comparator) {
                return apply(places[lane], operand, comparator);
            });
        };
        if (!operation_.looksFirst()) return applyIn(targets.mask);
        // A lane that would not change what it sees is done: it counts as having run before all the others.
        const Value seen = jit::gather(type(), targets.addresses, targets.mask);
        const jit::Mask changes = targets.mask & (updated(seen, operand_, {}) != seen);
        if (!isResultUsed_ && type().bits == 32) return applyIn(changes & ~applyToPairs(targets, places, changes));
        return jit::select(changes, applyIn(changes), seen);
    }

    // Neighbouring lanes often have the two halves of one 64-bit word, as when a shader rasterises depth into an image.
    // One locked operation then serves both. Gives the lanes that it has served.
    jit::Mask applyToPairs(const LaneAddresses& targets, const LaneList& places, jit::Mask mask) const {
        const auto ofPartner = [&](Value all) {
            return jit::shuffle(all, lanes(), [](unsigned lane) { return lane ^ 1; });
        };
        const Value half = jit::laneIndices(jit::kU64.withLanes(lanes())) & 1;
        const Value wordAddress = jit::broadcast(jit::convert(targets.addresses, jit::kU64), lanes()) - half * 4;
        const jit::Mask isPaired =
            mask & ofPartner(mask) & (wordAddress == ofPartner(wordAddress)) & ((wordAddress & 7) == 0);
        const LaneList operands(operand_);
        jit::forEachSetBit(isPaired & (half == 0), [&](Value lane) {
            operation_.applyLockedToPair(places[lane], operands[lane], operands[lane + 1]);
        });
        return isPaired;
    }

    Value applyIfItChanges(Pointer address, Value operand) const {
        if (isOwned_ || !operation_.looksFirst()) return apply(address, operand);
        const Value seen = jit::atomicLoad(type(), address, kOrder);
        const jit::Variable found(seen);
        jit::ifThen(updated(seen, operand, {}) != seen, [&] { found.store(apply(address, operand)); });
        return found;
    }

    // This takes no branch: lanes that are masked off apply the identity, at an address that is clamped like any other.
    Value emitOwnedInEveryLane() const {
        const std::vector<Value> places = jit::splitLanes(addresses_.each(field_).addresses);
        const bool isPlain = operand_.isScalar() && jit::knownBits(addresses_.mask()) == 1;
        const std::vector<Value> operands =
            isPlain ? std::vector(lanes(), operand_)
                    : jit::splitLanes(jit::select(addresses_.mask(), operand_, operation_.identity()));
        return jit::makeVector(type().withLanes(lanes()),
                               [&](unsigned lane) { return apply(places[lane], operands[lane]); });
    }

    // A branch for each lane would be hard to predict. So all lanes run, and those that are masked off work on a spare
    // word.
    Value emitOwnedInBuffer() const {
        const LaneAddresses targets = addresses_.each(field_);
        const Pointer spare = jit::scratchMemory(type().sizeBytes());
        const LaneList places(jit::select(targets.mask, targets.addresses, spare));
        const LaneList operands(operand_), comparators(comparator_);
        const Value found = jit::makeVector(type().withLanes(lanes()), [&](unsigned lane) {
            const Value index = jit::constant(jit::kU32, lane);
            return apply(places[index], operands[index], comparators[index]);
        });
        return jit::select(targets.mask, found, jit::zero(found.type()));
    }

    Value emitOwnedRow() const {
        const auto [row, mask] = addresses_.row({{&field_, 1}, field_.sizeBytes()});
        const Value stored = jit::load(type().withLanes(lanes()), row);
        jit::store(row, jit::select(mask, updated(stored, operand_, comparator_), stored));
        return stored;
    }

    Value emitAtOneAddress() const {
        const LaneAddresses target = addresses_.uniform(field_, /*isAlwaysChecked=*/true);
        const jit::Variable found(jit::zero(type().withLanes(lanes())));
        jit::ifThen(jit::any(addresses_.mask()) & target.mask, [&] {
            found.store(operation_.combines() ? applyCombined(target.addresses) : applyInOrder(target.addresses));
        });
        return found;
    }

    // One operation applies the operands of all lanes. A prefix sum then gives each lane what the lanes before it would
    // have left: adding 1, 2, 3 and 4 to 10 is one addition of 10, and the lanes get 10, 11, 13 and 16.
    Value applyCombined(Pointer address) const {
        if (deferred_ != nullptr) deferred_->makeRoom(1);
        const Value identity = jit::broadcast(operation_.identity(), lanes());
        Value sums = jit::select(addresses_.mask(), operand_, identity);
        if (!isResultUsed_)
            return applyIfItChanges(address,
                                    jit::reduce(sums, [&](Value a, Value b) { return operation_.combine(a, b); }));
        const auto fromEarlierLane = [&](uint32_t distance) {
            return jit::shuffle(sums, identity, lanes(),
                                [&](unsigned lane) { return lane < distance ? lanes() : lane - distance; });
        };
        for (uint32_t distance = 1; distance < lanes(); distance *= 2)
            sums = operation_.combine(sums, fromEarlierLane(distance));
        const Value first = applyIfItChanges(address, jit::extract(sums, lanes() - 1));
        return jit::updatedValue(operation_.op(), first, fromEarlierLane(1));
    }

    // The lanes work on a copy of the word. If another thread has changed it meanwhile, they start again.
    Value applyInOrder(Pointer address) const {
        const jit::Type bits = jit::kU32.withBits(type().bits);
        const jit::Variable seen(isOwned_ ? jit::load(bits, address) : jit::atomicLoad(bits, address, kOrder));
        const jit::Variable found(type().withLanes(lanes()));
        jit::doWhile([&]() -> Value {
            const Value expected = seen;
            const jit::Variable word(jit::bitcast(expected, type()));
            found.store(forEachLane(addresses_.mask(), [&](Value, Value operand, Value comparator) {
                const Value stored = word;
                word.store(updated(stored, operand, comparator));
                return stored;
            }));
            if (isOwned_) {
                jit::store(address, word);
                return jit::zero(jit::kBool);
            }
            seen.store(jit::atomicCompareExchange(address, expected, jit::bitcast(word, bits), kOrder));
            return seen.load() != expected;
        });
        return found;
    }

    AtomicOperation operation_;
    Addresses addresses_;
    Field field_;
    bool isOwned_;  // No other thread touches the memory.
    bool isResultUsed_;
    const DeferredAtomics* deferred_;
    Value operand_;
    Value comparator_;  // Valid only in a compare-exchange.
};

Value emitAtomicWrite(const ir::Body& body, const ir::Node& node, const MemoryAccess& access,
                      std::span<const Value> operands, const Workgroup* workgroup) {
    const auto emit = [&](bool isOwned) {
        return AtomicWrite(body, node, access, operands, isOwned, workgroup ? workgroup->deferredAtomics : nullptr)
            .emit();
    };
    if (access.space == ir::Space::Shared) return emit(/*isOwned=*/true);
    if (!workgroup || !workgroup->ownsMemory.isValid()) return emit(/*isOwned=*/false);
    const jit::Type type = AtomicOperation(body, node).type();
    const jit::Variable found(type.withLanes(access.mask.lanes()));
    jit::ifElse(
        workgroup->ownsMemory, [&] { found.store(emit(/*isOwned=*/true).as(type)); },
        [&] { found.store(emit(/*isOwned=*/false).as(type)); });
    return found;
}

}  // namespace

Value emitAtomic(const ir::Body& body, const ir::Node& node, const MemoryAccess& access,
                 std::span<const Value> operands, const Workgroup* workgroup) {
    if (node.instruction->opcode != spv::OpAtomicLoad) return emitAtomicWrite(body, node, access, operands, workgroup);
    const jit::Type type = body.scalars[node.firstResult].type;
    if (access.space == ir::Space::Shared) return loadComponents(access, node.offsets, {&type, 1})[0];
    const Addresses addresses(access);
    return emitAtomicLoad(addresses, addresses.sortFields(node.offsets, {&type, 1})[0]);
}

}  // namespace frisket
