#include "run/usage.h"

#include <cerrno>
#include <cstdlib>
#include <cstring>
#include <filesystem>
#include <fstream>
#include <string_view>

#include "run/environment.h"
#include "run/failure.h"

namespace frisket::run {
namespace {

constexpr const char* kVariable = "FRISKET_USAGE_FILE";

std::string variable(const char* name) {
    const char* value = std::getenv(name);
    return value ? value : "";
}

std::string explainRefusal(const Usage& usage) {
    std::string text = "  It found Frisket";
    for (const std::string& engine : usage.engines) {
        text += (engine == *usage.engines.begin() ? " through " : " and ") + engine;
    }
    text += ", and then only asked about it, or refused it and may have drawn with another renderer.\n";
    if (!claimsConformance()) {
        text += "  --claim-conformance helps programs that want a conformant driver, as those on wgpu and SDL do.\n";
    }
    if (!posesAsGpu()) text += "  --device-type integrated helps programs that refuse a CPU.\n";
    return text + "  If it asked for a device and got none, FRISKET_LOG=error says why.";
}

}  // namespace

// The folder goes with the file, so that a child that outlives the program cannot leave the file behind.
UsageFile::UsageFile() : callersPath_(variable(kVariable)) {
    const std::string temporaries = variable("TMPDIR").starts_with('/') ? variable("TMPDIR") : "/tmp";
    folder_ = temporaries + "/frisket-run-XXXXXX";
    if (!mkdtemp(folder_.data())) {
        throw Failure(kOwnFailure, "cannot check that Frisket is used, for want of a folder in " + temporaries + ": " +
                                       std::strerror(errno));
    }
    path_ = folder_ + "/usage";
    setenv(kVariable, path_.c_str(), 1);
}

UsageFile::~UsageFile() {
    std::error_code ignored;
    std::filesystem::remove_all(folder_, ignored);
}

Usage UsageFile::collect() const {
    constexpr std::string_view kNamedInstance = "instance ";
    Usage usage;
    std::ifstream lines(path_);
    std::ofstream callers;
    if (lines && !callersPath_.empty()) callers.open(callersPath_, std::ios::app);
    for (std::string line; std::getline(lines, line);) {
        callers << line + '\n' << std::flush;
        usage.hasInstance |= line.starts_with("instance");
        usage.hasDevice |= line == "device";
        if (line.starts_with(kNamedInstance)) usage.engines.insert(line.substr(kNamedInstance.size()));
    }
    return usage;
}

std::string explainNoDevice(const std::string& program, const Usage& usage) {
    const std::string verdict = program + " ended without having made a device on Frisket.\n";
    if (usage.hasInstance) return verdict + explainRefusal(usage);
    return verdict +
           "  It never reached the driver. Either it drew nothing, or it drew with another renderer:\n"
           "  - It may need an option of its own to choose Vulkan, or bring its own driver, as browsers do.\n"
           "  - OpenGL needs GLX or EGL, and Mesa's Zink (Debian's libgl1-mesa-dri). OSMesa cannot use Frisket.\n"
           "  - If the Vulkan loader could not load the driver, VK_LOADER_DEBUG=error,warn says why.";
}

}  // namespace frisket::run
