#include "shader/ir/verify.h"

#include <algorithm>
#include <functional>

#include "base/error.h"
#include "shader/ir/print.h"
#include "shader/ir/verify_node.h"

namespace frisket::ir {
namespace {

// Each step relies on those before it, so the first fault ends the walk.
struct Fault {
    std::string message;
};

[[noreturn]] void refuse(BlockIndex block, const std::string& reason) {
    throw Fault{formatText("b%u: ", block) + reason};
}

void require(bool holds, BlockIndex block, const char* reason) {
    if (!holds) refuse(block, reason);
}

void checkEdges(const Body& body, BlockIndex index) {
    const Block& block = body.blocks[index];
    require(std::ranges::adjacent_find(block.predecessors, std::greater_equal()) == block.predecessors.end(), index,
            "its predecessors are not in rising order");
    for (const BlockIndex from : block.predecessors) {
        if (from >= body.blocks.size() || std::ranges::count(body.blocks[from].successors, index) != 1)
            refuse(index, formatText("its predecessor b%u does not have it as a successor exactly once", from));
    }
    for (const BlockIndex to : block.successors) {
        if (to >= body.blocks.size() || std::ranges::count(body.blocks[to].predecessors, index) == 0)
            refuse(index, formatText("its successor b%u does not have it as a predecessor", to));
    }
    // Nothing leads to the last block of a shader that never ends.
    const bool needsPredecessor = index != kPrologue && index + 1 != body.blocks.size();
    require(!needsPredecessor || (!block.predecessors.empty() && block.predecessors[0] < index), index,
            "no earlier block leads to it");
}

void checkExit(const Body& body, BlockIndex index) {
    const Block& block = body.blocks[index];
    if (index + 1 == body.blocks.size()) {
        require(block.nodes.empty() && block.successors.empty(), index, "the last block is not empty");
    } else {
        require(!block.successors.empty(), index, "it has no successor, but is not the last block");
    }
    const bool branches = block.successors.size() > 1;
    require(branches == (block.selector != kNone) && branches == !block.cases.empty(), index,
            "a block has a selector and cases exactly if it has several successors");
    for (const Case& choice : block.cases)
        require(choice.successor != 0 && choice.successor < block.successors.size(), index,
                "a case has no successor of its own");
    if (index == kPrologue || block.endsInBarrier)
        require(block.successors == std::vector{index + 1}, index, "it must lead to the next block alone");
    require(block.filledArray == kNone || block.filledArray < body.arrays.size(), index,
            "it fills no array that exists");
}

void checkLoops(const Body& body) {
    std::vector<uint32_t> innermost(body.blocks.size(), kNone);
    for (uint32_t index = 0; index < body.loops.size(); ++index) {
        const auto [header, latch, parent] = body.loops[index];
        require(header > kPrologue && header <= latch && latch < body.blocks.size(), header,
                "its loop has no such blocks");
        require(body.blocks[header].predecessors == std::vector{header - 1, latch}, header,
                "a loop's header has two predecessors: the block before it, and the latch");
        require(parent == innermost[header] && (parent == kNone || latch < body.loops[parent].latch), header,
                "its loop does not nest in its parent");
        std::fill(innermost.begin() + header, innermost.begin() + latch + 1, index);
    }
    for (BlockIndex index = 0; index < body.blocks.size(); ++index)
        require(body.blocks[index].loop == innermost[index], index, "it does not name the innermost loop around it");
    for (BlockIndex index = 0; index < body.blocks.size(); ++index) {
        if (body.isHeader(index)) continue;
        for (const BlockIndex from : body.blocks[index].predecessors) {
            require(from < index, index, "an edge leads back to it, but it heads no loop");
            require(body.sharesLoops(index, from), index, "an edge enters its loop past the header");
        }
    }
}

// Block A dominates block B if every path from the prologue to B passes through A.
class Dominators {
public:
    // A block's dominators all come before it, and back edges change none of them, so one pass finds the tree.
    explicit Dominators(const Body& body) : parents_(body.blocks.size(), kPrologue) {
        for (BlockIndex index = kFirstBlock; index < body.blocks.size(); ++index) {
            const std::vector<BlockIndex>& predecessors = body.blocks[index].predecessors;
            if (!predecessors.empty()) parents_[index] = predecessors[0];
            for (const BlockIndex from : predecessors) {
                if (from < index) parents_[index] = commonDominator(parents_[index], from);
            }
        }
    }

    bool dominates(BlockIndex a, BlockIndex b) const { return a == kPrologue || commonDominator(a, b) == a; }

private:
    BlockIndex commonDominator(BlockIndex a, BlockIndex b) const {
        while (a != b) {
            if (a < b) std::swap(a, b);
            a = parents_[a];
        }
        return a;
    }

