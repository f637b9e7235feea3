// What tells this process, and this build of the driver, from others.
#pragma once

#include <string_view>

namespace frisket {

int processId();

// The linker's hash of the binary that holds the driver. Empty if it has none.
std::string_view buildId();

}  // namespace frisket
