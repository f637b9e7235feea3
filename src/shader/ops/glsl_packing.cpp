// The Pack and Unpack functions of GLSL.std.450.
#include <spirv/unified1/GLSL.std.450.h>

#include "shader/ops/operation.h"

namespace frisket {
namespace {

using namespace jit;

// The integer that stands for 1.0.
float scaleOf(Type field) { return static_cast<float>((1 << (field.bits - (field.kind == Kind::Int))) - 1); }

bool emitPack(const Operation& op, Type field) {
    Components fields = op.operand(0, 32 / field.bits);
    for (Value& a : fields) {
        const int lowest = field.kind == Kind::Int ? -1 : 0;
        a = convert(field.isFloat() ? a : roundToInt(clamp(a, lowest, 1) * scaleOf(field)), field);
    }
    return op.define(regroupBits(fields, kU32));
}

bool emitUnpack(const Operation& op, Type field) {
    Components fields = regroupBits(op.operand(0, 1), field);
    for (Value& a : fields) {
        a = toFloat(a);
        if (field.isInteger()) a = a / scaleOf(field);
        if (field.kind == Kind::Int) a = max(a, -1);
    }
    return op.define(std::move(fields));
}

bool emitGlslPacking(const Operation& op, uint32_t number) {
    switch (number) {
        case GLSLstd450PackSnorm4x8: return emitPack(op, kI8);
        case GLSLstd450PackUnorm4x8: return emitPack(op, kU8);
        case GLSLstd450PackSnorm2x16: return emitPack(op, kI16);
        case GLSLstd450PackUnorm2x16: return emitPack(op, kU16);
        case GLSLstd450PackHalf2x16: return emitPack(op, kF16);
        case GLSLstd450UnpackSnorm4x8: return emitUnpack(op, kI8);
        case GLSLstd450UnpackUnorm4x8: return emitUnpack(op, kU8);
        case GLSLstd450UnpackSnorm2x16: return emitUnpack(op, kI16);
        case GLSLstd450UnpackUnorm2x16: return emitUnpack(op, kU16);
        case GLSLstd450UnpackHalf2x16: return emitUnpack(op, kF16);
        case GLSLstd450PackDouble2x32:
        case GLSLstd450UnpackDouble2x32: return op.define(regroupBits(op.operand(0), op.resultElement()));
        default: return false;
    }
}

}  // namespace

const Family kGlslPackingFamily{.emitGlsl = emitGlslPacking};

}  // namespace frisket
