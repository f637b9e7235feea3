// Refusing a command that goes beyond a limit of the device.
#pragma once

#include "base/error.h"

namespace frisket::api {

// Guards the fixed arrays of the bound state. `end` is one past the last element that a command names.
inline void requireWithinLimit(uint64_t end, uint32_t limit, const char* limitName) {
    if (end > limit) fail(VK_ERROR_UNKNOWN, "a command exceeds the device's %s", limitName);
}

}  // namespace frisket::api
