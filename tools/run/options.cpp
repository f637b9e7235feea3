#include "run/options.h"

#include <string_view>

#include "run/failure.h"

namespace frisket::run {
namespace {

[[noreturn]] void refuse(const std::string& cause) {
    throw Failure(kBadArguments, cause + "\nusage: frisket-run [OPTION...] [--] PROGRAM [ARGS...]; see --help");
}

std::string checkedDeviceType(const std::string& type) {
    if (type == "cpu" || type == "integrated" || type == "discrete" || type == "virtual") return type;
    refuse("--device-type is cpu, integrated, discrete or virtual, not '" + type + "'");
}

}  // namespace

const char* const kHelp = R"(usage: frisket-run [OPTION...] [--] PROGRAM [ARGS...]
Runs a Vulkan program, or an OpenGL program through Zink, on Frisket alone.
Says so if the program and its children end without having made a device on Frisket.

  --require            fail in that case, with status 125 if the program succeeded
  --quiet              do not check: become the program, as env does
  --claim-conformance  report a conformance version, without which wgpu and SDL refuse the device
  --device-type TYPE   report cpu (the truth), integrated, discrete or virtual, for programs that refuse a CPU
  --vulkan-only        leave OpenGL to the machine's own driver
  --version, --help

The exit status is the program's; 2 for bad arguments; 125, 126 or 127 if the program cannot be run.
)";

Options parseOptions(char** arguments) {
    constexpr std::string_view kJoinedDeviceType = "--device-type=";
    Options options;
    while (*arguments && **arguments == '-') {
        const std::string option = *arguments++;
        if (option == "--") break;
        if (option == "-h" || option == "--help") return {.wantsHelp = true};
        if (option == "--version") return {.wantsVersion = true};
        if (option == "--require") {
            options.requiresDevice = true;
        } else if (option == "--quiet") {
            options.isQuiet = true;
        } else if (option == "--vulkan-only") {
            options.isVulkanOnly = true;
        } else if (option == "--claim-conformance") {
            options.claimsConformance = true;
        } else if (option == "--device-type") {
            options.deviceType = checkedDeviceType(*arguments ? *arguments++ : "");
        } else if (option.starts_with(kJoinedDeviceType)) {
            options.deviceType = checkedDeviceType(option.substr(kJoinedDeviceType.size()));
        } else {
            refuse("unknown option " + option);
        }
    }
    if (options.requiresDevice && options.isQuiet) refuse("--require needs the check that --quiet turns off");
    if (!*arguments) refuse("name a program");
    options.command = arguments;
    return options;
}

}  // namespace frisket::run
