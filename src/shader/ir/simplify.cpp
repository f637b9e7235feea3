// Removes needless phis and dead code, and moves what may never be needed out of the prologue. ir.h declares it.
#include <algorithm>
#include <map>
#include <numeric>
#include <set>
#include <span>
#include <utility>

#include "shader/ir/ir.h"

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

// Whether the node finds a buffer by reading memory at an address from the push data.
bool followsPushedAddress(const Body& body, const Node& node) {
    if (node.op != Op::Buffer || node.mapping == kNone) return false;
    const VkDescriptorMappingSourceEXT source = body.mappings[node.mapping].source;
    return source == VK_DESCRIPTOR_MAPPING_SOURCE_HEAP_WITH_INDIRECT_INDEX_EXT ||
           source == VK_DESCRIPTOR_MAPPING_SOURCE_HEAP_WITH_INDIRECT_INDEX_ARRAY_EXT ||
           source == VK_DESCRIPTOR_MAPPING_SOURCE_INDIRECT_ADDRESS_EXT;
}

// The node with new results, which belong to `block`.
Node copyFor(Body& body, BlockIndex block, Node node) {
    const Scalar original = std::exchange(node.firstResult, static_cast<Scalar>(body.scalars.size()));
    for (uint32_t i = 0; i < node.resultCount; ++i)
        body.scalars.push_back({.type = body.scalars[original + i].type, .block = block});
    return node;
}

// Such an address need be valid only if the shader accesses the buffer: otherwise the push data may hold anything. So
// each block that uses the buffer gets a copy of the prologue's node, unless the first block, which always runs, does.
void findIndirectBuffersLate(Body& body) {
    std::map<Scalar, const Node*> origins;
    for (const Node& node : body.blocks[kPrologue].nodes) {
        if (!followsPushedAddress(body, node)) continue;
        for (uint32_t i = 0; i < node.resultCount; ++i) origins[node.firstResult + i] = &node;
    }
    if (origins.empty()) return;
    std::set<const Node*> alwaysUsed;
    for (const Node& node : body.blocks[kFirstBlock].nodes) {
        for (const Scalar input : node.inputs) {
            if (origins.contains(input)) alwaysUsed.insert(origins.at(input));
        }
    }
    std::erase_if(origins, [&](const auto& entry) { return alwaysUsed.contains(entry.second); });

    for (BlockIndex block = kFirstBlock; block < body.blocks.size(); ++block) {
        std::vector<Node>& nodes = body.blocks[block].nodes;
        std::vector<Node> copies;
        std::map<const Node*, Scalar> firstResults;  // of the copy of each node
        for (Node& node : nodes) {
            for (Scalar& input : node.inputs) {
                if (!origins.contains(input)) continue;
                const Node* const origin = origins.at(input);
                const auto [copy, isNew] = firstResults.try_emplace(origin);
                if (isNew) copy->second = copies.emplace_back(copyFor(body, block, *origin)).firstResult;
                input = copy->second + (input - origin->firstResult);
            }
        }
        nodes.insert(nodes.begin(), copies.begin(), copies.end());
    }
}

// A write to an array counts only once something that is used reads the array. Returns the arrays that are read.
std::vector<bool> markUsed(Body& body) {
    std::vector<const Scalars*> inputsOf(body.scalars.size());
    std::vector<uint32_t> arrayOf(body.scalars.size(), kNone);
    std::vector<Scalars> writtenTo(body.arrays.size());
    Scalars waiting;
    const auto need = [&](uint32_t array, std::span<const Scalar> scalars) {
        Scalars& list = array == kNone ? waiting : writtenTo[array];
        list.insert(list.end(), scalars.begin(), scalars.end());
    };
    for (const Block& block : body.blocks) {
        for (const Phi& phi : block.phis) inputsOf[phi.result] = &phi.incoming;
        for (const Node& node : block.nodes) {
            const uint32_t array = accessesArray(node) ? node.array : kNone;
            std::fill_n(inputsOf.begin() + node.firstResult, node.resultCount, &node.inputs);
            std::fill_n(arrayOf.begin() + node.firstResult, node.resultCount, array);
            if (hasEffect(node)) need(array, node.inputs);
        }
        if (block.selector != kNone) need(block.filledArray, {&block.selector, 1});
    }
    std::vector<bool> isRead(body.arrays.size());
    for (uint32_t array = 0; array < isRead.size(); ++array) {
        // Another shader may read it.
        isRead[array] = body.arrays[array].role != Array::Role::Private;
        if (isRead[array]) need(kNone, writtenTo[array]);
    }
    while (!waiting.empty()) {
        const Scalar scalar = waiting.back();
        waiting.pop_back();
        if (std::exchange(body.scalars[scalar].isUsed, true) || inputsOf[scalar] == nullptr) continue;
        need(kNone, *inputsOf[scalar]);
        if (const uint32_t array = arrayOf[scalar]; array != kNone && !isRead[array]) {
            isRead[array] = true;
            need(kNone, writtenTo[array]);
        }
    }
    return isRead;
}

Scalar addFalse(Body& body) {
    body.scalars.push_back({.type = jit::kBool, .isConstant = true, .isUsed = true});
    return static_cast<Scalar>(body.scalars.size() - 1);
}

}  // namespace

void simplify(Body& body) {
    removeTrivialPhis(body);
    findIndirectBuffersLate(body);
    const std::vector<bool> isArrayRead = markUsed(body);
    const auto isDead = [&](const Node& node) {
        if (accessesArray(node) && !isArrayRead[node.array]) return true;
        const auto first = body.scalars.begin() + node.firstResult;
        return !hasEffect(node) &&
               std::none_of(first, first + node.resultCount, [](const ScalarInfo& info) { return info.isUsed; });
    };
    for (Block& block : body.blocks) {
        std::erase_if(block.phis, [&](const Phi& phi) { return !body.scalars[phi.result].isUsed; });
        std::erase_if(block.nodes, isDead);
        // The loop is empty by now, and ends after one round.
        if (block.filledArray != kNone && !isArrayRead[block.filledArray]) block.selector = addFalse(body);
    }
}

}  // namespace frisket::ir
