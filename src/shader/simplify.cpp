// The simplify of shader/ir.h.
#include <algorithm>
#include <numeric>
#include <utility>

#include "shader/ir.h"

namespace frisket::ir {
namespace {

class Replacements {
public:
    explicit Replacements(size_t count) : next_(count) { std::iota(next_.begin(), next_.end(), 0); }

    void replace(Scalar scalar, Scalar with) { next_[scalar] = with; }
    Scalar resolve(Scalar scalar) {
        while (next_[scalar] != scalar) scalar = next_[scalar] = next_[next_[scalar]];
        return scalar;
    }
    void resolveAll(Scalars& scalars) {
        for (Scalar& scalar : scalars) scalar = resolve(scalar);
    }

private:
    Scalars next_;
};

// The one value besides itself that a phi can have, or kNone.
Scalar onlyChoice(Phi& phi, Replacements& replacements) {
    replacements.resolveAll(phi.incoming);
    Scalar only = kNone;
    for (const Scalar scalar : phi.incoming) {
        if (scalar == phi.result || scalar == only) continue;
        if (only != kNone) return kNone;
        only = scalar;
    }
    return only;
}

void removeTrivialPhis(Body& body) {
    Replacements replacements(body.scalars.size());
    const auto dissolve = [&](Phi& phi) {
        const Scalar only = onlyChoice(phi, replacements);
        if (only != kNone) replacements.replace(phi.result, only);
        return only != kNone;
    };
    for (size_t removed = 1; removed != 0;) {
        removed = 0;
        for (Block& block : body.blocks) removed += std::erase_if(block.phis, dissolve);
    }
    for (Block& block : body.blocks) {
        for (Node& node : block.nodes) replacements.resolveAll(node.inputs);
        if (block.selector != kNone) block.selector = replacements.resolve(block.selector);
    }
}

bool hasEffect(const Node& node) { return node.resultCount == 0 || node.op == Op::Atomic; }

void markUsed(Body& body) {
    std::vector<const Scalars*> inputsOf(body.scalars.size());
    Scalars waiting;
    for (const Block& block : body.blocks) {
        for (const Phi& phi : block.phis) inputsOf[phi.result] = &phi.incoming;
        for (const Node& node : block.nodes) {
            std::fill_n(inputsOf.begin() + node.firstResult, node.resultCount, &node.inputs);
            if (hasEffect(node)) waiting.insert(waiting.end(), node.inputs.begin(), node.inputs.end());
        }
        if (block.selector != kNone) waiting.push_back(block.selector);
    }
    while (!waiting.empty()) {
        const Scalar scalar = waiting.back();
        waiting.pop_back();
        if (std::exchange(body.scalars[scalar].isUsed, true) || inputsOf[scalar] == nullptr) continue;
        waiting.insert(waiting.end(), inputsOf[scalar]->begin(), inputsOf[scalar]->end());
    }
}

}  // namespace

void simplify(Body& body) {
    removeTrivialPhis(body);
    markUsed(body);
    const auto isDead = [&](const Node& node) {
        const auto first = body.scalars.begin() + node.firstResult;
        return !hasEffect(node) &&
               std::none_of(first, first + node.resultCount, [](const ScalarInfo& info) { return info.isUsed; });
    };
    for (Block& block : body.blocks) {
        std::erase_if(block.phis, [&](const Phi& phi) { return !body.scalars[phi.result].isUsed; });
        std::erase_if(block.nodes, isDead);
    }
}

}  // namespace frisket::ir
