// Subgroup operations. A subgroup is the lanes of one vector, so they are shuffles and operations on the mask.
#include <algorithm>
#include <bit>
#include <cmath>

#include "shader/operation.h"

namespace frisket {
namespace {

using namespace jit;

// How an arithmetic operation combines two lanes.
struct Combiner {
    enum class Identity { Zero, One, AllOnes, Lowest, Highest };

    Value (*combine)(Value, Value);
    Identity identity;
    Kind integerKind = Kind::Uint;

    Value identityOf(Type type) const {
        const uint64_t signBit = type.kind == Kind::Int ? uint64_t{1} << (type.bits - 1) : 0;
        switch (identity) {
            case Identity::Zero: return zero(type);
            case Identity::One: return constant(type, 1);
            case Identity::AllOnes: return constant(type, -1);
            case Identity::Lowest: return type.isFloat() ? constant(type, -INFINITY) : constantBits(type, signBit);
            default: return type.isFloat() ? constant(type, INFINITY) : constantBits(type, ~signBit);
        }
    }
};

std::optional<Combiner> combinerOf(spv::Op opcode) {
    using enum Combiner::Identity;
    switch (opcode) {
        case spv::OpGroupNonUniformIAdd:
        case spv::OpGroupNonUniformFAdd: return Combiner{[](Value a, Value b) { return a + b; }, Zero};
        case spv::OpGroupNonUniformIMul:
        case spv::OpGroupNonUniformFMul: return Combiner{[](Value a, Value b) { return a * b; }, One};
        case spv::OpGroupNonUniformSMin: return Combiner{min, Highest, Kind::Int};
        case spv::OpGroupNonUniformSMax: return Combiner{max, Lowest, Kind::Int};
        case spv::OpGroupNonUniformUMin:
        case spv::OpGroupNonUniformFMin: return Combiner{min, Highest};
        case spv::OpGroupNonUniformUMax:
        case spv::OpGroupNonUniformFMax: return Combiner{max, Lowest};
        case spv::OpGroupNonUniformBitwiseAnd:
        case spv::OpGroupNonUniformLogicalAnd: return Combiner{[](Value a, Value b) { return a & b; }, AllOnes};
        case spv::OpGroupNonUniformBitwiseOr:
        case spv::OpGroupNonUniformLogicalOr: return Combiner{[](Value a, Value b) { return a | b; }, Zero};
        case spv::OpGroupNonUniformBitwiseXor:
        case spv::OpGroupNonUniformLogicalXor: return Combiner{[](Value a, Value b) { return a ^ b; }, Zero};
        default: return std::nullopt;
    }
}

Value shiftLanesUp(Value a, unsigned distance, Value filler) {
    return shuffle(a, filler, a.lanes(), [&](unsigned lane) { return lane >= distance ? lane - distance : a.lanes(); });
}

Value inclusiveScan(Value a, const Combiner& combiner) {
    for (unsigned distance = 1; distance < a.lanes(); distance *= 2) {
        a = combiner.combine(shiftLanesUp(a, distance, combiner.identityOf(a.type())), a);
    }
    return a;
}

// Both partners combine in the same order, so that all lanes of a cluster end with the same bits.
Value reduceClusters(Value a, const Combiner& combiner, unsigned clusterLanes) {
    for (unsigned bit = 1; bit < clusterLanes; bit *= 2) {
        const Value lower = shuffle(a, a.lanes(), [&](unsigned lane) { return lane & ~bit; });
        a = combiner.combine(lower, shuffle(a, a.lanes(), [&](unsigned lane) { return lane | bit; }));
    }
    return a;
}

class Subgroup {
public:
    // `op` starts after the scope.
    explicit Subgroup(const Operation& op) : op_(op), lanes_(op.emitter.lanes()) {}

