// The atomic instructions. Each becomes an Atomic node, whose code codegen/atomics.cpp writes.
#include "shader/lower/lowering.h"
#include "shader/ops/families.h"

namespace frisket {
namespace {

bool isAtomicOpcode(spv::Op op) {
    return (op >= spv::OpAtomicLoad && op <= spv::OpAtomicXor) || op == spv::OpAtomicFAddEXT ||
           op == spv::OpAtomicFMinEXT || op == spv::OpAtomicFMaxEXT;
}

bool isRelaxed(std::optional<uint64_t> semantics) {
    constexpr uint32_t kOrdering = uint32_t{spv::MemorySemanticsAcquireMask} | spv::MemorySemanticsReleaseMask |
                                   spv::MemorySemanticsAcquireReleaseMask |
                                   spv::MemorySemanticsSequentiallyConsistentMask | spv::MemorySemanticsVolatileMask;
    return semantics && (*semantics & kOrdering) == 0;
}

bool lowerAtomic(ir::Lowering& lowering, const Instruction& instruction) {
    if (!isAtomicOpcode(instruction.opcode)) return false;
    const ShaderType& type = instruction.type ? *instruction.type : *lowering.definition(instruction.operand(3)).type;
    const ir::Pointer target = lowering.pointerTo(instruction.operand(0), type);
    const bool isWideEnough = target.pointee->kind == ShaderType::Kind::Float || target.pointee->bits >= 32;
    if (target.home != ir::Home::Memory || !target.pointee->isScalar() || !isWideEnough) {
        rejectShader("an atomic needs a float, or an integer of 32 or 64 bits, in a buffer, an image or shared memory");
    }
    ir::Node node = lowering.memoryNode(ir::Op::Atomic, target);
    node.instruction = &instruction;
    const std::vector<jit::Type> types = ir::scalarTypes(*target.pointee);
    node.isRelaxed = isRelaxed(lowering.builder().known(lowering.scalarOperand(instruction, 2)));
    // The values follow the scope and the semantics.
    const size_t firstValue = instruction.opcode == spv::OpAtomicCompareExchange ? 4 : 3;
    for (size_t i = firstValue; i < instruction.operands.size(); ++i) {
        node.inputs.push_back(lowering.builder().reinterpret({lowering.scalarOperand(instruction, i)}, types[0]));
    }
    ir::Scalars old = lowering.addWrite(std::move(node), target, types);
    if (instruction.type != nullptr) lowering.define(instruction, std::move(old));
    return true;
}

}  // namespace

const Family kAtomicFamily{.lower = lowerAtomic};

}  // namespace frisket
