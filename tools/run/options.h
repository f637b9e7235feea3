// The command line of frisket-run.
#pragma once

#include <string>

namespace frisket::run {

struct Options {
    bool wantsHelp = false;
    bool wantsVersion = false;
    bool requiresDevice = false;
    bool isQuiet = false;
    bool isVulkanOnly = false;
    bool claimsConformance = false;
    std::string deviceType;    // Empty leaves FRISKET_DEVICE_TYPE as it is.
    char** command = nullptr;  // The program and its arguments, up to a null.
};

extern const char* const kHelp;

// `arguments` follow frisket-run's own name, and end with a null.
Options parseOptions(char** arguments);

}  // namespace frisket::run
