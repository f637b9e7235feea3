#include "jit/ir/verify.h"

#include <ranges>
#include <utility>

#include "base/error.h"
#include "jit/ir/print.h"

namespace frisket::jit {
namespace {

// A block dominates another if every path to that one passes through it. Its nearest dominator is its parent in a tree.
class Dominators {
public:
    explicit Dominators(const std::vector<CodeBlock>& blocks) : nodes_(blocks.size()) {
        nodes_[0].parent = 0;
        while (refine(blocks)) {
        }
        // Each subtree gets a range of numbers that begins with its root's. A parent comes before its children.
        for (BlockId block = blocks.size() - 1; block > 0; --block)
            nodes_[nodes_[block].parent].size += nodes_[block].size;
        for (Node& node : nodes_ | std::views::drop(1)) {
            Node& parent = nodes_[node.parent];
            node.number = parent.number + std::exchange(parent.numbersTaken, parent.numbersTaken + node.size);
        }
    }

    bool dominates(BlockId first, BlockId second) const {
        return nodes_[second].number - nodes_[first].number < nodes_[first].size;
    }

private:
    static constexpr BlockId kUnknown = UINT32_MAX;

    struct Node {
        BlockId parent = kUnknown;
        uint32_t size = 1;
        uint32_t number = 0;
        uint32_t numbersTaken = 1;
        BlockId lastPredecessor = kUnknown;
    };

    // One round of the algorithm of Cooper, Harvey and Kennedy. Says whether anything changed.
    bool refine(const std::vector<CodeBlock>& blocks) {
        bool changed = false;
        for (Node& node : nodes_) node.lastPredecessor = kUnknown;
        for (BlockId block = 0; block < blocks.size(); ++block) {
            for (const BlockId successor : blocks[block].successors) {
                Node& node = nodes_[successor];
                // What dominates the last predecessor is accounted for, so the walk can stop where it meets that one's
                // path. Otherwise a thousand early exits to one block would each walk up to the first.
                const BlockId known = node.lastPredecessor != kUnknown ? node.lastPredecessor : node.parent;
                const BlockId common = known == kUnknown ? block : commonDominator(block, known);
                const BlockId parent = node.parent == kUnknown ? common : std::min(common, node.parent);
                changed |= std::exchange(node.parent, parent) != parent;
                if (successor > block) node.lastPredecessor = block;
            }
        }
        return changed;
    }

    BlockId commonDominator(BlockId a, BlockId b) const {
        while (a != b) {
            BlockId& later = a > b ? a : b;
            later = nodes_[later].parent;
        }
        return a;
    }

    std::vector<Node> nodes_;
};

bool mayBeScalar(Op op, unsigned index) { return (op == Op::Select && index == 0) || op == Op::OffsetPointer; }

class Verifier {
public:
    explicit Verifier(const Code& code) : code_(code), dominators_(code.blocks), blockOf_(code.instructions.size()) {}

    void run() {
        for (BlockId block = 0; block < code_.blocks.size(); ++block) {
            for (ValueId id = code_.blocks[block].first; id <= code_.blocks[block].last; ++id) {
                blockOf_[id] = block;
                if (const char* fault = findFault(id)) {
                    fail(VK_ERROR_UNKNOWN, "the generated code is malformed: %.300s: %s",
                         printInstruction(code_, id).c_str(), fault);
                }
            }
        }
    }

private:
    const char* findFault(ValueId id) const {
        const auto& [form, operands, detail] = code_.instructions[id];
        if (!form.isValid()) return "there is no such operation on these types";
        for (unsigned index = 0; index < infoOf(form.op).operandCount; ++index) {
            const ValueId operand = operands[index];
            if (operand == kNoValue && form.mayLack(index)) continue;
            if (operand >= id || !dominators_.dominates(blockOf_[operand], blockOf_[id])) {
                return "an operand is not computed on every path to it";
            }
            const Type type = signless(code_.instructions[operand].form.result);
            const Type wanted = form.operandType(index);
            if (type != wanted && !(mayBeScalar(form.op, index) && type == wanted.scalar())) {
                return "an operand has the wrong type";
            }
        }
        return nullptr;
    }

    const Code& code_;
    Dominators dominators_;
    std::vector<BlockId> blockOf_;
};

}  // namespace

void verifyCode(const Code& code) { Verifier(code).run(); }

}  // namespace frisket::jit
