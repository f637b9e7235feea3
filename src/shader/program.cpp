#include "shader/program.h"

#include "jit/routine.h"
#include "shader/lowering.h"
#include "shader/reflection.h"
#include "shader/reflection_bytes.h"

namespace frisket {
namespace {

Hash128 hashSource(const ShaderSource& source) {
    Hasher hasher;
    hasher.add(source.stage).add(hashBytes(source.spirv.data(), source.spirv.size_bytes())).add(source.entryPoint);
    if (const VkSpecializationInfo* specialization = source.specialization) {
        for (const VkSpecializationMapEntry& entry :
             std::span(specialization->pMapEntries, specialization->mapEntryCount)) {
            hasher.add(entry.constantID).add(entry.offset).add(entry.size);
        }
        if (specialization->dataSize != 0) hasher.add(hashBytes(specialization->pData, specialization->dataSize));
    }
    return hasher.finish();
}

// A smaller shader is parsed in about the time that reading a file takes.
constexpr size_t kMinCachedWords = 512;

}  // namespace

struct ShaderProgram::Parsed {
    explicit Parsed(const ShaderSource& source) {
        parseModule(source, module);
        ir::Lowering(module, body).run();
        ir::simplify(body);
    }

    Module module;
    ir::Body body;  // Points into the module.
};

struct ShaderProgram::SourceCopy {
    explicit SourceCopy(const ShaderSource& source)
        : spirv(source.spirv.begin(), source.spirv.end()), entryPoint(source.entryPoint) {
        const VkSpecializationInfo given = source.specialization ? *source.specialization : VkSpecializationInfo{};
        entries.assign(given.pMapEntries, given.pMapEntries + given.mapEntryCount);
        data.assign(static_cast<const std::byte*>(given.pData),
                    static_cast<const std::byte*>(given.pData) + given.dataSize);
        specialization = {given.mapEntryCount, entries.data(), data.size(), data.data()};
    }

    std::vector<uint32_t> spirv;
    std::string entryPoint;
    std::vector<VkSpecializationMapEntry> entries;
    std::vector<std::byte> data;
    VkSpecializationInfo specialization;
};

ShaderProgram::ShaderProgram(const ShaderSource& source) : stage_(source.stage), hash_(hashSource(source)) {
    const bool isLarge = source.spirv.size() >= kMinCachedWords;
    const Hash128 key = Hasher().add("reflection").add(hash_).finish();
    if (const auto bytes = isLarge ? jit::findOnDisk(key) : std::nullopt; bytes && deserialize(*bytes, reflection_)) {
        source_ = std::make_unique<SourceCopy>(source);
        return;
    }
    parsed_ = std::make_unique<Parsed>(source);
    reflection_ = reflect(parsed_->module, parsed_->body);
    if (isLarge) jit::keepOnDisk(key, "reflection", serialize(reflection_));
}

ShaderProgram::~ShaderProgram() = default;

const ShaderProgram::Parsed& ShaderProgram::parsed() const {
    const std::scoped_lock lock(mutex_);
    if (!parsed_) {
        parsed_ = std::make_unique<Parsed>(
            ShaderSource{stage_, source_->spirv, source_->entryPoint, &source_->specialization});
        source_.reset();
    }
    return *parsed_;
}

const Module& ShaderProgram::module() const { return parsed().module; }

const ir::Body& ShaderProgram::body() const { return parsed().body; }

}  // namespace frisket
