#include "inspect/catalog.h"

#include "base/fork.h"
#include "shader/program/program.h"

namespace frisket::inspect {
namespace {

constexpr size_t kMaxNameBytes = 256;
constexpr size_t kMaxCodeBytes = size_t{256} << 20;

class Lock {
public:
    explicit Lock(std::mutex& mutex) : lock_(mutex) {}

private:
    ForkGuard forkGuard_;
    std::scoped_lock<std::mutex> lock_;
};

Hash128 hashOfCode(std::span<const uint32_t> spirv) { return hashBytes(spirv.data(), spirv.size_bytes()); }

template <typename Map>
typename Map::mapped_type valueOrEmpty(const Map& map, const typename Map::key_type& key) {
    const auto found = map.find(key);
    return found != map.end() ? found->second : typename Map::mapped_type{};
}

}  // namespace

std::string shortened(std::string_view text) {
    return text.size() <= kMaxNameBytes ? std::string(text) : std::string(text.substr(0, kMaxNameBytes)) + "...";
}

// A child of fork() inherits it, with the objects that it describes.
Catalog& Catalog::ofProcess() {
    static Catalog catalog;
    return catalog;
}

void Catalog::addShader(const ShaderProgram& program, const ShaderSource& source) {
    if ((source.stage & kGraphicsStages) == 0) return;
    const Hash128 codeHash = hashOfCode(source.spirv);
    const Lock lock(mutex_);
    auto& code = codes_[codeHash];
    if (!code && codeBytes_ < kMaxCodeBytes) {
        code = std::make_shared<std::vector<uint32_t>>(source.spirv.begin(), source.spirv.end());
        codeBytes_ += source.spirv.size_bytes();
    }
    shaders_[program.hash()] = {.stage = source.stage,
                                .entryPoint = std::string(source.entryPoint),
                                .constants = specializationOf(source.spirv, source.specialization),
                                .codeHash = codeHash,
                                .code = code};
}

ShaderRecord Catalog::describe(const ShaderProgram& program) const {
    const Lock lock(mutex_);
    ShaderRecord shader = valueOrEmpty(shaders_, program.hash());
    shader.stage = program.stage();
    shader.name = valueOrEmpty(codeNames_, shader.codeHash);
    return shader;
}

void Catalog::nameCode(std::span<const uint32_t> spirv, std::string_view name) {
    const Lock lock(mutex_);
    codeNames_[hashOfCode(spirv)] = shortened(name);
}

void Catalog::nameCode(const ShaderProgram& program, std::string_view name) {
    const Lock lock(mutex_);
    if (const auto found = shaders_.find(program.hash()); found != shaders_.end())
        codeNames_[found->second.codeHash] = shortened(name);
}

void Catalog::name(const void* object, std::string_view name) {
    const Lock lock(mutex_);
    if (name.empty()) {
        names_.erase(object);
    } else {
        names_[object] = shortened(name);
    }
}

std::string Catalog::nameOf(const void* object) const {
    const Lock lock(mutex_);
    return valueOrEmpty(names_, object);
}

void Catalog::nameAttachments(const PassDescription& pass, std::vector<std::string> names) {
    const Lock lock(mutex_);
    attachmentNames_[&pass] = std::move(names);
}

std::string Catalog::nameOfAttachment(const PassDescription& pass, uint32_t attachment) const {
    const Lock lock(mutex_);
    const std::vector<std::string> names = valueOrEmpty(attachmentNames_, &pass);
    return attachment < names.size() ? names[attachment] : "";
}

}  // namespace frisket::inspect
