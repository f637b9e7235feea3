#include "shader/codegen/private_array.h"

#include <algorithm>

#include "shader/ir/array_lifetimes.h"
#include "shader/program/shader_io.h"

namespace frisket {
namespace {

using jit::Value;

// For each array, whether clearing all of it would cost more than following its writes.
std::vector<bool> findSparselyWritten(const ir::Body& body) {
    constexpr uint64_t kMarkCostInRows = 32;
    constexpr uint64_t kGuessedIterations = 8;
    std::vector<uint64_t> runs(body.loops.size());  // Of the loop's body.
    const auto runsOf = [&](uint32_t loop) { return loop == ir::kNone ? 1 : runs[loop]; };
    for (size_t loop = 0; loop < runs.size(); ++loop)
        runs[loop] = std::min<uint64_t>(runsOf(body.loops[loop].parent) * kGuessedIterations, UINT32_MAX);
    std::vector<uint64_t> writtenRows(body.arrays.size()), clears(body.arrays.size());
    for (const ir::Block& block : body.blocks) {
        for (const ir::Node& node : block.nodes) {
            if (node.op == ir::Op::ClearArray) clears[node.array] = runsOf(block.loop);
            if (node.op == ir::Op::StoreArray) writtenRows[node.array] += runsOf(block.loop) * node.offsets.size();
        }
    }
    std::vector<bool> isSparselyWritten(body.arrays.size());
    for (size_t i = 0; i < isSparselyWritten.size(); ++i)
        isSparselyWritten[i] =
            clears[i] != 0 && body.arrays[i].componentCount > kMarkCostInRows + writtenRows[i] / clears[i];
    return isSparselyWritten;
}

}  // namespace

PrivateArray::PrivateArray(const ir::Array& array, uint32_t lanes, const VectorStack& stack,
                           VectorStack::Allocation allocation, std::optional<WriteMark> mark)
    : componentCount_(array.componentCount),
      lanes_(lanes),
      rowBytes_(array.cellBytes * lanes),
      stack_(stack),
      allocation_(allocation),
      mark_(std::move(mark)) {}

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
    if (mark_) mark_->note(index + offset, mask);
    value = jit::broadcast(value, lanes_);
    const jit::Pointer target = address(value.type(), index, offset);
    if (!target.isScalar()) return jit::scatter(target, value, mask);
    // Unlike a masked store, this forwards to the next load, and lets LLVM move an unrolled array into registers.
    jit::store(target, jit::select(mask, value, jit::load(value.type(), target)));
}

// All lanes are cleared: a variable is declared where its function begins, and lanes elsewhere have no use for it.
void PrivateArray::clear() const {
    const Value rows = mark_ ? mark_->take(componentCount_ - 1) + 1 : jit::constant(jit::kU32, componentCount_);
    jit::fillBytes(stack_.address(allocation_), 0, rows * rowBytes_);
}

std::map<uint32_t, PrivateArray> placeArrays(const ir::Body& body, uint32_t lanes, VectorStack& stack, ShaderIo& io) {
    // Memory that is shared by arrays whose lifetimes do not overlap. They must be of one kind.
    struct Kind {
        bool isCommon;            // To all vectors.
        uint32_t markedRows = 0;  // Not 0 if it has a WriteMark.
        uint32_t markedCellBytes = 0;

        auto operator<=>(const Kind&) const = default;
    };
    struct Room {
        Kind kind;
        uint64_t sizeBytes = 0;
        std::vector<uint32_t> arrays;
    };
    std::vector<Room> rooms;
    std::map<Kind, std::multimap<uint32_t, size_t>> roomsByEnd;
    const std::vector<bool> isSparselyWritten = body.arrays.empty() ? std::vector<bool>() : findSparselyWritten(body);
    for (const ir::Lifetime& lifetime : ir::findLifetimes(body)) {
        const ir::Array& array = body.arrays[lifetime.array];
        if (array.role != ir::Array::Role::Private) continue;
        Kind kind{.isCommon = array.isPatchOutput || !lifetime.crossesBarrier};
        const bool fitsStack = VectorStack::mayFitStack(uint64_t{array.componentCount} * array.cellBytes * lanes);
        if (isSparselyWritten[lifetime.array] && fitsStack && !array.isPatchOutput && !lifetime.crossesBarrier)
            kind = {true, array.componentCount, array.cellBytes};
        std::multimap<uint32_t, size_t>& byEnd = roomsByEnd[kind];
        // A patch's other invocations use its outputs while this one is anywhere in the shader.
        const bool findsRoom = !array.isPatchOutput && !byEnd.empty() && byEnd.begin()->first < lifetime.first;
        const size_t index = findsRoom ? byEnd.extract(byEnd.begin()).mapped() : rooms.size();
        Room& room = findsRoom ? rooms[index] : rooms.emplace_back(Room{kind});
        room.sizeBytes = std::max(room.sizeBytes, uint64_t{array.componentCount} * array.cellBytes * lanes);
        room.arrays.push_back(lifetime.array);
        if (!array.isPatchOutput) byEnd.emplace(lifetime.last, index);
    }
    std::map<uint32_t, PrivateArray> placed;
    for (const Room& room : rooms) {
        const VectorStack::Allocation allocation = stack.allocate(room.sizeBytes, room.kind.isCommon);
        // Other shaders use the same heap.
        const bool hasMark = room.kind.markedRows != 0 && allocation.start.isValid();
        const std::optional<WriteMark> mark = hasMark ? std::optional(WriteMark(lanes)) : std::nullopt;
        for (const uint32_t index : room.arrays)
            placed.try_emplace(index, body.arrays[index], lanes, stack, allocation, mark);
    }
    // Other shaders use these, so they share no memory, and their writes cannot be followed.
    for (uint32_t index = 0; index < body.arrays.size(); ++index) {
        using enum ir::Array::Role;
        const ir::Array& array = body.arrays[index];
        if (array.role == Private) continue;
        const VectorStack::Allocation allocation =
            array.role == Payload
                ? stack.allocate(uint64_t{array.componentCount} * array.cellBytes * lanes)
                : VectorStack::Allocation{array.role == RayTmax ? io.rayTmaxRow() : io.incomingPayload()};
        placed.try_emplace(index, array, lanes, stack, allocation, std::nullopt);
    }
    return placed;
}

}  // namespace frisket
