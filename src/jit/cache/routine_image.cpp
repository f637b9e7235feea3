#include "jit/cache/routine_image.h"

#include <link.h>
#include <unistd.h>

#include <chrono>
#include <cstring>
#include <string_view>

#include "base/bits.h"
#include "base/settings.h"
#include "jit/builder/target.h"

namespace frisket::jit {
namespace {

// Followed by the name and the object file.
struct Header {
    Hash128 checksum;  // Of all that follows it.
    Hash128 compatibility;
    Hash128 key;
    uint64_t nameBytes;
};

std::string_view buildIdInNotes(const char* notes, size_t sizeBytes) {
    for (size_t offset = 0; offset + sizeof(ElfW(Nhdr)) <= sizeBytes;) {
        const auto& note = *reinterpret_cast<const ElfW(Nhdr)*>(notes + offset);
        offset += sizeof note + alignUp(note.n_namesz, 4);
        if (note.n_type == NT_GNU_BUILD_ID) return {notes + offset, note.n_descsz};
        offset += alignUp(note.n_descsz, 4);
    }
    return {};
}

// The linker's hash of the binary that holds this function, and with it every generator and LLVM.
std::string_view buildId() {
    const auto inspect = [](dl_phdr_info* binary, size_t, void* result) -> int {
        const uintptr_t here = reinterpret_cast<uintptr_t>(&buildId);
        bool isOurs = false;
        std::string_view id;
        for (const ElfW(Phdr) & segment : std::span(binary->dlpi_phdr, binary->dlpi_phnum)) {
            const uintptr_t start = binary->dlpi_addr + segment.p_vaddr;
            if (segment.p_type == PT_LOAD && here - start < segment.p_memsz) isOurs = true;
            if (segment.p_type == PT_NOTE && id.empty())
                id = buildIdInNotes(reinterpret_cast<const char*>(start), segment.p_memsz);
        }
        if (isOurs) *static_cast<std::string_view*>(result) = id;
        return isOurs;
    };
    std::string_view id;
    dl_iterate_phdr(inspect, &id);
    return id;
}

Hash128 computeCompatibility() {
    Hasher hasher;
    const std::string_view build = buildId();
    hasher.add(build).add(target().cpu).add(target().features).add(settings().lanes);
    hasher.add(target().hasFastGathers);
    hasher.add(settings().timeLimitMilliseconds != 0);
    // A binary that cannot be told from another build is compatible only with its own run.
    if (build.empty()) hasher.add(getpid()).add(std::chrono::system_clock::now().time_since_epoch().count());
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
    const Header header{{}, compatibility(), key, name.size()};
    const std::span<const std::byte> parts[] = {std::as_bytes(std::span(&header, 1)), std::as_bytes(std::span(name)),
                                                object};
    std::vector<std::byte> bytes;
    for (std::span<const std::byte> part : parts) bytes.insert(bytes.end(), part.begin(), part.end());
    const Hash128 checksum = checksumOf(bytes);
    std::memcpy(bytes.data(), &checksum, sizeof checksum);
    return bytes;
}

std::optional<RoutineImage> RoutineImage::parse(std::span<const std::byte> bytes) {
    Header header;
    if (bytes.size() < sizeof header) return std::nullopt;
    std::memcpy(&header, bytes.data(), sizeof header);
    if (header.compatibility != compatibility() || header.checksum != checksumOf(bytes)) return std::nullopt;
    bytes = bytes.subspan(sizeof header);
    if (header.nameBytes > bytes.size()) return std::nullopt;
    const std::span<const std::byte> object = bytes.subspan(header.nameBytes);
    return RoutineImage{
        header.key, {reinterpret_cast<const char*>(bytes.data()), header.nameBytes}, {object.begin(), object.end()}};
}

}  // namespace frisket::jit
