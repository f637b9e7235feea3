// What the inspector notes while a program makes its objects: the code of its shaders, and the names that it gives.
#pragma once

#include <map>
#include <memory>
#include <mutex>
#include <span>
#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

#include "base/hash.h"
#include "shader/spirv/specialization.h"

namespace frisket {
class ShaderProgram;
struct PassDescription;
struct ShaderSource;
}  // namespace frisket

namespace frisket::inspect {

// One stage of a draw.
struct ShaderRecord {
    VkShaderStageFlagBits stage = VK_SHADER_STAGE_VERTEX_BIT;
    std::string name;  // of its module or shader object
    std::string entryPoint;
    Specialization constants;
    Hash128 codeHash;
    std::shared_ptr<const std::vector<uint32_t>> code;  // null if the catalog was full
};

// Cuts a label or a name that is too long for a report.
std::string shortened(std::string_view text);

// Safe to use from several threads. Use it only while the inspector is on.
class Catalog {
public:
    static Catalog& ofProcess();

    void addShader(const ShaderProgram& program, const ShaderSource& source);
    ShaderRecord describe(const ShaderProgram& program) const;
    // A pipeline outlives its modules, so their names go with their code.
    void nameCode(std::span<const uint32_t> spirv, std::string_view name);
    void nameCode(const ShaderProgram& program, std::string_view name);

    // Objects are known by their addresses. An empty name forgets the one before.
    void name(const void* object, std::string_view name);
    std::string nameOf(const void* object) const;

    // When the pass is recorded, which is the last time that its image views are known.
    void nameAttachments(const PassDescription& pass, std::vector<std::string> names);
    std::string nameOfAttachment(const PassDescription& pass, uint32_t attachment) const;

private:
    mutable std::mutex mutex_;
    std::unordered_map<Hash128, ShaderRecord> shaders_;  // by the hash of the ShaderProgram
    std::unordered_map<Hash128, std::shared_ptr<const std::vector<uint32_t>>> codes_;
    std::unordered_map<Hash128, std::string> codeNames_;
    size_t codeBytes_ = 0;
    std::map<const void*, std::string> names_;
    std::map<const PassDescription*, std::vector<std::string>> attachmentNames_;
};

}  // namespace frisket::inspect
