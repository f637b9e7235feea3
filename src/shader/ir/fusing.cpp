#include "shader/ir/fusing.h"

#include <algorithm>
#include <utility>

#include "shader/ir/pattern_rules.h"

namespace frisket {

// A half is computed as a float and rounded, so fusing it would save nothing.
bool mayContract(const Module& module, const Instruction& instruction) {
    return instruction.type->scalar().bits >= 32 &&
           !module.decorations.find(instruction.result, spv::DecorationNoContraction);
}

// A dot product of two terms may be a 2D cross product, whose terms must cancel: dot(a, vec2(-a.y, a.x)) is zero.
bool fusesDotProduct(size_t length, bool isSumOfSquares) { return length > 2 || isSumOfSquares; }

namespace ir {
namespace {

// One side of a sum.
struct Term {
    Scalar value;
    const Node* node;  // Null for a constant or a phi.
    bool isSubtracted;

    spv::Op opcode() const { return node != nullptr && node->op == Op::Value ? node->instruction->opcode : spv::OpNop; }
    Scalar operand(size_t index) const { return componentInput(*node, index, value - node->firstResult); }

    bool isProduct() const {
        const spv::Op op = opcode();
        return (op == spv::OpFMul || op == spv::OpVectorTimesScalar || op == spv::OpMatrixTimesScalar) &&
               node->operands.size() == 2;
    }
    bool isSquare() const { return isProduct() && operand(0) == operand(1); }
};

const Node* findDefinition(const Body& body, Scalar scalar) {
    const std::vector<Node>& nodes = body.blocks[body.scalars[scalar].block].nodes;
    const auto found = std::ranges::partition_point(
        nodes, [&](const Node& node) { return node.firstResult + node.resultCount <= scalar; });
    return found != nodes.end() && found->firstResult <= scalar ? &*found : nullptr;
}

// Looks through a negation, since some front ends write a - b as a + -b.
Term describeTerm(const Body& body, Scalar value, bool isSubtracted) {
    const Term term{value, findDefinition(body, value), isSubtracted};
    if (term.opcode() != spv::OpFNegate || term.node->operands.size() != 1) return term;
    return {term.operand(0), findDefinition(body, term.operand(0)), !isSubtracted};
}

// Whether the term may be a product that this shader computed and rounded. Constants, inputs, uniforms, texels and
// converted integers are not.
bool mayHoldProduct(const Body& body, const Term& term) {
    if (term.node == nullptr) return !body.scalars[term.value].isConstant;
    switch (term.node->op) {
        case Op::Input:
        case Op::BuiltIn:
        case Op::Image: return false;
        case Op::Load: return term.node->space != Space::Uniform && term.node->space != Space::Constant;
        default: return term.opcode() != spv::OpConvertSToF && term.opcode() != spv::OpConvertUToF;
    }
}

bool mayCancel(const Body& body, const Term& product, const Term& other) {
    if (product.isSubtracted != other.isSubtracted) return mayHoldProduct(body, other);
    // In a sum of two products the sign may lie in a factor.
    return other.isProduct() && !(product.isSquare() && other.isSquare());
}

}  // namespace

std::optional<Node> fuseSum(const Module& module, const Body& body, const Instruction& sum, Scalar left, Scalar right) {
    Term other = describeTerm(body, left, false);
    Term product = describeTerm(body, right, sum.opcode == spv::OpFSub);
    if (!product.isProduct()) std::swap(product, other);
    if (!product.isProduct() || mayCancel(body, product, other)) return std::nullopt;
    if (!mayContract(module, sum) || !mayContract(module, *product.node->instruction)) return std::nullopt;
    return Node{.op = Op::MultiplyAdd,
                .negatesProduct = product.isSubtracted,
                .negatesAddend = other.isSubtracted,
                .inputs = {product.operand(0), product.operand(1), other.value}};
}

}  // namespace ir
}  // namespace frisket
