#include "shader/ir/neighbours.h"

#include <algorithm>
#include <cstdlib>

#include "shader/ir/pattern_rules.h"
#include "shader/spirv/opcodes.h"

namespace frisket::ir {
namespace {

// Loading earlier, or storing later, keeps values in registers for longer.
constexpr int64_t kMaxSpanBytes = 64;
constexpr size_t kMaxGroupNodes = 64;
constexpr size_t kMaxOpenGroups = 16;
constexpr uint32_t kMaxExpressionDepth = 24;

bool isAccess(const Node& node) { return node.op == Op::Load || node.op == Op::Store; }

// Whether two nodes must keep their order. The first is a load or a store. Any buffer or image may overlap any other.
bool conflicts(const Node& access, const Node& other) {
    if (access.isUnchanging || other.isUnchanging || accessesArray(other)) return false;
    if (isAccess(other)) {
        const bool writes = access.op == Op::Store || other.op == Op::Store;
        return writes && (access.space == Space::Shared) == (other.space == Space::Shared);
    }
    return hasEffect(other) || ((other.op == Op::Image || other.op == Op::LoadMatrix) && access.op == Op::Store);
}

}  // namespace

struct Neighbours::OpenGroup {
    AccessGroup group;
    Sum address;  // The first node's offset.

    bool tryToAdd(const Node& node, Sum offset) {
        const Node& first = *group.nodes[0];
        const auto distance = static_cast<int32_t>(offset.constant - address.constant);
        // An offset from a device address is unsigned.
        const int64_t minDistance = node.space == Space::Physical ? 0 : -kMaxSpanBytes;
        if (node.op != first.op || node.inputs[0] != first.inputs[0] || node.inputs[2] != first.inputs[2] ||
            node.isUnchanging != first.isUnchanging || offset.expression != address.expression ||
            distance < minDistance || distance > kMaxSpanBytes || group.nodes.size() == kMaxGroupNodes) {
            return false;
        }
        const auto [lowest, highest] = std::ranges::minmax(group.offsets, {}, [](uint32_t at) { return int32_t(at); });
        for (const uint32_t own : node.offsets) {
            const int64_t at = static_cast<int32_t>(own + distance);
            if (at - int32_t(lowest) >= kMaxSpanBytes || int32_t(highest) - at >= kMaxSpanBytes) return false;
            if (node.op == Op::Store && std::ranges::count(group.offsets, own + distance) != 0) return false;
        }
        group.nodes.push_back(&node);
        for (const uint32_t own : node.offsets) group.offsets.push_back(own + distance);
        return true;
    }
};

bool Neighbours::mayJoinGroup(const Node& node, BlockIndex block) const {
    if (!isAccess(node) || node.offsets.empty()) return false;
    // Stores to shared memory each have a condition of their own. With device addresses or untyped pointers, two
    // may overlap in part.
    if (node.op == Op::Store && (node.space != Space::Storage || body_.hasUntypedPointers)) return false;
    return !divergence_.isUniformAt(node.inputs[1], block) || !divergence_.isUniformAt(node.inputs[0], block);
}

std::vector<AccessGroup> Neighbours::findGroups(BlockIndex block) {
    const std::vector<Node>& nodes = body_.blocks[block].nodes;
    std::vector<AccessGroup> groups;
    if (std::ranges::count_if(nodes, [&](const Node& node) { return mayJoinGroup(node, block); }) < 2) return groups;
    std::vector<OpenGroup> open;
    const auto closeIf = [&](auto&& predicate) {
        std::erase_if(open, [&](OpenGroup& candidate) {
            if (!predicate(candidate)) return false;
            if (candidate.group.nodes.size() > 1) groups.push_back(std::move(candidate.group));
            return true;
        });
    };
    for (const Node& node : nodes) {
        const bool mayJoin = mayJoinGroup(node, block);
        const Sum offset = mayJoin ? sumOf(node.inputs[1], 0) : Sum();
        const bool hasJoined = mayJoin && std::ranges::any_of(open, [&](OpenGroup& candidate) {
                                   return candidate.tryToAdd(node, offset);
                               });
        closeIf([&](const OpenGroup& other) {
            return other.group.nodes.back() != &node && conflicts(*other.group.nodes[0], node);
        });
        if (!mayJoin || hasJoined) continue;
        if (open.size() == kMaxOpenGroups) closeIf([&](const OpenGroup& other) { return &other == open.data(); });
        open.push_back({{{&node}, node.offsets}, offset});
    }
    closeIf([](const OpenGroup&) { return true; });
    return groups;
}

// Value numbering. An expression is an opcode and up to two operands, each of which is an expression and a constant.
uint32_t Neighbours::number(const std::array<uint32_t, 5>& expression) {
    return numbers_.try_emplace(expression, static_cast<uint32_t>(numbers_.size() + 1)).first->second;
}

Neighbours::Sum Neighbours::sumOf(Scalar scalar, uint32_t depth) {
    const ScalarInfo& info = body_.scalars[scalar];
    if (info.isConstant && info.type == jit::kI32) return {0, static_cast<uint32_t>(info.bits)};
    if (const auto found = sums_.find(scalar); found != sums_.end()) return found->second;
    const Node* node = divergence_.definition(scalar);
    const bool looksInside = node != nullptr && info.type == jit::kI32 && depth < kMaxExpressionDepth;
    const Sum sum = looksInside ? sumOfResult(*node, scalar, depth + 1) : Sum{number({spv::OpNop, scalar})};
    return sums_[scalar] = sum;
}

Neighbours::Sum Neighbours::sumOfResult(const Node& node, Scalar result, uint32_t depth) {
    const uint32_t component = result - node.firstResult;
    // Front ends load a uniform again for each use.
    if (node.op == Op::Load && node.isUnchanging) {
        const Sum offset = sumOf(node.inputs[1], depth);
        return {number({spv::OpLoad, node.inputs[0], offset.expression, offset.constant + node.offsets[component]})};
    }
    const spv::Op opcode = node.op == Op::Value ? node.instruction->opcode : spv::OpNop;
    if (!isIntegerOperation(opcode) || node.operands.size() != 2) return {number({spv::OpNop, result})};
    Sum a = sumOf(componentInput(node, 0, component), depth);
    Sum b = sumOf(componentInput(node, 1, component), depth);
    const auto scaled = [&](Sum sum, uint32_t factor) {
        return Sum{sum.expression == 0 ? 0 : number({spv::OpIMul, sum.expression, 0, 0, factor}),
                   sum.constant * factor};
    };
    if (opcode == spv::OpShiftLeftLogical && b.expression == 0) return scaled(a, 1U << b.constant % 32);
    if (opcode == spv::OpISub) b = scaled(b, UINT32_MAX);
    const bool adds = opcode == spv::OpIAdd || opcode == spv::OpISub;
    if ((adds || opcode == spv::OpIMul) && a.expression < b.expression) std::swap(a, b);
    if (adds) {
        return {b.expression == 0 ? a.expression : number({spv::OpIAdd, a.expression, 0, b.expression}),
                a.constant + b.constant};
    }
    if (opcode == spv::OpIMul && b.expression == 0) return scaled(a, b.constant);
    return {number({opcode, a.expression, a.constant, b.expression, b.constant})};
}

}  // namespace frisket::ir
