// The files that FRISKET_DUMP_DIR asks for.
#pragma once

#include <string>
#include <string_view>

namespace frisket {

bool isDumping();

// Makes the folder if need be. The first failure in a process is reported on stderr, since the setting is then wrong.
void writeDumpFile(const std::string& fileName, std::string_view text);

}  // namespace frisket
