#include "shader/private_array.h"

namespace frisket {

using jit::Value;

PrivateArray::PrivateArray(const ir::Array& array, uint32_t lanes, SubgroupStack& stack)
    : componentCount_(array.componentCount),
      lanes_(lanes),
      rowBytes_(array.cellBytes * lanes),
      stack_(stack),
      allocation_(stack.allocate(uint64_t{rowBytes_} * componentCount_, array.isPatchOutput)) {}

// A scalar, the start of the row, when the index is one.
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

}  // namespace frisket
