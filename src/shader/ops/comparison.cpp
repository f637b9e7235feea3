// Relational instructions. An unordered comparison is the negation of the opposite ordered one.
#include <cmath>

#include "shader/ops/operation.h"

namespace frisket {
namespace {

using namespace jit;

bool emitComparison(const Operation& op) {
    switch (op.instruction.opcode) {
        case spv::OpIEqual:
        case spv::OpFOrdEqual: return op.map([](Value a, Value b) { return a == b; });
        case spv::OpINotEqual:
        case spv::OpFUnordNotEqual: return op.map([](Value a, Value b) { return a != b; });

        case spv::OpULessThan: return op.map([](Value a, Value b) { return a.asUnsigned() < b; });
        case spv::OpULessThanEqual: return op.map([](Value a, Value b) { return a.asUnsigned() <= b; });
        case spv::OpUGreaterThan: return op.map([](Value a, Value b) { return a.asUnsigned() > b; });
        case spv::OpUGreaterThanEqual: return op.map([](Value a, Value b) { return a.asUnsigned() >= b; });
        case spv::OpSLessThan: return op.map([](Value a, Value b) { return a.asSigned() < b; });
        case spv::OpSLessThanEqual: return op.map([](Value a, Value b) { return a.asSigned() <= b; });
        case spv::OpSGreaterThan: return op.map([](Value a, Value b) { return a.asSigned() > b; });
        case spv::OpSGreaterThanEqual: return op.map([](Value a, Value b) { return a.asSigned() >= b; });

        case spv::OpFOrdNotEqual: return op.map([](Value a, Value b) { return (a < b) | (a > b); });
        case spv::OpFOrdLessThan: return op.map([](Value a, Value b) { return a < b; });
        case spv::OpFOrdLessThanEqual: return op.map([](Value a, Value b) { return a <= b; });
        case spv::OpFOrdGreaterThan: return op.map([](Value a, Value b) { return a > b; });
        case spv::OpFOrdGreaterThanEqual: return op.map([](Value a, Value b) { return a >= b; });
        case spv::OpFUnordEqual: return op.map([](Value a, Value b) { return !((a < b) | (a > b)); });
        case spv::OpFUnordLessThan: return op.map([](Value a, Value b) { return !(a >= b); });
        case spv::OpFUnordLessThanEqual: return op.map([](Value a, Value b) { return !(a > b); });
        case spv::OpFUnordGreaterThan: return op.map([](Value a, Value b) { return !(a <= b); });
        case spv::OpFUnordGreaterThanEqual: return op.map([](Value a, Value b) { return !(a < b); });

        case spv::OpIsNan: return op.map(&isNan);
        case spv::OpIsInf: return op.map([](Value a) { return abs(a) == INFINITY; });
        default: return false;
    }
}

}  // namespace

const Family kComparisonFamily{.emit = emitComparison};

}  // namespace frisket
