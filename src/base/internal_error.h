// A failure that is the driver's own, and not the application's mistake.
#pragma once

#include "base/error.h"

namespace frisket {

// Nothing may catch this to carry on with a made-up result: it loses the device.
class InternalError : public Error {
public:
    explicit InternalError(const std::string& cause) : Error(VK_ERROR_DEVICE_LOST, cause) {}
};

// Like deferFailure, for a function that a routine calls: throwDeferredFailure then throws an InternalError with this
// cause, which is formatted as by printf.
[[gnu::format(printf, 1, 2)]] void deferInternalError(const char* format, ...) noexcept;

}  // namespace frisket
