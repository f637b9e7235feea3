// The instructions that choose between values: OpSelect, and the indexing of a vector at run time. All become Select
// nodes.
#include "base/error.h"
#include "shader/lower/lowering.h"
#include "shader/ops/families.h"

namespace frisket {
namespace {

void lowerSelect(ir::Lowering& lowering, const Instruction& instruction) {
    ir::Builder& builder = lowering.builder();
    const ir::Scalars condition = lowering.operand(instruction, 0);
    ir::Scalars result = lowering.operand(instruction, 1);
    const ir::Scalars otherwise = lowering.operand(instruction, 2);
    if (otherwise.size() != result.size() || (condition.size() != 1 && condition.size() != result.size())) {
        rejectShader(formatText("the operands of %%%u differ in size", instruction.result));
    }
    for (size_t i = 0; i < result.size(); ++i) {
        result[i] = builder.select(condition[i % condition.size()], result[i], otherwise[i]);
    }
    lowering.define(instruction, std::move(result));
}

// An index beyond the vector reads its first component.
void lowerDynamicExtract(ir::Lowering& lowering, const Instruction& instruction) {
    ir::Builder& builder = lowering.builder();
    const ir::Scalar index = builder.convert(lowering.scalarOperand(instruction, 1), jit::kI32);
    const ir::Scalars vector = lowering.operand(instruction, 0);
    if (vector.empty()) rejectShader(formatText("%%%u is taken from no vector", instruction.result));
    ir::Scalar result = vector[0];
    for (uint32_t i = 1; i < vector.size(); ++i) {
        result = builder.select(builder.compute(spv::OpIEqual, index, builder.integer(i)), vector[i], result);
    }
    lowering.define(instruction, {result});
}

void lowerDynamicInsert(ir::Lowering& lowering, const Instruction& instruction) {
    ir::Builder& builder = lowering.builder();
    const ir::Scalar index = builder.convert(lowering.scalarOperand(instruction, 2), jit::kI32);
    ir::Scalars vector = lowering.operand(instruction, 0);
    for (uint32_t i = 0; i < vector.size(); ++i) {
        const ir::Scalar isChosen = builder.compute(spv::OpIEqual, index, builder.integer(i));
        vector[i] = builder.select(isChosen, lowering.scalarOperand(instruction, 1), vector[i]);
    }
    lowering.define(instruction, std::move(vector));
}

bool lowerSelection(ir::Lowering& lowering, const Instruction& instruction) {
    switch (instruction.opcode) {
        case spv::OpSelect: lowerSelect(lowering, instruction); return true;
        case spv::OpVectorExtractDynamic: lowerDynamicExtract(lowering, instruction); return true;
        case spv::OpVectorInsertDynamic: lowerDynamicInsert(lowering, instruction); return true;
        default: return false;
    }
}

}  // namespace

const Family kSelectionFamily{.lower = lowerSelection};

}  // namespace frisket
