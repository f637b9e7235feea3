#include "jit/cache/routine_image.h"

#include <chrono>
#include <cstring>
#include <string_view>

#include "base/process.h"
#include "base/settings.h"
#include "jit/ir/target.h"

namespace frisket::jit {
namespace {

// Followed by the name and the bytes.
struct Header {
    Hash128 checksum;  // Of all that follows it.
    Hash128 compatibility;
    Hash128 key;
    uint16_t nameBytes;
    uint16_t form;
    uint32_t instructionCount;
};

Hash128 computeCompatibility() {
    Hasher hasher;
    // It covers every generator, and LLVM.
    const std::string_view build = buildId();
    hasher.add(build).add(target().cpu).add(target().features).add(settings().lanes);
    hasher.add(target().hasFastGathers);
    // A run that is held to the quick tier must not find optimised code.
    hasher.add(settings().tier == Tier::Quick);
    hasher.add(settings().timeLimitMilliseconds != 0);
    // A binary that cannot be told from another build is compatible only with its own run.
    if (build.empty()) hasher.add(processId()).add(std::chrono::system_clock::now().time_since_epoch().count());
    return hasher.finish();
}

Hash128 checksumOf(std::span<const std::byte> serialized) {
    return hashBytes(serialized.data() + sizeof(Hash128), serialized.size() - sizeof(Hash128));
}

}  // namespace

Hash128 RoutineImage::compatibility() {
    static const Hash128 kHash = computeCompatibility();
    return kHash;
}

std::vector<std::byte> RoutineImage::serialize() const {
    const Header header{
        {}, compatibility(), key, static_cast<uint16_t>(name.size()), static_cast<uint16_t>(form), instructionCount};
    const std::span<const std::byte> parts[] = {std::as_bytes(std::span(&header, 1)), std::as_bytes(std::span(name)),
                                                bytes};
    std::vector<std::byte> serialized;
    serialized.reserve(serializedBytes());
    for (std::span<const std::byte> part : parts) serialized.insert(serialized.end(), part.begin(), part.end());
    const Hash128 checksum = checksumOf(serialized);
    std::memcpy(serialized.data(), &checksum, sizeof checksum);
    return serialized;
}

size_t RoutineImage::serializedBytes() const { return sizeof(Header) + name.size() + bytes.size(); }

std::optional<RoutineImage> RoutineImage::parse(std::span<const std::byte> serialized) {
    Header header;
    if (serialized.size() < sizeof header) return std::nullopt;
    std::memcpy(&header, serialized.data(), sizeof header);
    if (header.compatibility != compatibility() || header.checksum != checksumOf(serialized)) return std::nullopt;
    const std::span<const std::byte> rest = serialized.subspan(sizeof header);
    if (header.nameBytes > rest.size() || header.form > static_cast<uint16_t>(Form::Object)) return std::nullopt;
    return RoutineImage{header.key,
                        {reinterpret_cast<const char*>(rest.data()), header.nameBytes},
                        {rest.begin() + header.nameBytes, rest.end()},
                        static_cast<Form>(header.form),
                        header.instructionCount};
}

}  // namespace frisket::jit
