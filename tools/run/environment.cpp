#include "run/environment.h"

#include <cctype>
#include <cstdlib>
#include <filesystem>
#include <sstream>
#include <string>

#include "run/configuration.h"
#include "run/failure.h"

namespace frisket::run {
namespace {

// A build has the manifest beside frisket-run.
std::string findManifest() {
    const std::filesystem::path folder = std::filesystem::canonical("/proc/self/exe").parent_path();
    std::string manifest = folder / "frisket_icd.json";
    if (!std::filesystem::is_regular_file(manifest)) manifest = (folder / kInstalledManifest).lexically_normal();
    if (!std::filesystem::is_regular_file(manifest)) {
        throw Failure(kOwnFailure, "the driver's manifest " + manifest + " is missing");
    }
    if (manifest.find(':') != std::string::npos) {
        throw Failure(kOwnFailure, "the Vulkan loader takes no path with a colon: " + manifest);
    }
    return manifest;
}

// As the driver reads it: neither spaces nor letter case matter.
std::string setting(const char* name) {
    const char* value = std::getenv(name);
    std::string word;
    std::istringstream(value ? value : "") >> word;
    for (char& letter : word) letter = static_cast<char>(std::tolower(static_cast<unsigned char>(letter)));
    return word;
}

}  // namespace

void selectFrisket(const Options& options) {
    const std::string manifest = findManifest();
    // Loaders before 1.3.207 know only the first name.
    setenv("VK_ICD_FILENAMES", manifest.c_str(), 1);
    setenv("VK_DRIVER_FILES", manifest.c_str(), 1);
    if (options.claimsConformance) setenv("FRISKET_CLAIM_CONFORMANCE", "on", 1);
    if (!options.deviceType.empty()) setenv("FRISKET_DEVICE_TYPE", options.deviceType.c_str(), 1);
    if (options.isVulkanOnly) return;
    for (const std::string assignment : posesAsGpu() ? kOpenGlOnGpu : kOpenGlOnCpu) {
        const size_t equals = assignment.find('=');
        setenv(assignment.substr(0, equals).c_str(), assignment.substr(equals + 1).c_str(), 1);
    }
}

bool posesAsGpu() {
    const std::string type = setting("FRISKET_DEVICE_TYPE");
    return type == "integrated" || type == "discrete" || type == "virtual";
}

bool claimsConformance() {
    const std::string claim = setting("FRISKET_CLAIM_CONFORMANCE");
    return claim == "on" || claim == "1";
}

}  // namespace frisket::run
