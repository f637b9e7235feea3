#include "shader/spirv/block_order.h"

#include "base/error.h"

namespace frisket {
namespace {

constexpr size_t kMaxConstructDepth = 1023;  // SPIR-V's universal limit.

void checkNesting(const std::vector<SpirvBlock>& blocks) {
    std::vector<Id> merges;
    for (const SpirvBlock& block : blocks) {
        if (!merges.empty() && merges.back() == block.label) merges.pop_back();
        if (block.merge != 0) merges.push_back(block.merge);
        if (merges.size() > kMaxConstructDepth) rejectShader("control flow nests too deeply");
    }
}

}  // namespace

// A reverse post-order. The search enters a header's merge block first and its continue target second, so that they end
// up behind everything inside the construct: lanes that part in a construct then meet again at its end.
void orderBlocks(std::vector<SpirvBlock>& blocks) {
    std::unordered_map<Id, size_t> indexOf;
    for (size_t index = 0; index < blocks.size(); ++index) indexOf[blocks[index].label] = index;

    struct Visit {
        size_t block;
        std::vector<Id> remaining;  // Taken from the back.
    };
    std::vector<Visit> path;
    std::vector<bool> seen(blocks.size());
    const auto enter = [&](size_t index) {
        if (seen[index]) return;
        seen[index] = true;
        const SpirvBlock& block = blocks[index];
        path.push_back({index, block.targets});
        if (block.continueTarget != 0) path.back().remaining.push_back(block.continueTarget);
        if (block.merge != 0) path.back().remaining.push_back(block.merge);
    };

    std::vector<size_t> postOrder;
    enter(0);
    while (!path.empty()) {
        if (path.back().remaining.empty()) {
            postOrder.push_back(path.back().block);
            path.pop_back();
            continue;
        }
        const Id label = path.back().remaining.back();
        path.back().remaining.pop_back();
        const auto found = indexOf.find(label);
        if (found == indexOf.end()) rejectShader(formatText("%%%u is no block of the function that names it", label));
        enter(found->second);
    }

    std::vector<SpirvBlock> ordered;
    ordered.reserve(postOrder.size());
    for (auto index = postOrder.rbegin(); index != postOrder.rend(); ++index)
        ordered.push_back(std::move(blocks[*index]));
    blocks = std::move(ordered);
    checkNesting(blocks);
}

}  // namespace frisket
