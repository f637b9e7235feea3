// frisket-run: runs one program on Frisket, and says so if the program did not use it.
#include <sys/wait.h>

#include <cstdio>
#include <exception>
#include <optional>

#include "run/configuration.h"
#include "run/environment.h"
#include "run/failure.h"
#include "run/options.h"
#include "run/process.h"
#include "run/usage.h"

namespace frisket::run {
namespace {

void say(const char* message) { std::fprintf(stderr, "frisket-run: %s\n", message); }

// Returns a status as waitpid gives it.
int runAndCheck(const Options& options) {
    std::optional<UsageFile> usageFile;
    try {
        usageFile.emplace();
    } catch (const Failure& failure) {
        if (options.requiresDevice) throw;
        say(failure.what());
        become(options.command);
    }
    const int status = runToEnd(options.command);
    const Usage usage = usageFile->collect();
    if (usage.hasDevice) return status;
    say(explainNoDevice(options.command[0], usage).c_str());
    return options.requiresDevice && status == 0 ? W_EXITCODE(kOwnFailure, 0) : status;
}

void run(const Options& options) {
    if (options.wantsHelp) {
        std::fputs(kHelp, stdout);
    } else if (options.wantsVersion) {
        std::printf("frisket-run %s\n", kVersion);
    } else {
        selectFrisket(options);
        if (options.isQuiet) become(options.command);
        endLike(runAndCheck(options));
    }
}

}  // namespace
}  // namespace frisket::run

int main(int /*count*/, char** arguments) {
    using namespace frisket::run;
    try {
        run(parseOptions(arguments + 1));
        return 0;
    } catch (const Failure& failure) {
        say(failure.what());
        return failure.status;
    } catch (const std::exception& error) {
        say(error.what());
        return kOwnFailure;
    }
}
