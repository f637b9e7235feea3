// Finds the loads, or the stores, of a block that lie at small fixed distances from each other, such as
// `lights[i].color` and `lights[i].range`, or `data[4 * x]` and `data[4 * x + 1]`. Done as one access, they share the
// work of finding each lane's address and of checking it, and move up to 16 bytes of a lane at once.
#pragma once

#include <array>
#include <map>
#include <unordered_map>
#include <vector>

#include "shader/ir/divergence.h"

namespace frisket::ir {

// All loads of a group can happen at the first, and all stores at the last.
struct AccessGroup {
    std::vector<const Node*> nodes;
    std::vector<uint32_t> offsets;  // Of all their components in turn, from the address of the first node.

    const Node* place() const { return nodes[0]->op == Op::Load ? nodes.front() : nodes.back(); }
};

class Neighbours {
public:
    Neighbours(const Body& body, const Divergence& divergence) : body_(body), divergence_(divergence) {}

    // Groups of at least two. Accesses at uniform addresses gain nothing, and are in none.
    std::vector<AccessGroup> findGroups(BlockIndex block);

private:
    // A value as an expression plus a constant. Equal expressions have equal numbers.
    struct Sum {
        uint32_t expression = 0;  // 0 for none.
        uint32_t constant = 0;
    };
    struct OpenGroup;

    bool mayJoinGroup(const Node& node, BlockIndex block) const;
    Sum sumOf(Scalar scalar, uint32_t depth);
    Sum sumOfResult(const Node& node, Scalar result, uint32_t depth);
    uint32_t number(const std::array<uint32_t, 5>& expression);

    const Body& body_;
    const Divergence& divergence_;
    std::unordered_map<Scalar, Sum> sums_;
    std::map<std::array<uint32_t, 5>, uint32_t> numbers_;
};

}  // namespace frisket::ir
