#include "shader/codegen/private_array.h"

#include <algorithm>

#include "shader/ir/array_lifetimes.h"

namespace frisket {

using jit::Value;

PrivateArray::PrivateArray(const ir::Array& array, uint32_t lanes, const VectorStack& stack,
                           VectorStack::Allocation allocation)
    : componentCount_(array.componentCount),
      lanes_(lanes),
      rowBytes_(array.cellBytes * lanes),
      stack_(stack),
      allocation_(allocation) {}

// For a uniform index, one pointer to the start of the row. Otherwise a pointer for each lane.
jit::Pointer PrivateArray::address(jit::Type type, Value index, uint32_t offset) const {
    const Value row = jit::min(index.asUnsigned() + offset, componentCount_ - 1).asSigned() * rowBytes_;
    if (row.isScalar()) return stack_.address(allocation_) + row;
    return stack_.address(allocation_) +
           (row + jit::laneIndices(jit::kI32.withLanes(lanes_)) * type.scalar().sizeBytes());
}

Value PrivateArray::load(jit::Type type, Value index, uint32_t offset) const {
    if (type.isBool()) return load(jit::kI32, index, offset) != 0;
    const jit::Pointer source = address(type, index, offset);
    return source.isScalar() ? jit::load(type.withLanes(lanes_), source) : jit::gather(type, source);
}

void PrivateArray::store(Value index, uint32_t offset, Value value, jit::Mask mask) const {
    if (value.type().isBool()) return store(index, offset, jit::convert(value, jit::kI32), mask);
    value = jit::broadcast(value, lanes_);
    const jit::Pointer target = address(value.type(), index, offset);
    if (!target.isScalar()) return jit::scatter(target, value, mask);
    // Unlike a masked store, this forwards to the next load, and lets LLVM move an unrolled array into registers.
    jit::store(target, jit::select(mask, value, jit::load(value.type(), target)));
}

// All lanes are cleared: a variable is declared where its function begins, and lanes elsewhere have no use for it.
void PrivateArray::clear() const { jit::fillBytes(stack_.address(allocation_), 0, rowBytes_ * componentCount_); }

std::map<uint32_t, PrivateArray> placeArrays(const ir::Body& body, uint32_t lanes, VectorStack& stack) {
    // Memory that is shared by arrays whose lifetimes do not overlap.
    struct Room {
        bool isCommon;  // To all vectors.
        uint64_t sizeBytes = 0;
        std::vector<uint32_t> arrays;
    };
    std::vector<Room> rooms;
    std::multimap<uint32_t, size_t> roomsByEnd[2];  // For each value of isCommon.
    for (const ir::Lifetime& lifetime : ir::findLifetimes(body)) {
        const ir::Array& array = body.arrays[lifetime.array];
        const bool isCommon = array.isPatchOutput || !lifetime.crossesBarrier;
        std::multimap<uint32_t, size_t>& byEnd = roomsByEnd[isCommon];
        // A patch's other invocations use its outputs while this one is anywhere in the shader.
        const bool findsRoom = !array.isPatchOutput && !byEnd.empty() && byEnd.begin()->first < lifetime.first;
        const size_t index = findsRoom ? byEnd.extract(byEnd.begin()).mapped() : rooms.size();
        Room& room = findsRoom ? rooms[index] : rooms.emplace_back(Room{isCommon});
        room.sizeBytes = std::max(room.sizeBytes, uint64_t{array.componentCount} * array.cellBytes * lanes);
        room.arrays.push_back(lifetime.array);
        if (!array.isPatchOutput) byEnd.emplace(lifetime.last, index);
    }
    std::map<uint32_t, PrivateArray> placed;
    for (const Room& room : rooms) {
        const VectorStack::Allocation allocation = stack.allocate(room.sizeBytes, room.isCommon);
        for (const uint32_t index : room.arrays)
            placed.try_emplace(index, body.arrays[index], lanes, stack, allocation);
    }
    return placed;
}

}  // namespace frisket
