#include "support/shaders.h"

#include <glslang/Public/ResourceLimits.h>
#include <glslang/Public/ShaderLang.h>
#include <glslang/SPIRV/GlslangToSpv.h>

#include <cstdlib>
#include <fstream>
#include <spirv-tools/libspirv.hpp>
#include <stdexcept>

namespace frisket::test {
namespace {

EShLanguage languageOf(VkShaderStageFlagBits stage) {
    switch (stage) {
        case VK_SHADER_STAGE_VERTEX_BIT: return EShLangVertex;
        case VK_SHADER_STAGE_TESSELLATION_CONTROL_BIT: return EShLangTessControl;
        case VK_SHADER_STAGE_TESSELLATION_EVALUATION_BIT: return EShLangTessEvaluation;
        case VK_SHADER_STAGE_GEOMETRY_BIT: return EShLangGeometry;
        case VK_SHADER_STAGE_RAYGEN_BIT_KHR: return EShLangRayGen;
        case VK_SHADER_STAGE_ANY_HIT_BIT_KHR: return EShLangAnyHit;
        case VK_SHADER_STAGE_CLOSEST_HIT_BIT_KHR: return EShLangClosestHit;
        case VK_SHADER_STAGE_MISS_BIT_KHR: return EShLangMiss;
        case VK_SHADER_STAGE_INTERSECTION_BIT_KHR: return EShLangIntersect;
        case VK_SHADER_STAGE_CALLABLE_BIT_KHR: return EShLangCallable;
        case VK_SHADER_STAGE_FRAGMENT_BIT: return EShLangFragment;
        case VK_SHADER_STAGE_TASK_BIT_EXT: return EShLangTask;
        case VK_SHADER_STAGE_MESH_BIT_EXT: return EShLangMesh;
        default: return EShLangCompute;
    }
}

std::vector<uint32_t> compileGlsl(EShLanguage language, const std::string& source) {
    static const bool initialized = glslang::InitializeProcess();
    if (!initialized) throw std::runtime_error("glslang did not start");
    const std::string text = source.find("#version") == std::string::npos ? "#version 460\n" + source : source;
    const char* characters = text.c_str();
    glslang::TShader shader(language);
    shader.setStrings(&characters, 1);
    shader.setEnvInput(glslang::EShSourceGlsl, language, glslang::EShClientVulkan, 100);
    shader.setEnvClient(glslang::EShClientVulkan, glslang::EShTargetVulkan_1_3);
    // Version 1.5, so that `discard` is OpKill, as in most programs.
    shader.setEnvTarget(glslang::EShTargetSpv, glslang::EShTargetSpv_1_5);
    const auto messages = EShMessages(EShMsgSpvRules | EShMsgVulkanRules);
    if (!shader.parse(GetDefaultResources(), 460, false, messages)) {
        throw std::runtime_error(shader.getInfoLog() + text);
    }
    glslang::TProgram program;
    program.addShader(&shader);
    if (!program.link(messages)) throw std::runtime_error(program.getInfoLog() + text);
    std::vector<uint32_t> words;
    glslang::GlslangToSpv(*program.getIntermediate(language), words);
    return words;
}

std::vector<uint32_t> assemble(const std::string& source) {
    spvtools::SpirvTools tools(SPV_ENV_VULKAN_1_3);
    std::string errors;
    tools.SetMessageConsumer([&](spv_message_level_t, const char*, const spv_position_t& where, const char* message) {
        errors += "line " + std::to_string(where.line + 1) + ": " + message + "\n";
    });
    std::vector<uint32_t> words;
    if (!tools.Assemble(source, &words)) throw std::runtime_error(errors + source);
    return words;
}

// tools/fuzz starts from the shaders of the tests.
void keepAsSeed(const std::string& source, const std::vector<uint32_t>& words) {
    const char* folder = std::getenv("SPIRV_SEED_DIR");
    if (!folder) return;
    std::ofstream(folder + ("/test-" + std::to_string(std::hash<std::string>()(source))), std::ios::binary)
        .write(reinterpret_cast<const char*>(words.data()), std::streamsize(words.size() * sizeof(uint32_t)));
}

}  // namespace

std::vector<uint32_t> compileToSpirv(VkShaderStageFlagBits stage, const std::string& source) {
    const bool isAssembly = source.find("OpCapability") != std::string::npos;
    std::vector<uint32_t> words = isAssembly ? assemble(source) : compileGlsl(languageOf(stage), source);
    keepAsSeed(source, words);
    return words;
}

VkPipelineShaderStageCreateInfo shaderStage(VkShaderStageFlagBits stage, const std::string& source) {
    const VkShaderModule module = gpu().cached("module " + std::to_string(stage) + source, [&] {
        const std::vector<uint32_t> words = compileToSpirv(stage, source);
        return create(vkCreateShaderModule, vkDestroyShaderModule,
                      {.sType = VK_STRUCTURE_TYPE_SHADER_MODULE_CREATE_INFO,
                       .codeSize = words.size() * sizeof(uint32_t),
                       .pCode = words.data()});
    });
    return {.sType = VK_STRUCTURE_TYPE_PIPELINE_SHADER_STAGE_CREATE_INFO,
            .stage = stage,
            .module = module,
            .pName = "main"};
}

}  // namespace frisket::test
