#include "shader/codegen/scalar_values.h"

namespace frisket {

using ir::BlockIndex;

jit::Value spreadOverLanes(jit::Value base, const ir::LanePattern& pattern, uint32_t lanes) {
    if (!pattern.isScalar() || pattern.isUniform()) return base;
    return base + jit::makeVector(base.type().withLanes(lanes), [&](unsigned lane) { return pattern.distance(lane); });
}

ScalarValues::ScalarValues(const ir::Body& body, const ir::Divergence& divergence, VectorStack& stack,
                           std::vector<jit::Value> prologueValues, jit::Mask entryMask)
    : body_(body),
      divergence_(divergence),
      stack_(stack),
      lanes_(entryMask.lanes()),
      values_(std::move(prologueValues)),
      masks_(body.blocks.size(), entryMask),
      tails_(body.blocks.size()),
      barriersBefore_{0} {
    for (const ir::Block& block : body.blocks) {
        barriersBefore_.push_back(barriersBefore_.back() + (block.endsInBarrier && stack.hasPhases() ? 1 : 0));
    }
}

jit::Value ScalarValues::base(ir::Scalar scalar) {
    const ir::ScalarInfo& info = body_.scalars[scalar];
    if (info.isConstant) return jit::constantBits(info.type, info.bits);
    const jit::Value value = values_[scalar];
    if (!value.isValid()) rejectShader("a value is used before it is defined");
    if (divergence_.leavesDivergentLoop(info.block, block_)) {
        // Each lane keeps the value of its own last iteration.
        return carry(scalar, info.block, info.type.withLanes(lanes_), [&](const Slot& slot) {
            return jit::select(masks_[info.block], spreadOverLanes(value, divergence_.pattern(scalar), lanes_),
                               slot.load());
        });
    }
    return isAvailable(info.block) ? value
                                   : carry(scalar, info.block, value.type(), [&](const Slot&) { return value; });
}

void ScalarValues::inheritMask(BlockIndex source) {
    const jit::Mask mask = masks_[source];
    const auto key = static_cast<uint32_t>(values_.size() + source);
    setMask(isAvailable(source) ? jit::Value(mask)
                                : carry(key, source, mask.type(), [&](const Slot&) { return mask; }));
}

bool ScalarValues::isAvailable(BlockIndex definer) const {
    return definer == ir::kPrologue || definer == block_ ||
           (divergence_.commonDominator(definer, block_) == definer && !crossesBarrier(definer, block_));
}

bool ScalarValues::crossesBarrier(BlockIndex from, BlockIndex to) const {
    // If `to` is in a loop that `from` is outside of, later iterations reach it after every barrier in that loop.
    BlockIndex end = to;
    for (uint32_t loop = body_.blocks[to].loop; loop != ir::kNone && !body_.loops[loop].contains(from);
         loop = body_.loops[loop].parent) {
        end = body_.loops[loop].latch + 1;
    }
    return barriersBefore_[end] != barriersBefore_[from];
}

jit::Value ScalarValues::carry(uint32_t key, BlockIndex definer, jit::Type type,
                               FunctionRef<jit::Value(const Slot&)> stored) {
    // The slot is cleared in `first`. Otherwise LLVM would keep its old value alive, in a register, through outer
    // loops.
    const BlockIndex first = divergence_.hoist(divergence_.commonDominator(definer, block_), block_);
    const std::array<uint32_t, 4> identity{key, first, divergence_.leavesDivergentLoop(definer, block_),
                                           crossesBarrier(first, block_)};
    auto found = carried_.find(identity);
    if (found == carried_.end()) {
        found = carried_.emplace(identity, makeSlot(type, first, block_)).first;
        const Slot& slot = found->second;
        if (first != definer) appendTo(first, [&] { slot.clear(); });
        appendTo(definer, [&] { slot.store(stored(slot)); });
    }
    return found->second.load();
}

Slot ScalarValues::makeSlot(jit::Type type, BlockIndex first, BlockIndex user) {
    return {type, crossesBarrier(first, user) ? &stack_ : nullptr};
}

void ScalarValues::appendTo(BlockIndex block, FunctionRef<void()> code) {
    const jit::Block current = jit::currentBlock();
    jit::beginBlock(tails_[block]);
    code();
    jit::beginBlock(current);
}

}  // namespace frisket
