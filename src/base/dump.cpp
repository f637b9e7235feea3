#include "base/dump.h"

#include <cerrno>
#include <cstdio>
#include <cstring>
#include <mutex>

#include "base/files.h"
#include "base/settings.h"

namespace frisket {

bool isDumping() { return !settings().dumpDirectory.empty(); }

void writeDumpFile(const std::string& fileName, std::string_view text) {
    const std::string& directory = settings().dumpDirectory;
    if (makeDirectories(directory) && replaceFile(directory + "/" + fileName, std::as_bytes(std::span(text)))) return;
    static std::once_flag once;
    std::call_once(once, [&] {
        std::fprintf(stderr, "frisket: cannot write to FRISKET_DUMP_DIR=\"%s\": %s\n", directory.c_str(),
                     std::strerror(errno));
    });
}

}  // namespace frisket
