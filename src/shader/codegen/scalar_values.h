// The generated value of each scalar and each block's mask, wherever it is used.
#pragma once

#include <map>
#include <vector>

#include "jit/builder/function.h"
#include "shader/codegen/vector_stack.h"
#include "shader/ir/divergence.h"

namespace frisket {

// All lanes' values, from lane 0's if the pattern isScalar. A uniform value stays a scalar.
jit::Value spreadOverLanes(jit::Value base, const ir::LanePattern& pattern, uint32_t lanes);

// A value is used directly where its definition dominates the use in the generated code. Skipped blocks, barriers and
// divergent loops can come between; then the first such use goes back and adds a slot to the definition.
class ScalarValues {
public:
    ScalarValues(const ir::Body& body, const ir::Divergence& divergence, VectorStack& stack,
                 std::vector<jit::Value> prologueValues, jit::Mask entryMask);

    void enterBlock(ir::BlockIndex block) { block_ = block; }
    // Call ahead of the block's branch.
    void leaveBlock() { tails_[block_] = jit::currentBlock(); }

    void set(ir::Scalar scalar, jit::Value value) { values_[scalar] = value; }
    ir::LanePattern pattern(ir::Scalar scalar) const { return divergence_.patternAt(scalar, block_); }
    // Lane 0's value if the scalar's pattern here isScalar, and else like `get`.
    jit::Value base(ir::Scalar scalar);
    // A scalar that all lanes share, or a vector.
    jit::Value get(ir::Scalar scalar) { return spreadOverLanes(base(scalar), pattern(scalar), lanes_); }

    void setMask(jit::Mask mask) { masks_[block_] = mask; }
    void inheritMask(ir::BlockIndex source);
    jit::Mask mask() const { return masks_[block_]; }

    // A slot for what is stored from `first` on, and read in `user`.
    Slot makeSlot(jit::Type type, ir::BlockIndex first, ir::BlockIndex user);
    // Adds to the end of a block that has been left.
    void appendTo(ir::BlockIndex block, FunctionRef<void()> code);

private:
    bool isAvailable(ir::BlockIndex definer) const;
    bool crossesBarrier(ir::BlockIndex from, ir::BlockIndex to) const;
    // Takes a value from `definer` to the current block through a slot. `key` is the scalar's index, or for a mask
    // the count of scalars plus its block.
    jit::Value carry(uint32_t key, ir::BlockIndex definer, jit::Type type, FunctionRef<jit::Value(const Slot&)> stored);

    const ir::Body& body_;
    const ir::Divergence& divergence_;
    VectorStack& stack_;
    uint32_t lanes_;
    ir::BlockIndex block_ = ir::kPrologue;
    std::vector<jit::Value> values_;
    std::vector<jit::Mask> masks_;
    std::vector<jit::Block> tails_;
    std::vector<uint32_t> barriersBefore_;
    // Uses share a slot if they agree in key, first block, and whether they leave a divergent loop or cross a barrier.
    std::map<std::array<uint32_t, 4>, Slot> carried_;
};

}  // namespace frisket
