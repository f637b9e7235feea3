// Messages on stderr, silent unless FRISKET_LOG asks for them.
#pragma once

namespace frisket {

enum class LogLevel { Off, Error, Warning, Info, Debug };

bool isLogged(LogLevel level);

// Writes one line, formatted as by printf.
[[gnu::format(printf, 2, 3)]] void logMessage(LogLevel level, const char* format, ...) noexcept;

}  // namespace frisket
