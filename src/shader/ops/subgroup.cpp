// Subgroup operations, as shuffles and operations on the mask.
//
// A vector holds one subgroup, or several side by side. With 16 lanes and subgroups of 8:
//
//     lane        0 1 2 3 4 5 6 7  8 9 10 11 12 13 14 15
//     invocation  0 1 2 3 4 5 6 7  0 1  2  3  4  5  6  7
//
// A result that a whole subgroup shares is a scalar in the first case and a vector in the second. Floats are combined
// in the same order in both, so they get the same bits.
#include <algorithm>
#include <bit>
#include <cmath>

#include "shader/ops/operation.h"

namespace frisket {
namespace {

using namespace jit;

// The subgroup operations whose operand 0 is a scope.
bool hasSubgroupScope(spv::Op op) {
    return (op >= spv::OpGroupNonUniformElect && op <= spv::OpGroupNonUniformQuadSwap) ||
           op == spv::OpGroupNonUniformRotateKHR;
}

bool isSubgroupOpcode(spv::Op op) {
    return hasSubgroupScope(op) || op == spv::OpSubgroupBallotKHR || op == spv::OpSubgroupFirstInvocationKHR ||
           (op >= spv::OpSubgroupAllKHR && op <= spv::OpSubgroupReadInvocationKHR) ||
           op == spv::OpGroupNonUniformQuadAllKHR || op == spv::OpGroupNonUniformQuadAnyKHR;
}

// Those whose operand 1 is a GroupOperation.
bool hasGroupOperation(spv::Op op) {
    return op == spv::OpGroupNonUniformBallotBitCount ||
           (op >= spv::OpGroupNonUniformIAdd && op <= spv::OpGroupNonUniformLogicalXor);
}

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

constexpr unsigned kQuadSize = 4;

// Combines each lane with the one whose number differs in `bit`. Both partners combine in the same order, so that they
// end with the same bits.
Value combinePartners(Value a, const Combiner& combiner, unsigned bit) {
    const Value lower = shuffle(a, a.lanes(), [&](unsigned lane) { return lane & ~bit; });
    return combiner.combine(lower, shuffle(a, a.lanes(), [&](unsigned lane) { return lane | bit; }));
}

Value reduceClusters(Value a, const Combiner& combiner, unsigned clusterSize) {
    for (unsigned bit = 1; bit < clusterSize; bit *= 2) a = combinePartners(a, combiner, bit);
    return a;
}

class Subgroups {
public:
    // `op` starts after the scope.
    explicit Subgroups(const Operation& op) : op_(op), lanes_(op.emitter.lanes()), size_(op.emitter.subgroupSize()) {}

