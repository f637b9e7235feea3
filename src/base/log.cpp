#include "base/log.h"

#include <cstdarg>
#include <cstdio>

#include "base/settings.h"

namespace frisket {

bool isLogged(LogLevel level) { return level != LogLevel::Off && level <= settings().logLevel; }

void logMessage(LogLevel level, const char* format, ...) noexcept {
    if (!isLogged(level)) return;
    static constexpr const char* kLevelNames[] = {"", "error", "warning", "info", "debug"};
    va_list arguments;
    va_start(arguments, format);
    flockfile(stderr);
    std::fprintf(stderr, "frisket: %s: ", kLevelNames[static_cast<int>(level)]);
    std::vfprintf(stderr, format, arguments);
    std::fputc('\n', stderr);
    funlockfile(stderr);
    va_end(arguments);
}

}  // namespace frisket
