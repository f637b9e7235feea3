// Reads the residency code that a sparse image instruction gives (image_instructions.cpp).
#include "shader/ops/operation.h"

namespace frisket {
namespace {

jit::Value areTexelsResident(jit::Value code) { return code == 0; }

bool emitResidencyCode(const Operation& op) {
    return op.instruction.opcode == spv::OpImageSparseTexelsResident && op.map(&areTexelsResident);
}

}  // namespace

const Family kResidencyCodeFamily{.emit = emitResidencyCode};

}  // namespace frisket
