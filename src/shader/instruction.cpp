#include "shader/instruction.h"

#include "base/error.h"
#include "shader/emitter.h"

namespace frisket {

void rejectShader(const std::string& reason) { throw Error(VK_ERROR_UNKNOWN, "cannot compile shader: " + reason); }

uint32_t Instruction::operand(size_t index) const {
    if (index >= operands.size()) rejectShader(formatText("an instruction with opcode %u is too short", opcode));
    return operands[index];
}

jit::Type componentType(const ShaderType& type, uint32_t lanes) {
    const ShaderType& scalar = type.scalar();
    const jit::Type integer = scalar.isSigned ? jit::kI32 : jit::kU32;
    switch (scalar.kind) {
        case ShaderType::Kind::Bool: return jit::kBool.withLanes(lanes);
        case ShaderType::Kind::Int: return integer.withBits(scalar.bits).withLanes(lanes);
        case ShaderType::Kind::Float: return jit::kF32.withBits(scalar.bits).withLanes(lanes);
        default: rejectShader(formatText("type %%%u is used as a number", type.id));
    }
}

}  // namespace frisket
