// OpReadClockKHR.
#include "base/clock.h"

#include "jit/builder/function.h"
#include "shader/ops/operation.h"

namespace frisket {
namespace {

const jit::HostFunction kReadClock("deviceTimeNs", &deviceTimeNs);

// The device's clock serves the scope of a subgroup too.
bool emitClock(const Operation& operation) {
    return operation.instruction.opcode == spv::OpReadClockKHR &&
           operation.define(regroupBits({jit::call(kReadClock, {})}, operation.resultElement()));
}

}  // namespace

const Family kClockFamily{.emit = emitClock};

}  // namespace frisket
