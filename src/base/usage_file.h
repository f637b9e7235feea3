// Tells frisket-run whether a program has used the driver, through the file that FRISKET_USAGE_FILE names.
#pragma once

#include <string_view>

namespace frisket {

// Appends the line "`event` `detail`", if there is such a file. Any number of processes may do so at once.
void noteUsage(std::string_view event, std::string_view detail = {});

}  // namespace frisket
