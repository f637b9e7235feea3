// How frisket-run ends when the program cannot be run as asked.
#pragma once

#include <stdexcept>
#include <string>

namespace frisket::run {

// The last three are those of env(1).
enum Status : int { kBadArguments = 2, kOwnFailure = 125, kCannotRun = 126, kNotFound = 127 };

struct Failure : std::runtime_error {
    Failure(Status exitStatus, const std::string& cause) : std::runtime_error(cause), status(exitStatus) {}

    Status status;
};

}  // namespace frisket::run
