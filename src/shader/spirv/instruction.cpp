#include "shader/spirv/instruction.h"

#include "base/error.h"
#include "shader/spirv/grammar.h"

namespace frisket {

void rejectShader(const std::string& reason) { throw Error(VK_ERROR_UNKNOWN, "cannot compile shader: " + reason); }

uint32_t Instruction::operand(size_t index) const {
    if (index >= operands.size()) rejectShader(nameOf(opcode) + " has too few operands");
    return operands[index];
}

}  // namespace frisket
