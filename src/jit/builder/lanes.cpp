#include "jit/builder/lanes.h"

#include <algorithm>
#include <bit>
#include <vector>

#include "base/error.h"
#include "jit/builder/builder.h"

namespace frisket::jit {
namespace {

U32s wrappedLane(Value vector, Value lane) { return convert(lane, kU32) % vector.lanes(); }

// `b` may be absent.
Value shuffleLanes(Value a, Value b, unsigned lanes, FunctionRef<unsigned(unsigned)> sourceLane) {
    require(lanes > 0, "a shuffle to no lanes", a);
    const unsigned sourceLanes = b.isValid() ? 2 * a.lanes() : a.lanes();
    std::vector<uint64_t> indices(lanes);
    bool isIdentity = lanes == a.lanes();
    for (unsigned i = 0; i < lanes; ++i) {
        const unsigned source = sourceLane(i);
        if (source >= sourceLanes) fail(VK_ERROR_UNKNOWN, "a shuffle takes lane %u of %u", source, sourceLanes);
        if (lanes == 1) return source < a.lanes() ? extract(a, source) : extract(b, source - a.lanes());
        isIdentity = isIdentity && source == i;
        indices[i] = source;
    }
    if (isIdentity) return a;
    return emit(Op::Shuffle, a.type(), a.type().withLanes(lanes), {a, b}, Recorder::current().addNumbers(indices));
}

// Lanes past the end of `a` repeat its first.
Value padded(Value a, unsigned lanes, unsigned firstLane = 0) {
    return shuffle(a, lanes, [&](unsigned i) { return firstLane + i < a.lanes() ? firstLane + i : 0; });
}

// `a` fills one register, and so does each piece of the indices.
Value permuteWords(I32s a, I32s indices) {
    std::vector<Value> pieces;
    for (unsigned first = 0; first < indices.lanes(); first += a.lanes()) {
        pieces.push_back(emit(Op::PermuteWords, {a, padded(indices, a.lanes(), first)}));
    }
    return slice(concat(pieces), 0, indices.lanes());
}

}  // namespace

Value broadcast(Value a, unsigned lanes) {
    if (a.lanes() == lanes) return a;
    if (!a.isScalar()) fail(VK_ERROR_UNKNOWN, "expected %u lanes, got %s", lanes, describeType(a.type()).c_str());
    const ValueId id = a.id();
    const Type type = a.type().withLanes(lanes);
    const Instruction& scalar = Recorder::current()[id];
    return scalar.op() == Op::Constant ? constantBits(type, scalar.detail) : cast(Op::Broadcast, a, type);
}

Value laneIndices(Type type) {
    return makeVector(type, [](unsigned lane) { return lane; });
}

Value makeVector(Type type, FunctionRef<Value(unsigned)> laneValue) {
    if (type.lanes == 1) return coerce(laneValue(0), type);
    std::vector<Value> scalars(type.lanes);
    std::vector<uint64_t> knownLanes;
    knownLanes.reserve(type.lanes);
    for (unsigned lane = 0; lane < type.lanes; ++lane) {
        // A C++ number gets an instruction only if some other lane is not a constant.
        scalars[lane] = laneValue(lane);
        std::optional<uint64_t> known = scalars[lane].literalBits(type);
        if (!known) known = knownBits(coerce(scalars[lane], type.scalar()));
        if (known) knownLanes.push_back(*known);
    }
    if (knownLanes.size() == type.lanes) return {Recorder::current().constant(type, knownLanes), type};
    Value vector;
    for (unsigned lane = 0; lane < type.lanes; ++lane)
        vector = emit(Op::Insert, type, type, {vector, coerce(scalars[lane], type.scalar()), lane});
    return vector;
}

Value extract(Value vector, Value lane) {
    require(lane.isScalar(), "the lane of extract", lane);
    if (vector.isScalar()) return vector;
    if (vector.type().isBool() && vector.lanes() <= 64 && !isConstant(vector)) {
        return ((maskToBits(vector) >> wrappedLane(vector, lane)) & 1) != 0;
    }
    return emit(Op::Extract, vector.type(), vector.type().scalar(), {vector, wrappedLane(vector, lane)});
}

Value insert(Value vector, Value lane, Value scalar) {
    require(lane.isScalar(), "the lane of insert", lane);
    scalar = coerce(scalar, vector.type().scalar());
    if (vector.isScalar()) return scalar;
    return emit(Op::Insert, {vector, scalar, wrappedLane(vector, lane)});
}

Value shuffle(Value a, unsigned lanes, FunctionRef<unsigned(unsigned)> sourceLane) {
    return a.isScalar() ? broadcast(a, lanes) : shuffleLanes(a, {}, lanes, sourceLane);
}

Value shuffle(Value a, Value b, unsigned lanes, FunctionRef<unsigned(unsigned)> sourceLane) {
    unify({&a, &b});
    return shuffleLanes(a, b, lanes, sourceLane);
}

Value shuffle(Value a, std::span<const int> indices) {
    return shuffle(a, indices.size(), [&](unsigned i) { return indices[i]; });
}

Value shuffle(Value a, Value b, std::span<const int> indices) {
    return shuffle(a, b, indices.size(), [&](unsigned i) { return indices[i]; });
}

Value permute(Value a, Value indices) {
    if (a.isScalar() || indices.isScalar()) return broadcast(extract(a, extract(indices, 0)), indices.lanes());
    if (a.type().isBool()) return permute(maskToInteger(a, kI32), indices) < 0;
    const I32s wrapped = convert(indices, kI32) & (a.lanes() - 1);
    if (a.bits() <= 32 && a.lanes() == 2 * target().permutedWords()) {
        const unsigned half = a.lanes() / 2;
        return select(wrapped < half, permute(slice(a, 0, half), wrapped), permute(slice(a, half, half), wrapped));
    }
    if (a.bits() > 32 || a.lanes() > target().permutedWords()) {
        const Pointer copy = allocateStack(a.type().sizeBytes());
        store(copy, a);
        return gather(a.type(), copy + wrapped * (a.bits() / 8));
    }
    const Type integer = kU32.withBits(a.bits());
    const I32s words = padded(convert(bitcast(a, integer), kU32), std::max(a.lanes(), 8u));
    return bitcast(convert(permuteWords(words, wrapped), integer), a.type());
}

Value slice(Value a, unsigned firstLane, unsigned lanes) {
    return shuffle(a, lanes, [&](unsigned i) { return firstLane + i; });
}

Value concat(Value a, Value b) {
    const unsigned wider = std::max(a.lanes(), b.lanes());
    return shuffle(padded(a, wider), padded(b, wider), a.lanes() + b.lanes(),
                   [&](unsigned i) { return i < a.lanes() ? i : wider + i - a.lanes(); });
}

Value concat(std::span<const Value> parts) {
    require(!parts.empty(), "concat", {});
    if (parts.size() == 1) return parts[0];
    const size_t half = std::bit_ceil(parts.size()) / 2;
    const Value low = concat(parts.first(half));
    return concat(low, concat(parts.subspan(half)));
}

Value interleave(Value a, Value b) {
    const unsigned lanes = unify({&a, &b}).lanes;
    return shuffle(a, b, 2 * lanes, [&](unsigned i) { return i / 2 + (i % 2) * lanes; });
}

Value repeatEach(Value a, unsigned times) {
    return shuffle(a, a.lanes() * times, [&](unsigned i) { return i / times; });
}

Value reduce(Value a, FunctionRef<Value(Value, Value)> combine) {
    require(std::has_single_bit(a.lanes()), "reduce", a);
    for (unsigned half = a.lanes() / 2; half > 0; half /= 2) {
        const Value low = slice(a, 0, half);
        a = combine(low, slice(a, half, half));
    }
    return a;
}

Value reduceAdd(Value a) {
    return reduce(a, [](Value x, Value y) { return x + y; });
}

}  // namespace frisket::jit
