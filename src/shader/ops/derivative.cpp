// Derivatives: differences between the lanes of a 2x2 quad, where lane = quad * 4 + y * 2 + x.
#include "shader/ops/operation.h"

namespace frisket {
namespace {

using namespace jit;

// The bit of the lane's number that steps along the axis.
enum Axis : unsigned { kAlongX = 1, kAlongY = 2 };
// A coarse derivative is that of the quad's first row or column, for all four lanes.
enum class Detail { Fine, Coarse };

Value difference(Value a, Axis axis, Detail detail) {
    if (a.isScalar()) return zero(a.type());
    const unsigned cleared = detail == Detail::Fine ? unsigned{axis} : kAlongX | kAlongY;
    const Value before = shuffle(a, a.lanes(), [&](unsigned lane) { return lane & ~cleared; });
    return shuffle(a, a.lanes(), [&](unsigned lane) { return (lane & ~cleared) | axis; }) - before;
}

bool emitDifference(const Operation& op, Axis axis, Detail detail) {
    return op.map([&](Value a) { return difference(a, axis, detail); });
}

bool emitWidth(const Operation& op, Detail detail) {
    return op.map([&](Value a) {
        const Value alongX = abs(difference(a, kAlongX, detail));
        return alongX + abs(difference(a, kAlongY, detail));
    });
}

bool emitDerivative(const Operation& op) {
    switch (op.instruction.opcode) {
        case spv::OpDPdx:
        case spv::OpDPdxFine: return emitDifference(op, kAlongX, Detail::Fine);
        case spv::OpDPdy:
        case spv::OpDPdyFine: return emitDifference(op, kAlongY, Detail::Fine);
        case spv::OpFwidth:
        case spv::OpFwidthFine: return emitWidth(op, Detail::Fine);
        case spv::OpDPdxCoarse: return emitDifference(op, kAlongX, Detail::Coarse);
        case spv::OpDPdyCoarse: return emitDifference(op, kAlongY, Detail::Coarse);
        case spv::OpFwidthCoarse: return emitWidth(op, Detail::Coarse);
        default: return false;
    }
}

}  // namespace

const Family kDerivativeFamily{.emit = emitDerivative};

}  // namespace frisket
