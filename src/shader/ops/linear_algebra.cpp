// Products of vectors and matrices, and the geometric and matrix functions of GLSL.std.450.
#include <spirv/unified1/GLSL.std.450.h>

#include "shader/ops/operation.h"

namespace frisket {
namespace {

using namespace jit;

struct Matrix {
    Components elements;  // Column by column.
    size_t rows;

    size_t columns() const { return elements.size() / rows; }
    Value at(size_t row, size_t column) const { return elements[column * rows + row]; }
    Components column(size_t index) const {
        return {elements.begin() + index * rows, elements.begin() + (index + 1) * rows};
    }

    Components row(size_t index) const {
        Components result;
        for (size_t i = 0; i < columns(); ++i) result.push_back(at(index, i));
        return result;
    }

    Matrix transposed() const {
        Matrix result{{}, columns()};
        for (size_t i = 0; i < elements.size(); ++i) result.elements.push_back(at(i / columns(), i % columns()));
        return result;
    }

    Matrix without(size_t row, size_t column) const {
        Matrix result{{}, rows - 1};
        for (size_t i = 0; i < elements.size(); ++i) {
            if (i % rows != row && i / rows != column) result.elements.push_back(elements[i]);
        }
        return result;
    }
};

// A vector is a matrix of one column.
Matrix matrixOperand(const Operation& op, size_t index) {
    const ShaderType& type = op.operandType(index);
    const size_t columns = type.kind == ShaderType::Kind::Matrix ? type.length : 1;
    const Components elements = op.operand(index);
    if (columns == 0 || elements.size() % columns != 0) op.reject("an operand is not a matrix");
    return {elements, elements.size() / columns};
}

Matrix squareOperand(const Operation& op) {
    Matrix matrix = matrixOperand(op, 0);
    if (matrix.rows != matrix.columns() || matrix.rows < 2 || matrix.rows > 4) op.reject("its matrix is not square");
    return matrix;
}

bool emitProduct(const Operation& op, const Matrix& left, const Matrix& right) {
    Components result;
    for (size_t column = 0; column < right.columns(); ++column) {
        for (size_t row = 0; row < left.rows; ++row) result.push_back(op.dot(left.row(row), right.column(column)));
    }
    return op.define(std::move(result));
}

bool emitScaled(const Operation& op, Value factor) {
    return op.map([&](Value a) { return a * factor; });
}

Value determinant(const Matrix& matrix);

Value cofactor(const Matrix& matrix, size_t row, size_t column) {
    const Value subdeterminant = determinant(matrix.without(row, column));
    return (row + column) % 2 ? -subdeterminant : subdeterminant;
}

// Expanded along the first column. Nothing is fused, so that equal products cancel and a singular matrix gives zero.
Value determinant(const Matrix& matrix) {
    if (matrix.rows == 1) return matrix.elements[0];
    Value sum = matrix.at(0, 0) * cofactor(matrix, 0, 0);
    for (size_t row = 1; row < matrix.rows; ++row) sum += matrix.at(row, 0) * cofactor(matrix, row, 0);
    return sum;
}

bool emitInverse(const Operation& op) {
    const Matrix matrix = squareOperand(op);
    const Value divisor = determinant(matrix);
    // Halves are divided: the reciprocal of a small determinant would overflow 16 bits.
    const Value reciprocal = divisor.bits() > 16 ? 1 / divisor : Value();
    Components result;
    for (size_t i = 0; i < matrix.elements.size(); ++i) {
        const Value adjugate = cofactor(matrix, i / matrix.rows, i % matrix.rows);
        result.push_back(reciprocal.isValid() ? adjugate * reciprocal : adjugate / divisor);
    }
    return op.define(std::move(result));
}

// A packed operand is a 32-bit word of four bytes.
Components integerVector(const Operation& op, size_t index, Kind kind) {
    Components components = op.operand(index);
    if (components.size() == 1) components = regroupBits(components, kU8);
    for (Value& component : components)
        component = convert(component.as(component.type().withKind(kind)), op.resultElement());
    return components;
}

enum class Accumulator { None, Saturating };

bool emitIntegerDot(const Operation& op, Kind left, Kind right, Accumulator accumulator) {
    const Components a = integerVector(op, 0, left);
    const Value sum = op.dot(a, integerVector(op, 1, right));
    if (accumulator == Accumulator::None) return op.define({sum});
    return op.define({addSaturated(sum.as(sum.type().withKind(left)), op.scalarOperand(2))});
}

Value length(const Operation& op, const Components& vector) {
    return vector.size() == 1 ? abs(vector[0]) : sqrt(op.dot(vector, vector));
}

bool emitDistance(const Operation& op) {
    Components difference = op.operand(0);
    const Components other = op.operand(1, difference.size());
    for (size_t i = 0; i < difference.size(); ++i) difference[i] -= other[i];
    return op.define({length(op, difference)});
}

bool emitNormalize(const Operation& op) {
    const Components vector = op.operand(0);
    const Value divisor = length(op, vector);
    if (vector.size() == 1 || divisor.bits() == 16) return op.map([&](Value a) { return a / divisor; });
    return emitScaled(op, 1 / divisor);
}

// Unfused, like the determinant: parallel vectors give zero.
bool emitCross(const Operation& op) {
    const Components a = op.operand(0, 3), b = op.operand(1, 3);
    return op.defineEach([&](size_t i) {
        const size_t next = (i + 1) % 3, last = (i + 2) % 3;
        const Value forward = a[next] * b[last];
        return forward - b[next] * a[last];
    });
}

bool emitFaceForward(const Operation& op) {
    const Mask facesViewer = op.dot(op.operand(2), op.operand(1)) < 0;
    return op.map([&](Value normal) { return select(facesViewer, normal, -normal); });
}

bool emitReflect(const Operation& op) {
    const Value scale = op.dot(op.operand(1), op.operand(0)) * 2;
    return op.map([&](Value incident, Value normal) { return op.multiplyAdd(-scale, normal, incident); });
}

bool emitRefract(const Operation& op) {
    const Value cosine = op.dot(op.operand(1), op.operand(0));
    const Value eta = convert(op.scalarOperand(2), cosine.type());
    const Value sineSquared = 1 - cosine * cosine;
    const Value k = 1 - eta * eta * sineSquared;
    const Value scale = op.multiplyAdd(eta, cosine, sqrt(k));
    return op.map([&](Value incident, Value normal) {
        const Value bent = eta * incident;
        return select(k < 0, 0, op.multiplyAdd(-scale, normal, bent));
    });
}

bool emitLinearAlgebra(const Operation& op) {
    switch (op.instruction.opcode) {
        case spv::OpVectorTimesScalar:
        case spv::OpMatrixTimesScalar: return emitScaled(op, op.scalarOperand(1));
        case spv::OpMatrixTimesVector:
        case spv::OpMatrixTimesMatrix: return emitProduct(op, matrixOperand(op, 0), matrixOperand(op, 1));
        case spv::OpDot:
        case spv::OpVectorTimesMatrix: return emitProduct(op, matrixOperand(op, 0).transposed(), matrixOperand(op, 1));
        case spv::OpOuterProduct: return emitProduct(op, matrixOperand(op, 0), matrixOperand(op, 1).transposed());
        case spv::OpTranspose: return op.define(matrixOperand(op, 0).transposed().elements);
        case spv::OpSDot: return emitIntegerDot(op, Kind::Int, Kind::Int, Accumulator::None);
        case spv::OpUDot: return emitIntegerDot(op, Kind::Uint, Kind::Uint, Accumulator::None);
        case spv::OpSUDot: return emitIntegerDot(op, Kind::Int, Kind::Uint, Accumulator::None);
        case spv::OpSDotAccSat: return emitIntegerDot(op, Kind::Int, Kind::Int, Accumulator::Saturating);
        case spv::OpUDotAccSat: return emitIntegerDot(op, Kind::Uint, Kind::Uint, Accumulator::Saturating);
        case spv::OpSUDotAccSat: return emitIntegerDot(op, Kind::Int, Kind::Uint, Accumulator::Saturating);
        default: return false;
    }
}

bool emitGlslGeometry(const Operation& op, uint32_t number) {
    switch (number) {
        case GLSLstd450Determinant: return op.define({determinant(squareOperand(op))});
        case GLSLstd450MatrixInverse: return emitInverse(op);
        case GLSLstd450Length: return op.define({length(op, op.operand(0))});
        case GLSLstd450Distance: return emitDistance(op);
        case GLSLstd450Cross: return emitCross(op);
        case GLSLstd450Normalize: return emitNormalize(op);
        case GLSLstd450FaceForward: return emitFaceForward(op);
        case GLSLstd450Reflect: return emitReflect(op);
        case GLSLstd450Refract: return emitRefract(op);
        default: return false;
    }
}

}  // namespace

const Family kLinearAlgebraFamily{.emit = emitLinearAlgebra, .emitGlsl = emitGlslGeometry};

}  // namespace frisket
