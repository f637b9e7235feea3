// The way into code generation, for a routine that has a shader as one of its steps.
#pragma once

#include "shader/program/shader_io.h"

namespace frisket {

// Emits the shader inline, at the current position of the current function. Throws an Error for what it cannot compile.
ShaderOutputs emitShader(const ShaderInvocation& invocation);

}  // namespace frisket
