// The instructions that need no code in this driver.
#include "shader/lower/lowering.h"
#include "shader/ops/families.h"

namespace frisket {
namespace {

bool lowerHint(ir::Lowering& lowering, const Instruction& instruction) {
    switch (instruction.opcode) {
        // Fragments that overlap already run one after the other, each to its end.
        case spv::OpBeginInvocationInterlockEXT:
        case spv::OpEndInvocationInterlockEXT:
        // These two offer the optimiser facts, which it does not use.
        case spv::OpAssumeTrueKHR: return true;
        case spv::OpExpectKHR: lowering.define(instruction, lowering.operand(instruction, 0)); return true;
        default: return false;
    }
}

}  // namespace

const Family kHintFamily{.lower = lowerHint};

}  // namespace frisket
