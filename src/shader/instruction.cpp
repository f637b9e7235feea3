#include "shader/instruction.h"

#include "base/error.h"

namespace frisket {

void rejectShader(const std::string& reason) { throw Error(VK_ERROR_UNKNOWN, "cannot compile shader: " + reason); }

uint32_t Instruction::operand(size_t index) const {
    if (index >= operands.size()) rejectShader(formatText("an instruction with opcode %u is too short", opcode));
    return operands[index];
}

}  // namespace frisket
