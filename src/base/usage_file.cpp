#include "base/usage_file.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstring>
#include <string>

#include "base/files.h"
#include "base/log.h"
#include "base/settings.h"

namespace frisket {

void noteUsage(std::string_view event, std::string_view detail) {
    const std::string& path = settings().usageFile;
    if (path.empty()) return;
    std::string line(event);
    if (!detail.empty()) line.append(" ").append(detail);
    // The detail may be the program's own text, which must not start another line.
    std::ranges::replace_if(line, [](unsigned char letter) { return letter < ' '; }, ' ');
    line += '\n';

    const FileDescriptor file(
        open(path.c_str(), O_WRONLY | O_APPEND | O_CREAT | O_CLOEXEC | O_NONBLOCK, S_IRUSR | S_IWUSR));
    const FileSizeSignalShield shield;
    if (!file || write(file.number(), line.data(), line.size()) < 0) {
        logMessage(LogLevel::Warning, "cannot write to %s: %s", path.c_str(), std::strerror(errno));
    }
}

}  // namespace frisket
