#include "base/process.h"

#include <link.h>
#include <unistd.h>

#include <cstdint>
#include <span>

#include "base/bits.h"

namespace frisket {
namespace {

std::string_view buildIdInNotes(const char* notes, size_t sizeBytes) {
    for (size_t offset = 0; offset + sizeof(ElfW(Nhdr)) <= sizeBytes;) {
        const auto& note = *reinterpret_cast<const ElfW(Nhdr)*>(notes + offset);
        offset += sizeof note + alignUp(note.n_namesz, 4);
        if (note.n_type == NT_GNU_BUILD_ID) return {notes + offset, note.n_descsz};
        offset += alignUp(note.n_descsz, 4);
    }
    return {};
}

}  // namespace

int processId() { return getpid(); }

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

}  // namespace frisket