    std::vector<BlockIndex> parents_;
};

// Checks the phis, nodes and selectors of a Body whose control flow is sound.
class ValueChecker {
public:
    ValueChecker(const Body& body, Rules rules)
        : body_(body), checksAll_(rules == Rules::All), dominators_(body), positions_(body.scalars.size(), kNone) {}

    void run() {
        for (BlockIndex block = 0; block < body_.blocks.size(); ++block) noteDefinitions(block);
        for (BlockIndex block = 0; block < body_.blocks.size(); ++block) {
            checkPhis(block);
            checkNodes(block);
            checkSelector(block);
        }
    }

private:
    // Positions in a block: the phis are all at 0, the nodes count from 1, and the exit comes after all of them.
    static constexpr uint32_t kExit = kNone - 1;

    void noteDefinitions(BlockIndex block) {
        uint32_t position = 0;
        const auto define = [&](Scalar scalar) {
            if (scalar >= body_.scalars.size()) refuse(block, formatText("v%u does not exist", scalar));
            if (body_.scalars[scalar].isConstant || positions_[scalar] != kNone)
                refuse(block, formatText("v%u is defined twice", scalar));
            if (body_.scalars[scalar].block != block)
                refuse(block, formatText("v%u names another block as its own", scalar));
            positions_[scalar] = position;
        };
        for (const Phi& phi : body_.blocks[block].phis) define(phi.result);
        for (const Node& node : body_.blocks[block].nodes) {
            ++position;
            for (uint32_t i = 0; i < node.resultCount; ++i) define(node.firstResult + i);
        }
    }

    void checkUse(Scalar scalar, BlockIndex block, uint32_t position) const {
        if (scalar >= body_.scalars.size()) refuse(block, formatText("v%u does not exist", scalar));
        const ScalarInfo& info = body_.scalars[scalar];
        if (info.isConstant) return;
        if (positions_[scalar] == kNone) refuse(block, formatText("v%u is never defined", scalar));
        if (!info.isUsed) refuse(block, formatText("v%u is used, but not marked as used", scalar));
        if (!checksAll_) return;
        const bool isDominated =
            info.block == block ? positions_[scalar] < position : dominators_.dominates(info.block, block);
        if (!isDominated) refuse(block, formatText("the definition of v%u does not dominate its use", scalar));
    }

    void checkPhis(BlockIndex index) const {
        const Block& block = body_.blocks[index];
        for (const Phi& phi : block.phis) {
            if (phi.incoming.size() != block.predecessors.size())
                refuse(index, formatText("phi v%u does not have one value for each predecessor", phi.result));
            for (size_t i = 0; i < phi.incoming.size(); ++i) {
                // A phi uses each value on its edge, which is to say at the exit of the predecessor.
                checkUse(phi.incoming[i], block.predecessors[i], kExit);
                if (checksAll_ && body_.scalars[phi.incoming[i]].type != body_.scalars[phi.result].type)
                    refuse(index, formatText("phi v%u has a value of another type", phi.result));
            }
        }
    }

    void checkNodes(BlockIndex block) const {
        uint32_t position = 0;
        for (const Node& node : body_.blocks[block].nodes) {
            ++position;
            if (!hasRightShape(body_, block, node))
                refuse(block, "wrong inputs, results, fields or block for " + print(body_, node));
            for (const Scalar input : node.inputs) checkUse(input, block, position);
            if (checksAll_ && !hasRightTypes(body_, node)) refuse(block, "wrong types in " + print(body_, node));
        }
    }

    void checkSelector(BlockIndex index) const {
        const Block& block = body_.blocks[index];
        if (block.selector == kNone) return;
        checkUse(block.selector, index, kExit);
        const jit::Type type = body_.scalars[block.selector].type;
        const bool hasOnlyFalse = block.cases.size() == 1 && block.cases[0].value == 0;
        require(type.isBool() ? hasOnlyFalse : type.isInteger(), index,
                "a selector is an integer, or a bool whose one case is false");
    }

    const Body& body_;
    bool checksAll_;
    Dominators dominators_;
    std::vector<uint32_t> positions_;  // Of each scalar's definition in its block, or kNone.
};

}  // namespace

std::string findFault(const Body& body, Rules rules) {
    if (body.blocks.size() <= kFirstBlock) return "a body needs a prologue and a last block";
    try {
        for (BlockIndex block = 0; block < body.blocks.size(); ++block) {
            checkEdges(body, block);
            checkExit(body, block);
        }
        checkLoops(body);
        ValueChecker(body, rules).run();
    } catch (const Fault& fault) {
        return fault.message;
    }
    return {};
}

}  // namespace frisket::ir
