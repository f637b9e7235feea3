// Divergence analysis: the lane pattern of each value. divergence.cpp has the control flow.
#include <algorithm>
#include <utility>

#include "shader/ir/divergence.h"
#include "shader/ir/pattern_rules.h"

namespace frisket::ir {
namespace {

bool isImageQuery(spv::Op opcode) {
    return opcode >= spv::OpImageQueryFormat && opcode <= spv::OpImageQuerySamples && opcode != spv::OpImageQueryLod;
}

// The rules wrap at 32 bits. For an integer of another width they give a guess, and for any other type nothing.
LanePattern limitedTo(jit::Type type, const LanePattern& pattern) {
    if (type == jit::kI32) return pattern;
    if (!type.isInteger()) return pattern.isUniform() ? LanePattern() : LanePattern::varying();
    return anyFunctionOf(pattern.forgetting(pattern.guessedBits), {}).guessing(pattern);
}

}  // namespace

void Divergence::describeScalars() {
    for (Scalar scalar = 0; scalar < body_.scalars.size(); ++scalar) {
        const ScalarInfo& info = body_.scalars[scalar];
        if (info.isConstant && info.type.isInteger())
            patterns_[scalar] = LanePattern::constant(static_cast<uint32_t>(info.bits));
    }
    definitions_.resize(body_.scalars.size());
    for (const Block& block : body_.blocks) {
        for (const Node& node : block.nodes)
            std::fill_n(definitions_.begin() + node.firstResult, node.resultCount, &node);
    }
}

void Divergence::findPatterns(BlockIndex index) {
    const Block& block = body_.blocks[index];
    for (const Phi& phi : block.phis) patterns_[phi.result] = phiPattern(phi, index);
    for (const Node& node : block.nodes) {
        if (node.resultCount == 0) continue;
        const bool isPerComponent = worksByComponent(node);
        const LanePattern common = isPerComponent ? LanePattern() : commonPattern(node, index);
        for (uint32_t i = 0; i < node.resultCount; ++i) {
            const Scalar result = node.firstResult + i;
            const LanePattern pattern = isPerComponent ? componentPattern(node, i, index) : common;
            patterns_[result] = node.op == Op::StepAddress ? pattern : limitedTo(body_.scalars[result].type, pattern);
        }
    }
}

LanePattern Divergence::phiPattern(const Phi& phi, BlockIndex index) const {
    const std::vector<BlockIndex>& predecessors = body_.blocks[index].predecessors;
    if (!body_.scalars[phi.result].type.isInteger()) {
        bool isUniform = !mixesLanes(index) && phiLosses_[phi.result].unknownBits == 0;
        for (size_t i = 0; isUniform && i < phi.incoming.size() && predecessors[i] < index; ++i)
            isUniform = isUniformAt(phi.incoming[i], predecessors[i]);
        return isUniform ? LanePattern() : LanePattern::varying();
    }
    LanePattern pattern = patternAt(phi.incoming[0], predecessors[0]);
    for (size_t i = 1; i < phi.incoming.size() && predecessors[i] < index; ++i)
        pattern = eitherOf(pattern, patternAt(phi.incoming[i], predecessors[i]));
    if (mixesLanes(index)) {
        // Neighbouring lanes mostly come by the same edge.
        const bool hasSteps = pattern.steppingBits() != 0;
        pattern = hasSteps ? LanePattern::varying().guessing(pattern) : LanePattern::varying();
    }
    if (!body_.isHeader(index)) return pattern;
    const uint32_t steadyBits = steadyBitsOf(phi, index);
    pattern = pattern + LanePattern::multipleOf(steadyBits < 32 ? 1U << steadyBits : 0);
    return pattern.forgetting(phiLosses_[phi.result].unknownBits).doubting(phiLosses_[phi.result].guessedBits);
}

// How many of the low bits of a loop's counter never change: 3 for `i += 8`. The increment tells this at once, where
// revisePhi would need another pass over the shader.
uint32_t Divergence::steadyBitsOf(const Phi& phi, BlockIndex header) const {
    const Node* next = definitions_[phi.incoming[1]];
    if (next == nullptr || next->op != Op::Value || next->operands.size() != 2) return 0;
    const spv::Op opcode = next->instruction->opcode;
    if (opcode != spv::OpIAdd && opcode != spv::OpISub) return 0;
    const uint32_t component = phi.incoming[1] - next->firstResult;
    const Scalar increment = componentInput(*next, 1, component);
    if (componentInput(*next, 0, component) != phi.result || body_.scalars[increment].block >= header) return 0;
    return patternAt(increment, header).zeroBits();
}

// Whether the back edge has less of a pattern than was assumed.
bool Divergence::revisePhi(const Phi& phi, BlockIndex latch) {
    const LanePattern& assumed = patterns_[phi.result];
    const LanePattern next = patternAt(phi.incoming[1], latch);
    if (next == assumed) return false;
    const LanePattern found = eitherOf(assumed, next);
    if (found.unknownBits == assumed.unknownBits && found.guessedBits == assumed.guessedBits) return false;
    phiLosses_[phi.result].unknownBits |= found.unknownBits;
    phiLosses_[phi.result].guessedBits |= found.guessedBits;
    return true;
}

LanePattern Divergence::operandPattern(Scalar scalar, BlockIndex block) const {
    const LanePattern pattern = patternAt(scalar, block);
    return body_.scalars[scalar].type.bits == 64 ? pattern.doubting(pattern.steppingBits()) : pattern;
}

LanePattern Divergence::commonPattern(const Node& node, BlockIndex block) const {
    const auto input = [&](size_t index) { return operandPattern(node.inputs[index], block); };
    const LanePattern varying = LanePattern::varying();
    const bool hasSteps =
        node.op == Op::Select || node.op == Op::Convert || node.op == Op::Load || node.op == Op::StepAddress;
    LanePattern ofInputs;
    for (size_t i = 0; i < node.inputs.size() && ofInputs.unknownBits != LanePattern::kAllBits; ++i) {
        if (!isUniformAt(node.inputs[i], block)) ofInputs = hasSteps ? anyFunctionOf(ofInputs, input(i)) : varying;
    }
    switch (node.op) {
        case Op::Value:
            if (node.traits.uniformity == Traits::Uniformity::LikeOperands) break;
            if (node.traits.uniformity == Traits::Uniformity::None) return varying;
            // Lanes that are masked off may get anything.
            return subgroupBits_ == 0 ? LanePattern() : varying.guessing(LanePattern().forgetting(subgroupBits_));
        case Op::Image:
            if (isImageQuery(node.instruction->opcode)) break;
            return varying;
        case Op::Select: return patternOfSelect(input(0), input(1), input(2));
        case Op::Convert: return ofInputs.guessing(input(0));
        // Lanes that read one address get one value, unless they are masked off or another thread writes there.
        case Op::Load: return ofInputs.isUniform() ? ofInputs : varying.guessing(ofInputs);
        case Op::StepAddress: {
            // The index wraps at 32 bits and the address does not, but active lanes that lie close are on one side.
            const LanePattern index = input(1);
            const LanePattern sum = patternAt(node.inputs[0], block) + index * LanePattern::constant(node.strideBytes);
            const auto isShort = [&](int32_t step) { return std::in_range<int16_t>(step); };
            const bool isClose = std::ranges::all_of(index.steps, isShort) && std::ranges::all_of(sum.steps, isShort) &&
                                 (index.isUniform() || std::in_range<int16_t>(node.strideBytes));
            return isClose ? sum + LanePattern() : ofInputs;
        }
        case Op::TexelPointer:
        case Op::Input:
        case Op::BuiltIn:
        case Op::Interpolate:
        case Op::ReadAttachment:
        case Op::IsHelper:
        case Op::RayCall:
        case Op::Atomic:
        case Op::LoadMatrix:
        case Op::LoadArray: return varying;
        default: break;
    }
    return ofInputs.isUniform() ? ofInputs : varying;
}

LanePattern Divergence::componentPattern(const Node& node, uint32_t result, BlockIndex block) const {
    if (body_.scalars[node.firstResult + result].type.isFloat()) {
        for (size_t i = 0; i < node.operands.size(); ++i) {
            if (!isUniformAt(componentInput(node, i, result), block)) return LanePattern::varying();
        }
        return {};
    }
    std::array<LanePattern, 3> operands;
    if (node.operands.size() > operands.size()) return commonPattern(node, block);
    for (size_t i = 0; i < node.operands.size(); ++i) {
        operands[i] = operandPattern(componentInput(node, i, result), block);
        // One scalar cannot be lane 0's value for some components and all lanes' for others.
        if (node.operands[i].type->componentCount != node.resultCount) operands[i] = anyFunctionOf(operands[i], {});
    }
    return patternOfResult(*node.instruction, std::span(operands).first(node.operands.size()));
}

}  // namespace frisket::ir
