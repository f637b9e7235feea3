// What each operation of the IR means, said once, in LLVM's terms. Private to jit/.
//
// The optimising tier lowers a routine's instructions through this. The quick tier's snippets are made through it too,
// when the driver is built. That is why the two give the same bits.
#pragma once

#include <array>
#include <cstdint>

#include "jit/backend/module.h"
#include "jit/ir/op.h"

namespace frisket::jit {

using LlvmOperands = std::array<LLVMValueRef, 3>;  // null where absent

// For an operation that needs nothing of its routine: no constant, shuffle, variable, call or branch.
LLVMValueRef lowerOperation(const Module& module, const Form& form, const LlvmOperands& operands, uint64_t detail);

// The parts of that, each in a file of its own. They give null for an operation that is not theirs.
LLVMValueRef lowerMemoryAccess(const Module& module, const Form& form, const LlvmOperands& operands, uint64_t detail);
LLVMValueRef lowerToX86Instruction(const Module& module, const Form& form, const LlvmOperands& operands);
LLVMValueRef lowerToNeonInstruction(const Module& module, const Form& form, const LlvmOperands& operands);

// Applies an instruction that has one width to a vector of any length, `registerLanes` at a time. `lowerRegister` gets
// those lanes of the first two operands.
LLVMValueRef lowerByRegisters(const Module& module, const Form& form, const LlvmOperands& operands,
                              unsigned registerLanes,
                              FunctionRef<LLVMValueRef(LLVMValueRef, LLVMValueRef)> lowerRegister);

}  // namespace frisket::jit