    bool emit() const {
        switch (op_.instruction.opcode) {
            case spv::OpGroupNonUniformElect: return op_.define({invocation() == firstActive()});
            case spv::OpSubgroupAllKHR:
            case spv::OpGroupNonUniformAll: return op_.map([&](Value a) { return ballotOf(!a) == 0; });
            case spv::OpSubgroupAnyKHR:
            case spv::OpGroupNonUniformAny: return op_.map([&](Value a) { return ballotOf(a) != 0; });
            case spv::OpGroupNonUniformQuadAllKHR:
                return op_.map([&](Value a) { return ballotOf(!a, kQuadSize) == 0; });
            case spv::OpGroupNonUniformQuadAnyKHR: return op_.map([&](Value a) { return ballotOf(a, kQuadSize) != 0; });
            case spv::OpSubgroupAllEqualKHR:
            case spv::OpGroupNonUniformAllEqual: return emitAllEqual();
            case spv::OpSubgroupFirstInvocationKHR:
            case spv::OpGroupNonUniformBroadcastFirst: return emitShuffle(firstActive());
            // The index is the same in all active invocations, even where that is not known while compiling.
            case spv::OpSubgroupReadInvocationKHR:
            case spv::OpGroupNonUniformBroadcast: return emitShuffle(read(indexOperand(), firstActive()));

            case spv::OpSubgroupBallotKHR:
            case spv::OpGroupNonUniformBallot:
                return op_.define({ballotOf(op_.scalarOperand(0)), zero(kU32), zero(kU32), zero(kU32)});
            case spv::OpGroupNonUniformInverseBallot: return op_.define({ballotBit(invocation())});
            case spv::OpGroupNonUniformBallotBitExtract: return op_.define({ballotBit(indexOperand())});
            case spv::OpGroupNonUniformBallotBitCount: return emitBallotBitCount();
            case spv::OpGroupNonUniformBallotFindLSB: return defineInteger(countTrailingZeros(ballotOperand(0)));
            case spv::OpGroupNonUniformBallotFindMSB: return defineInteger(31 - countLeadingZeros(ballotOperand(0)));

            case spv::OpGroupNonUniformShuffle: return emitShuffle(indexOperand());
            case spv::OpGroupNonUniformShuffleXor: return emitShuffle(invocation() ^ indexOperand());
            case spv::OpGroupNonUniformShuffleUp: return emitShuffle(invocation() - indexOperand());
            case spv::OpGroupNonUniformShuffleDown: return emitShuffle(invocation() + indexOperand());
            case spv::OpGroupNonUniformRotateKHR:
                return emitShuffleInClusters(invocation() + indexOperand(), op_.hasWord(2) ? clusterSize() : size_);
            case spv::OpGroupNonUniformQuadBroadcast: return emitShuffleInClusters(indexOperand(), kQuadSize);
            // Horizontal, vertical and diagonal are 0, 1 and 2. One more than that is the bits of the lane's number to
            // flip.
            case spv::OpGroupNonUniformQuadSwap: return emitShuffle(invocation() ^ (indexOperand() + 1));
            default: break;
        }
        const std::optional<Combiner> combiner = combinerOf(op_.instruction.opcode);
        return combiner && op_.skipping(1).map([&](Value a) { return combineInvocations(a, *combiner); });
    }

private:
    Mask active() const { return broadcast(op_.emitter.mask(), lanes_); }
    // Each lane's SubgroupLocalInvocationId.
    U32s invocation() const {
        return makeVector(kU32.withLanes(lanes_), [&](unsigned lane) { return lane % size_; });
    }
    // Where each lane's subgroup, or its cluster within that, begins in the vector.
    U32s firstLaneOfCluster(unsigned size) const {
        return makeVector(kU32.withLanes(lanes_), [&](unsigned lane) { return lane - lane % size; });
    }
    U32s indexOperand() const { return convert(op_.scalarOperand(1), kU32); }
    bool defineInteger(Value a) const { return op_.define({convert(a, op_.resultElement())}); }

    // A bit for each active invocation of the lane's own cluster that votes yes.
    U32s ballotOf(Mask votes, unsigned clusterSize) const {
        const U32s allLanes = maskToBits(active() & votes);
        if (clusterSize == lanes_) return allLanes;
        return (allLanes >> firstLaneOfCluster(clusterSize)) & ((1U << clusterSize) - 1);
    }
    U32s ballotOf(Mask votes) const { return ballotOf(votes, size_); }

    // A subgroup that shares its vector may have no active invocation; its result is of no use then.
    U32s firstActive() const {
        const U32s activeLanes = maskToBits(active());
        U32s first = countTrailingZeros(activeLanes);
        for (unsigned start = size_; start < lanes_; start += size_) {
            first = select(firstLaneOfCluster(size_) == start, countTrailingZeros(activeLanes >> start), first);
        }
        return first;
    }

    // What `a` is in invocation `source` of each lane's own subgroup. A source beyond the subgroup wraps around.
    Value read(Value a, U32s source) const {
        if (a.isScalar()) return a;
        if (size_ < lanes_) return permute(a, firstLaneOfCluster(size_) | (source & (size_ - 1)));
        return source.isScalar() ? extract(a, source) : permute(a, source);
    }

    // All invocations fit the first of a ballot's four words, and bits beyond them do not count.
    U32s ballotOperand(size_t operand) const { return op_.operand(operand, 4)[0] & ((1U << size_) - 1); }
    Mask ballotBit(U32s index) const { return ((ballotOperand(0) >> index) & 1) != 0; }

    bool emitBallotBitCount() const {
        const U32s bits = ballotOperand(1);
        if (op_.word(0) == spv::GroupOperationReduce) return defineInteger(popcount(bits));
        const U32s firstUncounted = invocation() + (op_.word(0) == spv::GroupOperationInclusiveScan ? 1 : 0);
        return defineInteger(popcount(bits & ((U32s(1) << firstUncounted) - 1)));
    }

