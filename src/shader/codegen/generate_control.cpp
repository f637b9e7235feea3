// Generation: blocks, masks, branches and phases.
#include <algorithm>

#include "shader/codegen/emit_shader.h"
#include "shader/codegen/generator.h"
#include "shader/codegen/workgroup.h"

namespace frisket {

using ir::BlockIndex;
using jit::Mask;
using jit::Value;

ShaderOutputs emitShader(const ShaderInvocation& invocation) { return Generator(invocation, nullptr).run(); }

Generator::Generator(const ShaderInvocation& invocation, const Workgroup* workgroup)
    : invocation_(invocation),
      module_(invocation.program.module()),
      body_(invocation.program.body()),
      workgroup_(workgroup),
      lanes_(invocation.mask.lanes()),
      stack_(workgroup != nullptr && hasPhases(invocation.program, workgroup->vectorCount) ? workgroup : nullptr),
      inboxes_(body_.blocks.size()) {}

ShaderOutputs Generator::run() {
    if (invocation_.helpers || invocation_.program.reflection().discards) {
        live_.emplace(invocation_.helpers ? invocation_.mask & ~*invocation_.helpers : invocation_.mask);
    }
    for (const ir::InterfaceWord& word : body_.outputs) {
        outputs_.emplace_back(jit::zero((word.slot.isFloat ? jit::kF32 : jit::kI32).withLanes(lanes_)));
    }
    arrays_ = placeArrays(body_, lanes_, stack_, invocation_.io);
    emitPrologue();
    for (size_t i = 0; i < body_.blocks.size(); ++i)
        entries_.push_back(i == ir::kPrologue ? jit::currentBlock() : jit::newBlock());
    stack_.open();
    resumePhase();
    for (BlockIndex block = ir::kFirstBlock; block < body_.blocks.size(); ++block) emitBlock(block);
    timer_.finish();
    stack_.close();
    return collectOutputs({outputs_.begin(), outputs_.end()});
}

void Generator::emitPrologue() {
    std::vector<Value> values(body_.scalars.size());
    std::vector<ir::LanePattern> patterns(body_.scalars.size());
    for (const ir::Node& node : body_.blocks[ir::kPrologue].nodes) {
        ir::LanePattern pattern;
        const Components results = emitPrologueNode(node, pattern);
        for (uint32_t i = 0; i < node.resultCount; ++i) {
            values[node.firstResult + i] = reinterpretAs(results[i], resultType(node, i));
            const bool lacksPattern = pattern.isScalar() && !results[i].isScalar();
            patterns[node.firstResult + i] = lacksPattern ? ir::LanePattern::varying() : pattern;
        }
    }
    divergence_.emplace(body_, std::move(patterns), (lanes_ - 1) & ~(invocation_.program.subgroupSize() - 1));
    neighbours_.emplace(body_, *divergence_);
    values_.emplace(body_, *divergence_, stack_, std::move(values), invocation_.mask);
}

// A phase is named by the block that it begins with, which is the one after the barrier.
void Generator::resumePhase() {
    if (!stack_.hasPhases()) return jit::branch(entries_[ir::kFirstBlock]);
    std::vector<jit::SwitchCase> phases;
    for (BlockIndex block = 0; block < body_.blocks.size(); ++block) {
        if (body_.blocks[block].endsInBarrier) phases.push_back({block + 1, entries_[block + 1]});
    }
    jit::branchSwitch(workgroup_->phase, entries_[ir::kFirstBlock], phases);
}

void Generator::emitBlock(BlockIndex index) {
    const ir::Block& block = body_.blocks[index];
    const ir::BlockFlow& flow = divergence_->flow(index);
    jit::beginBlock(entries_[index]);
    values_->enterBlock(index);
    if (index == ir::kFirstBlock) timer_.start();
    if (body_.isHeader(index)) timer_.tick();
    if (flow.maskSource == index) {
        values_->setMask(inbox(index).mask->load());
    } else {
        values_->inheritMask(flow.maskSource);
    }
    if (flow.isGuarded) {
        const jit::Block inside = jit::newBlock();
        jit::branch(jit::any(values_->mask()), inside, entries_[flow.waiting.first()]);
        jit::beginBlock(inside);
    }
    for (size_t i = 0; i < block.phis.size(); ++i) values_->set(block.phis[i].result, inbox(index).phis[i].load());
    emitNodes(index);
    values_->leaveBlock();

    if (block.endsInBarrier && stack_.hasPhases()) {
        workgroup_->phase.store(index + 1);
        jit::branch(workgroup_->suspended);
    } else if (flow.branchDiverges) {
        emitDivergentBranch(index);
    } else if (!block.successors.empty()) {
        emitUniformBranch(index);
    }
}

void Generator::emitUniformBranch(BlockIndex index) {
    const ir::Block& block = body_.blocks[index];
    std::vector<jit::Block> edges{jit::currentBlock()};
    if (block.selector != ir::kNone) {
        edges.clear();
        for (size_t i = 0; i < block.successors.size(); ++i) edges.push_back(jit::newBlock());
        const Value selector = values_->get(block.selector);
        if (selector.type().isBool()) {
            jit::branch(selector, edges[0], edges[1]);
        } else {
            std::vector<jit::SwitchCase> cases;
            for (const ir::Case& choice : block.cases) cases.push_back({choice.value, edges[choice.successor]});
            jit::branchSwitch(selector, edges[0], cases);
        }
    }
    for (size_t i = 0; i < edges.size(); ++i) {
        jit::beginBlock(edges[i]);
        deliver(index, block.successors[i], values_->mask());
        jit::branch(entries_[divergence_->flow(index).next[i]]);
    }
}

void Generator::emitDivergentBranch(BlockIndex index) {
    const ir::Block& block = body_.blocks[index];
    const Value selector = values_->get(block.selector);
    std::vector<Mask> chosen(block.successors.size());
    for (const ir::Case& choice : block.cases) {
        const Mask matches =
            selector.type().isBool() ? Mask(~selector) : selector == jit::constantBits(selector.type(), choice.value);
        Mask& lanes = chosen[choice.successor];
        lanes = lanes.isValid() ? Mask(lanes | matches) : matches;
        const Mask misses = selector.type().isBool() ? Mask(selector) : Mask(~matches);
        chosen[0] = chosen[0].isValid() ? Mask(chosen[0] & misses) : misses;
    }
    for (size_t i = 0; i < chosen.size(); ++i) {
        chosen[i] = values_->mask() & chosen[i];
        deliver(index, block.successors[i], chosen[i]);
    }

    // All successors lead to the same next block, except a loop's header.
    const std::vector<BlockIndex>& next = divergence_->flow(index).next;
    const auto [header, onward] = std::ranges::minmax_element(next);
    if (*header > index) return jit::branch(entries_[*onward]);
    jit::branch(jit::any(chosen[header - next.begin()]), entries_[*header], entries_[*onward]);
}

const Generator::Inbox& Generator::inbox(BlockIndex index) {
    if (inboxes_[index]) return *inboxes_[index];
    Inbox& inbox = inboxes_[index].emplace();
    const ir::BlockFlow& flow = divergence_->flow(index);
    // What is not deferred is read right after it is delivered, and needs no clearing.
    const auto makeSlot = [&](jit::Type type) {
        if (!flow.isDeferred) return Slot(type, nullptr);
        Slot slot = values_->makeSlot(type, flow.anchor, index);
        values_->appendTo(flow.anchor, [&] { slot.clear(); });
        return slot;
    };
    if (flow.maskSource == index) inbox.mask.emplace(makeSlot(jit::kBool.withLanes(lanes_)));
    for (const ir::Phi& phi : body_.blocks[index].phis) {
        inbox.phis.push_back(makeSlot(
            body_.scalars[phi.result].type.withLanes(divergence_->pattern(phi.result).isScalar() ? 1 : lanes_)));
    }
    return inbox;
}

// Sends the lanes of `mask` along an edge, with their values for its phis.
void Generator::deliver(BlockIndex from, BlockIndex to, Mask mask) {
    const ir::Block& target = body_.blocks[to];
    const Inbox& slots = inbox(to);
    const size_t edge = std::ranges::lower_bound(target.predecessors, from) - target.predecessors.begin();
    // Lanes from an earlier edge, or from an earlier iteration of a loop, may be waiting in the slots already.
    const bool joinsOthers = divergence_->flow(to).isDeferred && (edge != 0 || !body_.sharesLoops(from, to));
    if (slots.mask) slots.mask->store(joinsOthers ? slots.mask->load() | mask : mask);
    for (size_t i = 0; i < target.phis.size(); ++i) {
        const ir::Phi& phi = target.phis[i];
        const Value value = inputFor(phi.result, phi.incoming[edge]);
        slots.phis[i].store(joinsOthers ? jit::select(mask, value, slots.phis[i].load()) : value);
    }
}

}  // namespace frisket
