// The binary of a shader object, as vkGetShaderBinaryDataEXT gives it.
//
// It holds the shader's source and no machine code. Vulkan wants the same bytes for as long as the object lives, while
// a routine's code changes as it is optimised. The disk cache finds the code by that source, and the binary is good on
// any CPU.
#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "base/hash.h"
#include "shader/description/source.h"

namespace frisket {
class ShaderProgram;
}

namespace frisket::api {

// Stands for the format, and for the settings that decide whether a shader is valid.
Hash128 shaderBinaryUuid();

// `program` is the one that was made of the source.
std::vector<std::byte> makeShaderBinary(const ShaderSource& source, const ShaderProgram& program);

// A binary's source, in memory of its own.
class ParsedShaderBinary {
public:
    // Fails with VK_INCOMPATIBLE_SHADER_BINARY_EXT if the bytes are damaged, foreign or for another stage.
    ParsedShaderBinary(std::span<const std::byte> binary, VkShaderStageFlagBits stage);
    ParsedShaderBinary(const ParsedShaderBinary&) = delete;

    const ShaderSource& source() const { return source_; }

private:
    std::vector<uint32_t> spirv_;
    std::vector<char> entryPoint_;
    std::vector<VkSpecializationMapEntry> constantPlaces_;
    std::vector<uint64_t> constantValues_;
    VkSpecializationInfo specialization_{};
    ShaderSource source_;
};

}  // namespace frisket::api
