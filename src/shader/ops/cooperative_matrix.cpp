// Loads, stores and products of cooperative matrices. All else treats a matrix as a vector of the invocation's share.
#include <bit>

#include "base/error.h"
#include "shader/lower/lowering.h"
#include "shader/matrix/product.h"
#include "shader/ops/operation.h"

namespace frisket {
namespace {

const ShaderType& checkedMatrix(const Module& module, const ShaderType& type) {
    if (!module.hasCooperativeMatrices)
        rejectShader("only a compute shader with the capability CooperativeMatrixKHR has cooperative matrices");
    if (type.kind != ShaderType::Kind::CooperativeMatrix)
        rejectShader(formatText("type %%%u is used as a cooperative matrix", type.id));
    const auto isSupported = [](uint32_t side) {
        return std::has_single_bit(side) && side >= matrix::kMinSide && side <= matrix::kMaxSide;
    };
    if (!isSupported(type.rows) || !isSupported(type.columns) || type.bits > 32) {
        rejectShader(formatText("a cooperative matrix of %u by %u components of %u bits is not supported", type.rows,
                                type.columns, type.bits));
    }
    return type;
}

// The stride follows the layout, and counts what the pointer points at.
ir::Node accessNode(ir::Lowering& lowering, const Instruction& instruction, ir::Op op, const ShaderType& type,
                    size_t layoutOperand) {
    ir::Builder& builder = lowering.builder();
    checkedMatrix(lowering.module(), type);
    const ir::Pointer pointer = lowering.pointerTo(instruction.operand(0), *type.element);
    const bool isReadOnly = pointer.space == ir::Space::Uniform || pointer.space == ir::Space::Constant;
    if (pointer.home != ir::Home::Memory || (op == ir::Op::StoreMatrix && isReadOnly))
        rejectShader("a cooperative matrix must lie in a storage buffer or in shared memory");
    const std::optional<uint64_t> layout = builder.known(lowering.scalarOperand(instruction, layoutOperand));
    if (layout != spv::CooperativeMatrixLayoutRowMajorKHR && layout != spv::CooperativeMatrixLayoutColumnMajorKHR)
        rejectShader("the layout of a cooperative matrix is neither row-major nor column-major");
    const ir::Scalar stride =
        builder.convert(lowering.scalarOperand(instruction, layoutOperand + 1), jit::kI32, /*isSigned=*/false);
    const ir::Scalar strideBytes =
        builder.compute(spv::OpIMul, stride, builder.integer(ir::naturalBytes(*pointer.pointee)));
    return {.op = op,
            .space = pointer.space,
            .isColumnMajor = layout == spv::CooperativeMatrixLayoutColumnMajorKHR,
            .isUnchanging = op == ir::Op::LoadMatrix && pointer.isUnchanging,
            .matrix = &type,
            .inputs = {pointer.base, pointer.totalOffset(builder), pointer.limit, strideBytes}};
}

bool lowerMatrixAccess(ir::Lowering& lowering, const Instruction& instruction) {
    if (instruction.opcode == spv::OpCooperativeMatrixLoadKHR) {
        ir::Node node = accessNode(lowering, instruction, ir::Op::LoadMatrix, *instruction.type, 1);
        lowering.define(instruction, lowering.builder().add(std::move(node), ir::scalarTypes(*instruction.type)));
        return true;
    }
    if (instruction.opcode != spv::OpCooperativeMatrixStoreKHR) return false;
    const ShaderType& type = *lowering.definition(instruction.operand(1)).type;
    ir::Node node = accessNode(lowering, instruction, ir::Op::StoreMatrix, type, 2);
    for (const ir::Scalar component : lowering.operand(instruction, 1)) node.inputs.push_back(component);
    lowering.builder().add(std::move(node));
    return true;
}

std::optional<ir::Traits> productTraits(const Instruction& instruction) {
    if (instruction.opcode != spv::OpCooperativeMatrixMulAddKHR) return std::nullopt;
    return ir::Traits{.uniformity = ir::Traits::Uniformity::None, .usesSubgroup = true};
}

// The instruction, not the type, says whether integers are signed.
matrix::Rows rowsOf(const Operation& op, size_t index, bool isSigned) {
    const ShaderType& type = checkedMatrix(op.emitter.module(), op.operandType(index));
    Components components = op.operand(index);
    for (jit::Value& component : components) {
        if (component.type().isInteger()) component = isSigned ? component.asSigned() : component.asUnsigned();
        component = jit::broadcast(component, op.emitter.lanes());
    }
    return matrix::regroup(components, type.columns);
}

bool emitProduct(const Operation& op) {
    if (op.instruction.opcode != spv::OpCooperativeMatrixMulAddKHR) return false;
    const uint32_t flags = op.hasWord(3) ? op.word(3) : 0;
    const matrix::Rows a = rowsOf(op, 0, flags & spv::CooperativeMatrixOperandsMatrixASignedComponentsKHRMask);
    const matrix::Rows b = rowsOf(op, 1, flags & spv::CooperativeMatrixOperandsMatrixBSignedComponentsKHRMask);
    const matrix::Rows c = rowsOf(op, 2, flags & spv::CooperativeMatrixOperandsMatrixCSignedComponentsKHRMask);
    if (a[0].lanes() != b.size() || a.size() != c.size() || b[0].lanes() != c[0].lanes())
        op.reject("the sizes of its matrices do not match");
    const bool hasFloats = a[0].type().isFloat() && b[0].type().isFloat() && c[0].type().isFloat();
    const bool hasBytes = a[0].bits() == 8 && b[0].bits() == 8 && c[0].type().isInteger() && c[0].bits() == 32;
    if (!hasFloats && !hasBytes) op.reject("only floats, and 8-bit integers with 32-bit sums, can be multiplied");

    const bool saturates = (flags & spv::CooperativeMatrixOperandsSaturatingAccumulationKHRMask) != 0;
    matrix::Rows sums = hasFloats ? matrix::multiplyAddFloats(a, b, c) : matrix::multiplyAddBytes(a, b, c, saturates);
    for (jit::Value& row : sums) row = jit::convert(row, op.resultElement());
    return op.define(matrix::regroup(sums, op.emitter.lanes()));
}

}  // namespace

const Family kCooperativeMatrixFamily{.lower = lowerMatrixAccess, .traits = productTraits, .emit = emitProduct};

}  // namespace frisket