    bool emit() const {
        switch (op_.instruction.opcode) {
            case spv::OpGroupNonUniformElect: return op_.define({lane() == firstTrue(active())});
            case spv::OpSubgroupAllKHR:
            case spv::OpGroupNonUniformAll: return op_.map([&](Value a) { return none(active() & !a); });
            case spv::OpSubgroupAnyKHR:
            case spv::OpGroupNonUniformAny: return op_.map([&](Value a) { return any(active() & a); });
            case spv::OpSubgroupAllEqualKHR:
            case spv::OpGroupNonUniformAllEqual: return emitAllEqual();
            case spv::OpSubgroupFirstInvocationKHR:
            case spv::OpGroupNonUniformBroadcastFirst: return op_.map([&](Value a) { return ofFirstActive(a); });
            case spv::OpSubgroupReadInvocationKHR:
            case spv::OpGroupNonUniformBroadcast: return emitBroadcast();

            case spv::OpSubgroupBallotKHR:
            case spv::OpGroupNonUniformBallot: return emitBallot();
            case spv::OpGroupNonUniformInverseBallot: return op_.define({ballotBit(lane())});
            case spv::OpGroupNonUniformBallotBitExtract: return op_.define({ballotBit(indexOperand())});
            case spv::OpGroupNonUniformBallotBitCount: return emitBallotBitCount();
            case spv::OpGroupNonUniformBallotFindLSB: return defineInteger(countTrailingZeros(ballot(0)));
            case spv::OpGroupNonUniformBallotFindMSB: return defineInteger(31 - countLeadingZeros(ballot(0)));

            case spv::OpGroupNonUniformShuffle: return emitShuffle(indexOperand());
            case spv::OpGroupNonUniformShuffleXor: return emitShuffle(lane() ^ indexOperand());
            case spv::OpGroupNonUniformShuffleUp: return emitShuffle(lane() - indexOperand());
            case spv::OpGroupNonUniformShuffleDown: return emitShuffle(lane() + indexOperand());
            case spv::OpGroupNonUniformQuadBroadcast: return emitShuffle((lane() & ~3) | (indexOperand() & 3));
            // The directions horizontal, vertical and diagonal are 0, 1 and 2.
            case spv::OpGroupNonUniformQuadSwap: return emitShuffle(lane() ^ (indexOperand() + 1));
            default: break;
        }
        const std::optional<Combiner> combiner = combinerOf(op_.instruction.opcode);
        return combiner && op_.skipping(1).map([&](Value a) { return combineLanes(a, *combiner); });
    }

private:
    Mask active() const { return broadcast(op_.emitter.mask(), lanes_); }
    U32s lane() const { return laneIndices(kU32.withLanes(lanes_)); }
    U32s indexOperand() const { return convert(op_.scalarOperand(1), kU32); }
    Value ofFirstActive(Value a) const { return extract(a, firstTrue(active())); }
    bool defineInteger(Value a) const { return op_.define({convert(a, op_.resultElement())}); }

    // All lanes fit the first of a ballot's four words, and bits beyond them do not count.
    U32s ballot(size_t operand) const { return op_.operand(operand, 4)[0] & ((1u << lanes_) - 1); }
    Mask ballotBit(U32s index) const { return ((ballot(0) >> index) & 1) != 0; }

    bool emitBallot() const {
        const Value bits = maskToBits(active() & op_.scalarOperand(0));
        return op_.define({bits, zero(kU32), zero(kU32), zero(kU32)});
    }

    bool emitBallotBitCount() const {
        const U32s bits = ballot(1);
        if (op_.word(0) == spv::GroupOperationReduce) return defineInteger(popcount(bits));
        const U32s firstUncounted = lane() + (op_.word(0) == spv::GroupOperationInclusiveScan ? 1 : 0);
        return defineInteger(popcount(bits & ((U32s(1) << firstUncounted) - 1)));
    }

    bool emitAllEqual() const {
        Mask differs = false;
        for (const Value& component : op_.operand(0)) differs |= component != ofFirstActive(component);
        return op_.define({none(active() & differs)});
    }

    // The index is the same in all active lanes, even where that is not known while compiling.
    bool emitBroadcast() const {
        const U32s source = ofFirstActive(indexOperand());
        return op_.map([&](Value a) { return extract(a, source); });
    }

    bool emitShuffle(U32s source) const {
        return op_.map([&](Value a) {
            return a.isScalar() ? a : source.isScalar() ? extract(a, source) : permute(a, source);
        });
    }

    unsigned clusterLanes() const {
        const uint64_t size = op_.emitter.constant(op_.word(2)).value_or(0);
        if (!std::has_single_bit(size)) op_.reject("the cluster size is not a constant power of two");
        return static_cast<unsigned>(std::min<uint64_t>(size, lanes_));
    }

    // Lanes that take no part hold the identity. For a minimum or maximum, so do those with a NaN.
    Value combineLanes(Value a, const Combiner& combiner) const {
        if (a.type().isInteger()) a = a.as(a.type().withKind(combiner.integerKind));
        const Value identity = combiner.identityOf(a.type().withLanes(lanes_));
        const bool skipsNan = a.type().isFloat() && combiner.identity >= Combiner::Identity::Lowest;
        a = select(skipsNan ? Mask(active() & !isNan(a)) : active(), a, identity);
        switch (op_.word(0)) {
            case spv::GroupOperationReduce: return reduce(a, combiner.combine);
            case spv::GroupOperationInclusiveScan: return inclusiveScan(a, combiner);
            case spv::GroupOperationExclusiveScan: return inclusiveScan(shiftLanesUp(a, 1, identity), combiner);
            case spv::GroupOperationClusteredReduce: return reduceClusters(a, combiner, clusterLanes());
            default: op_.reject("its group operation is not supported");
        }
    }

    Operation op_;
    unsigned lanes_;
};

}  // namespace

bool emitSubgroupOperation(const Operation& operation) {
    const spv::Op opcode = operation.instruction.opcode;
    const bool hasScope = opcode >= spv::OpGroupNonUniformElect && opcode <= spv::OpGroupNonUniformQuadSwap;
    return Subgroup(operation.skipping(hasScope ? 1 : 0)).emit();
}

}  // namespace frisket
