// A family of SPIR-V instructions, such as the comparisons or the subgroup operations.
//
// Each is one file in ops/, which defines a Family, and one line in ops/families.inc. The compiler asks every family in
// turn about an instruction, so each function must decline the instructions of the others. A family leaves out the
// functions that it has no use for: most have only `emit`.
#pragma once

#include <optional>
#include <span>

#include "shader/ir/ir.h"

namespace frisket {

class Operation;
namespace ir {
class Lowering;
}

struct Family {
    // Turns the instruction into IR, or returns false. If no family does, the instruction becomes one Value node, with
    // the components of its operands as inputs. That cannot serve one that follows a pointer or has no result.
    bool (*lower)(ir::Lowering& lowering, const Instruction& instruction) = nullptr;
    // The pointer through which the instruction may write a private variable or an output, or 0.
    Id (*writtenPointer)(const Instruction& instruction) = nullptr;
    // For the Value node of an instruction that is no pure function of its operands. Nothing for any other.
    std::optional<ir::Traits> (*traits)(const Instruction& instruction) = nullptr;
    // Writes the code of a Value node, or returns false having written none.
    bool (*emit)(const Operation& operation) = nullptr;
    // Likewise for an OpExtInst, which is instruction `number` of GLSL.std.450.
    bool (*emitGlsl)(const Operation& operation, uint32_t number) = nullptr;
};

using Families = std::span<const Family* const>;

}  // namespace frisket
