// What creating a pipeline does with a shader of any stage, for the fuzzers that read shaders.
#pragma once

#include <memory>
#include <optional>

#include "shader/program/program.h"

namespace frisket {

// That of the module's first entry point, whose name `name` then holds. Throws an Error if the module is malformed.
std::optional<ShaderSource> sourceOfFirstEntryPoint(std::span<const uint32_t> spirv, std::string& name);

// With a layout and neighbours that suit the shader. Throws an Error if it is refused.
void generateRoutines(const std::shared_ptr<const ShaderProgram>& shader);

}  // namespace frisket