    bool emitAllEqual() const {
        const U32s first = firstActive();
        Mask differs = false;
        for (const Value& component : op_.operand(0)) differs |= component != read(component, first);
        return op_.define({ballotOf(differs) == 0});
    }

    bool emitShuffle(U32s source) const {
        return op_.map([&](Value a) { return read(a, source); });
    }

    // A source beyond the cluster wraps around.
    bool emitShuffleInClusters(U32s source, unsigned clusterSize) const {
        return emitShuffle(firstLaneOfCluster(clusterSize) | (source & (clusterSize - 1)));
    }

    unsigned clusterSize() const {
        const uint64_t size = op_.emitter.constant(op_.word(2)).value_or(0);
        if (!std::has_single_bit(size)) op_.reject("the cluster size is not a constant power of two");
        return static_cast<unsigned>(std::min<uint64_t>(size, size_));
    }

    // Invocations that take no part hold the identity. For a minimum or maximum, so do those with a NaN.
    Value combineInvocations(Value a, const Combiner& combiner) const {
        if (a.type().isInteger()) a = a.as(a.type().withKind(combiner.integerKind));
        const Value identity = combiner.identityOf(a.type().withLanes(lanes_));
        const bool skipsNan = a.type().isFloat() && combiner.identity >= Combiner::Identity::Lowest;
        a = select(skipsNan ? Mask(active() & !isNan(a)) : active(), a, identity);
        switch (op_.word(0)) {
            case spv::GroupOperationReduce: return reduceSubgroups(a, combiner);
            case spv::GroupOperationInclusiveScan: return inclusiveScan(a, combiner);
            case spv::GroupOperationExclusiveScan: return inclusiveScan(shiftUp(a, 1, identity), combiner);
            case spv::GroupOperationClusteredReduce: return reduceClusters(a, combiner, clusterSize());
            default: op_.reject("its group operation is not supported");
        }
    }

    // In the order of jit::reduce: the upper half with the lower.
    Value reduceSubgroups(Value a, const Combiner& combiner) const {
        if (size_ == lanes_) return reduce(a, combiner.combine);
        for (unsigned half = size_ / 2; half > 0; half /= 2) a = combinePartners(a, combiner, half);
        return a;
    }

    Value shiftUp(Value a, unsigned distance, Value filler) const {
        return shuffle(a, filler, lanes_,
                       [&](unsigned lane) { return lane % size_ >= distance ? lane - distance : lanes_; });
    }

    Value inclusiveScan(Value a, const Combiner& combiner) const {
        for (unsigned distance = 1; distance < size_; distance *= 2) {
            a = combiner.combine(shiftUp(a, distance, combiner.identityOf(a.type())), a);
        }
        return a;
    }

    Operation op_;
    unsigned lanes_;
    unsigned size_;
};

bool emitSubgroupOperation(const Operation& operation) {
    return Subgroups(operation.skipping(hasSubgroupScope(operation.instruction.opcode) ? 1 : 0)).emit();
}

bool isUniformAcrossSubgroup(const Instruction& instruction) {
    switch (instruction.opcode) {
        case spv::OpGroupNonUniformAll:
        case spv::OpGroupNonUniformAny:
        case spv::OpGroupNonUniformAllEqual:
        case spv::OpGroupNonUniformBroadcastFirst:
        case spv::OpGroupNonUniformBallot: return true;
        case spv::OpGroupNonUniformBallotBitCount: return false;
        default: return hasGroupOperation(instruction.opcode) && instruction.operand(1) == spv::GroupOperationReduce;
    }
}

std::optional<ir::Traits> subgroupTraits(const Instruction& instruction) {
    using Uniformity = ir::Traits::Uniformity;
    if (!isSubgroupOpcode(instruction.opcode)) return std::nullopt;
    return ir::Traits{.uniformity = isUniformAcrossSubgroup(instruction) ? Uniformity::PerSubgroup : Uniformity::None,
                      .usesSubgroup = true};
}

}  // namespace

const Family kSubgroupFamily{.traits = subgroupTraits, .emit = emitSubgroupOperation};

}  // namespace frisket
