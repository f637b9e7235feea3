// The instruction of a Value node, as the family that emits it sees it.
#pragma once

#include <cstddef>

#include "base/function_ref.h"
#include "jit/builder/ops.h"
#include "shader/ops/emitter.h"
#include "shader/ops/families.h"

namespace frisket {

class Operation {
public:
    // `firstOperand` skips the words ahead of the real operands: a scope, or the set and number of OpExtInst.
    Operation(Emitter& emitter, const Instruction& instruction, size_t firstOperand = 0)
        : emitter(emitter), instruction(instruction), firstOperand_(firstOperand) {}

    Operation skipping(size_t words) const { return {emitter, instruction, firstOperand_ + words}; }

    bool hasWord(size_t index) const { return firstOperand_ + index < instruction.operands.size(); }
    uint32_t word(size_t index) const { return instruction.operand(firstOperand_ + index); }
    const ShaderType& operandType(size_t index) const { return emitter.typeOf(word(index)); }
    // These reject the shader unless the operand has at least one component, or exactly `count`.
    Components operand(size_t index) const;
    Components operand(size_t index, size_t count) const;
    jit::Value scalarOperand(size_t index) const { return operand(index, 1)[0]; }

    const ShaderType& resultType() const;
    jit::Type resultElement() const { return componentType(resultType()); }

    // a * b + c, fused if the shader allows it (ir/fusing.h).
    jit::Value multiplyAdd(jit::Value a, jit::Value b, jit::Value c) const;
    jit::Value dot(const Components& a, const Components& b) const;

    // Each of these defines the result. They return true, so that a family's `emit` can return what they return.
    bool define(Components components) const;
    bool defineEach(FunctionRef<jit::Value(size_t)> component) const;
    // Component by component, from the first one, two or three operands.
    bool map(FunctionRef<jit::Value(jit::Value)> function) const;
    bool map(FunctionRef<jit::Value(jit::Value, jit::Value)> function) const;
    bool map(FunctionRef<jit::Value(jit::Value, jit::Value, jit::Value)> function) const;
    // For a result that is a struct of two members, each shaped like the operands.
    struct Pair {
        jit::Value first;
        jit::Value second;
    };
    bool definePairs(FunctionRef<Pair(size_t)> component) const;

    [[noreturn]] void reject(const char* reason) const;

    Emitter& emitter;
    const Instruction& instruction;

private:
    size_t firstOperand_;
};

// The same bits as components of `element`, lowest bits in the first component.
Components regroupBits(const Components& components, jit::Type element);

}  // namespace frisket
