#include "shader/program.h"

#include "shader/lowering.h"
#include "shader/reflection.h"

namespace frisket {
namespace {

Hash128 hashSource(const ShaderSource& source) {
    Hasher hasher;
    hasher.add(source.stage).add(hashBytes(source.spirv.data(), source.spirv.size_bytes())).add(source.entryPoint);
    if (const VkSpecializationInfo* specialization = source.specialization) {
        for (const VkSpecializationMapEntry& entry : std::span(specialization->pMapEntries, specialization->mapEntryCount)) {
            hasher.add(entry.constantID).add(entry.offset).add(entry.size);
        }
        if (specialization->dataSize != 0) hasher.add(hashBytes(specialization->pData, specialization->dataSize));
    }
    return hasher.finish();
}

}  // namespace

ShaderProgram::ShaderProgram(const ShaderSource& source) : stage_(source.stage), hash_(hashSource(source)) {
    auto module = std::make_unique<Module>();
    parseModule(source, *module);
    auto body = std::make_unique<ir::Body>();
    ir::Lowering(*module, *body).run();
    ir::simplify(*body);
    reflection_ = reflect(*module, *body);
    module_ = std::move(module);
    body_ = std::move(body);
}

ShaderProgram::~ShaderProgram() = default;

}  // namespace frisket
