// A stage's input and output variables as words with locations, and as built-ins.
#pragma once

#include <vector>

#include "base/function_ref.h"
#include "shader/ir/ir_builder.h"
#include "shader/spirv/module.h"

namespace frisket::ir {

// One component of an interface variable. A 64-bit one also takes the word after `word`.
struct InterfaceComponent {
    InterfaceWord word;
    jit::Type type;
    bool isSigned = false;
};

// `type` is the variable's, or that of one vertex's element of it.
std::vector<InterfaceComponent> describeInterface(const Module& module, Id variable, const ShaderType& type);

// Whether an input of a fragment shader is PerVertexKHR: not interpolated, but an array of the vertices' values.
bool isFragmentInputPerVertex(const Module& module, const Instruction& variable);

// Stages deal in 32-bit words. These put a component together from its words, and take one apart.
Scalar readComponent(Builder& builder, const InterfaceComponent& component,
                     FunctionRef<Scalar(const InterfaceWord&, jit::Type)> readWord);
Scalars componentWords(Builder& builder, const InterfaceComponent& component, Scalar value);
std::vector<InterfaceWord> wordsOf(const InterfaceComponent& component);

}  // namespace frisket::ir
