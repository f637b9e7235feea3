#include "base/code_pages.h"

#include <fcntl.h>
#include <sys/mman.h>
#include <unistd.h>

#include <cerrno>
#include <cstdio>
#include <cstring>
#include <new>

#include "base/bits.h"
#include "base/error.h"
#include "base/files.h"
#include "base/settings.h"

namespace frisket {
namespace {

// perf looks for the names of generated code in this file.
void appendToPerfMap(std::span<const std::byte> code, const std::string& label) {
    const std::string path = formatText("/tmp/perf-%d.map", getpid());
    const FileDescriptor file(open(path.c_str(), O_WRONLY | O_CREAT | O_APPEND | O_CLOEXEC | O_NOFOLLOW, 0600));
    if (!file ||
        dprintf(file.number(), "%zx %zx %s\n", reinterpret_cast<size_t>(code.data()), code.size(), label.c_str()) < 0) {
        logMessage(LogLevel::Warning, "cannot write %s: %s", path.c_str(), std::strerror(errno));
    }
}

}  // namespace

CodePages::CodePages(size_t sizeBytes) {
    sizeBytes = alignUp<size_t>(sizeBytes, getpagesize());
    void* start = mmap(nullptr, sizeBytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_POPULATE, -1, 0);
    if (start == MAP_FAILED) throw std::bad_alloc();
    bytes_ = {static_cast<std::byte*>(start), sizeBytes};
}

CodePages::~CodePages() { munmap(bytes_.data(), bytes_.size()); }

void CodePages::seal(const std::string& label) const {
    char* const start = reinterpret_cast<char*>(bytes_.data());
    // AArch64's instruction caches do not follow writes. They are brought up to date, on all cores, while no core can
    // fetch from these pages yet. So another thread may then enter the code as it would a library that was just loaded.
    __builtin___clear_cache(start, start + bytes_.size());
    if (mprotect(start, bytes_.size(), PROT_READ | PROT_EXEC) != 0) {
        fail(VK_ERROR_OUT_OF_HOST_MEMORY, "the system does not let generated code run: %s", std::strerror(errno));
    }
    if (settings().perfMap) appendToPerfMap(bytes_, label);
}

}  // namespace frisket
