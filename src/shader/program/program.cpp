#include "shader/program/program.h"

#include <bit>

#include "base/dump.h"
#include "base/error.h"
#include "base/settings.h"
#include "jit/routine.h"
#include "shader/ir/print.h"
#include "shader/ir/verify.h"
#include "shader/lower/lowering.h"
#include "shader/lower/reflect.h"
#include "shader/ops/families.h"
#include "shader/program/reflection_bytes.h"
#include "shader/spirv/offered.h"

namespace frisket {
namespace {

Hash128 hashSource(const ShaderSource& source, const Specialization& specialization) {
    const Hash128 words = hashBytes(source.spirv.data(), source.spirv.size_bytes());
    Hasher hasher;
    hasher.add(source.stage).add(words).add(source.entryPoint).add(hashOf(specialization));
    return hasher.add(source.mappings).finish();
}

uint32_t subgroupSizeOf(const ShaderSource& source) {
    const uint32_t required = source.requiredSubgroupSize;
    if (required == 0) return settings().subgroupSize;
    if (!std::has_single_bit(required) || required < settings().subgroupSize || required > settings().maxSubgroupSize) {
        rejectShader(formatText("it requires subgroups of %u, but the device has powers of two from %u to %u", required,
                                settings().subgroupSize, settings().maxSubgroupSize));
    }
    return required;
}

ShaderProgram::BodyObserver bodyObserver = nullptr;

// A fault does not stop the compile: dumping must not change what a program does.
void dump(const ir::Body& body, Hash128 sourceHash) {
    const std::string fileName = "shader-" + sourceHash.hex().substr(0, 8) + ".ir";
    const std::string fault = ir::findFault(body);
    if (!fault.empty())
        logMessage(LogLevel::Warning, "%s breaks a rule of the IR: %s", fileName.c_str(), fault.c_str());
    writeDumpFile(fileName, (fault.empty() ? "" : "FAULT " + fault + "\n") + ir::print(body));
}

// A smaller shader is parsed in about the time that reading a file takes.
constexpr size_t kMinCachedWords = 512;

}  // namespace

struct ShaderProgram::Parsed {
    Parsed(const ShaderSource& source, const Specialization& specialization) {
        try {
            parseModule(source, specialization, module);
            ir::Lowering(module, kFamilies, body).run();
        } catch (const Error& error) {
            const std::string notOffered = describeWhatIsNotOffered(source.spirv);
            if (notOffered.empty()) throw;
            throw Error(error.result(), formatText("%s; %s", error.what(), notOffered.c_str()));
        }
        ir::simplify(body);
        if (bodyObserver != nullptr) bodyObserver(body);
        if (isDumping()) dump(body, hashSource(source, specialization));
    }

    Module module;
    ir::Body body;  // Points into the module.
};

struct ShaderProgram::SourceCopy {
    std::vector<uint32_t> spirv;
    std::string entryPoint;
    Specialization specialization;
    std::vector<BindingMapping> mappings;
};

ShaderProgram::ShaderProgram(const ShaderSource& source) : stage_(source.stage), subgroupSize_(subgroupSizeOf(source)) {
    const Specialization specialization = specializationOf(source.spirv, source.specialization);
    const Hash128 sourceHash = hashSource(source, specialization);
    const bool isLarge = source.spirv.size() >= kMinCachedWords;
    const Hash128 key = Hasher().add("reflection").add(sourceHash).add(subgroupSize_).finish();
    if (const auto bytes = isLarge ? jit::findOnDisk(key) : std::nullopt; bytes && deserialize(*bytes, reflection_)) {
        source_ = std::make_unique<SourceCopy>(SourceCopy{{source.spirv.begin(), source.spirv.end()},
                                                          std::string(source.entryPoint),
                                                          specialization,
                                                          source.mappings});
    } else {
        parsed_ = std::make_unique<Parsed>(source, specialization);
        reflection_ = reflect(parsed_->module, parsed_->body);
        if (isLarge) jit::keepOnDisk(key, "reflection", serialize(reflection_));
    }
    hash_ = reflection_.seesSubgroupSize ? Hasher().add(sourceHash).add(subgroupSize_).finish() : sourceHash;
}

ShaderProgram::~ShaderProgram() = default;

void ShaderProgram::observeBodies(BodyObserver observer) { bodyObserver = observer; }

const ShaderProgram::Parsed& ShaderProgram::parsed() const {
    const std::scoped_lock lock(mutex_);
    if (!parsed_) {
        parsed_ = std::make_unique<Parsed>(
            ShaderSource{stage_, source_->spirv, source_->entryPoint, nullptr, subgroupSize_, source_->mappings},
            source_->specialization);
        source_.reset();
    }
    return *parsed_;
}

uint32_t ShaderProgram::lanes() const {
    return reflection_.seesSubgroupSize ? std::max(settings().lanes, subgroupSize_) : settings().lanes;
}

const Module& ShaderProgram::module() const { return parsed().module; }

const ir::Body& ShaderProgram::body() const { return parsed().body; }

}  // namespace frisket
