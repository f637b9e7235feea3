#include "api/pipeline/shader_binary.h"

#include <algorithm>
#include <cstring>
#include <iterator>

#include "base/error.h"
#include "base/log.h"
#include "base/settings.h"
#include "base/unaligned.h"
#include "shader/ir/ir.h"
#include "shader/program/program.h"
#include "shader/spirv/specialization.h"

// The bytes are the UUID, the stage, the subgroup size, five lists that each begin with their length (SPIR-V, entry
// point, IDs and values of the specialisation constants, heap mappings), and last a checksum of all that.
namespace frisket::api {
namespace {

// The format includes the layouts of BindingMapping and of the SamplerDescriptor that one may embed.
constexpr uint32_t kFormatVersion = 2;

using ListLength = uint64_t;

// The result is a success code, which nothing else would explain.
[[noreturn]] void refuse(const char* reason) {
    logMessage(LogLevel::Warning, "a shader binary is refused: %s", reason);
    throw Error(VK_INCOMPATIBLE_SHADER_BINARY_EXT, reason);
}

class BinaryWriter {
public:
    template <HashableAsBytes T>
    void write(const T& value) {
        append(std::as_bytes(std::span(&value, 1)));
    }

    template <HashableAsBytes T>
    void writeList(std::span<const T> items) {
        write(ListLength{items.size()});
        append(std::as_bytes(items));
    }

    std::vector<std::byte> finish() {
        write(hashBytes(bytes_.data(), bytes_.size()));
        return std::move(bytes_);
    }

private:
    void append(std::span<const std::byte> more) { bytes_.insert(bytes_.end(), more.begin(), more.end()); }

    std::vector<std::byte> bytes_;
};

class BinaryReader {
public:
    explicit BinaryReader(std::span<const std::byte> bytes) : rest_(bytes) {}

    template <class T>
    T read() {
        T value;
        copyOut(&value, 1);
        return value;
    }

    template <class T>
    std::vector<T> readList() {
        const auto length = read<ListLength>();
        if (length > rest_.size() / sizeof(T)) refuse("a list in it runs past its end");
        std::vector<T> items(length);
        if (length != 0) copyOut(items.data(), length);
        return items;
    }

    bool isAtEnd() const { return rest_.empty(); }

private:
    template <class T>
    void copyOut(T* items, size_t count) {
        if (count * sizeof(T) > rest_.size()) refuse("it ends too soon");
        std::memcpy(items, rest_.data(), count * sizeof(T));
        rest_ = rest_.subspan(count * sizeof(T));
    }

    std::span<const std::byte> rest_;
};

// Checks both ends of a binary, and returns what lies between them.
std::span<const std::byte> contentsOf(std::span<const std::byte> binary) {
    if (binary.size() < 2 * sizeof(Hash128)) refuse("it is too short");
    const std::span summed = binary.first(binary.size() - sizeof(Hash128));
    if (BinaryReader(binary).read<Hash128>() != shaderBinaryUuid()) refuse("it is from another driver or version");
    if (BinaryReader(binary.subspan(summed.size())).read<Hash128>() != hashBytes(summed.data(), summed.size()))
        refuse("its checksum is wrong");
    return summed.subspan(sizeof(Hash128));
}

// The word may be no value of the enumeration, and so must not be read as one.
bool hasKnownSource(const BindingMapping& mapping) {
    return loadUnaligned<uint32_t>(&mapping.source) <= VK_DESCRIPTOR_MAPPING_SOURCE_SHADER_RECORD_ADDRESS_EXT;
}

// Vulkan wants the same binary whatever is said of bindings that the shader lacks, and in whatever order. Lowering has
// listed the mappings that it used, each cut down to what its binding needs.
std::vector<BindingMapping> usedMappings(const ShaderSource& source, const ShaderProgram& program) {
    std::vector<BindingMapping> used;
    if (source.mappings.empty()) return used;
    std::ranges::copy_if(program.body().mappings, std::back_inserter(used),
                         [](const BindingMapping& mapping) { return mapping.bindingCount != 0; });
    return used;
}

}  // namespace

Hash128 shaderBinaryUuid() {
    return Hasher()
        .add(std::string_view("Frisket shader binary"))
        .add(kFormatVersion)
        .add(settings().subgroupSize)
        .add(settings().maxSubgroupSize)
        .finish();
}

std::vector<std::byte> makeShaderBinary(const ShaderSource& source, const ShaderProgram& program) {
    std::vector<uint32_t> constantIds;
    std::vector<uint64_t> constantValues;
    for (const auto& [id, bits] : specializationOf(source.spirv, source.specialization)) {
        constantIds.push_back(id);
        constantValues.push_back(bits);
    }
    BinaryWriter writer;
    writer.write(shaderBinaryUuid());
    writer.write<uint32_t>(source.stage);
    writer.write(source.requiredSubgroupSize);
    writer.writeList(source.spirv);
    writer.writeList<char>(source.entryPoint);
    writer.writeList<uint32_t>(constantIds);
    writer.writeList<uint64_t>(constantValues);
    writer.writeList<BindingMapping>(usedMappings(source, program));
    return writer.finish();
}

ParsedShaderBinary::ParsedShaderBinary(std::span<const std::byte> binary, VkShaderStageFlagBits stage) {
    BinaryReader reader(contentsOf(binary));
    if (reader.read<uint32_t>() != stage) refuse("it is for another stage");
    source_.stage = stage;
    source_.requiredSubgroupSize = reader.read<uint32_t>();
    spirv_ = reader.readList<uint32_t>();
    entryPoint_ = reader.readList<char>();
    for (const uint32_t id : reader.readList<uint32_t>()) {
        const auto offsetBytes = static_cast<uint32_t>(constantPlaces_.size() * sizeof(uint64_t));
        constantPlaces_.push_back({id, offsetBytes, sizeof(uint64_t)});
    }
    constantValues_ = reader.readList<uint64_t>();
    if (constantValues_.size() != constantPlaces_.size()) refuse("its constants do not all have one value");
    source_.mappings = reader.readList<BindingMapping>();
    if (!std::ranges::all_of(source_.mappings, hasKnownSource)) refuse("a mapping in it has an unknown source");
    if (!reader.isAtEnd()) refuse("it ends too late");

    specialization_ = {static_cast<uint32_t>(constantPlaces_.size()), constantPlaces_.data(),
                       constantValues_.size() * sizeof(uint64_t), constantValues_.data()};
    source_.spirv = spirv_;
    source_.entryPoint = {entryPoint_.data(), entryPoint_.size()};
    source_.specialization = &specialization_;
}

}  // namespace frisket::api
