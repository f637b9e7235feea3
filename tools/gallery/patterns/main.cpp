// frisket-patterns: lists, times and checks the patterns on the driver that the Vulkan loader finds.
#include <algorithm>
#include <charconv>
#include <cstdio>
#include <cstdlib>
#include <stdexcept>

#include "gallery/kit/device.h"
#include "gallery/meters.h"
#include "gallery/patterns/timing.h"

namespace gallery::patterns {
namespace {

constexpr int kExitCheckFailed = 1;
constexpr int kExitError = 2;

constexpr const char* kUsage = R"(usage: frisket-patterns COMMAND

Small ways of using Vulkan, for any driver. VK_ICD_FILENAMES chooses the driver.

frisket-patterns list                      Each pattern's name, kind and summary
frisket-patterns time PATTERN [MS]         Warm up, repeat for MS milliseconds (default: 500), and print the median
frisket-patterns measure PATTERN MS FILE   The same, but print all figures as JSON, and write the result to FILE
frisket-patterns run PATTERN FILE          Run it once, and write the result to FILE
frisket-patterns check PATTERN FILE        The same under the validation layer. Exit with 1 if that complains, if the
                                           result was there before the pattern ran, or if a repetition changes it
frisket-patterns compare FILE FILE         Say how two results differ, and exit with 1, unless they agree
)";

struct Kind {
    const char* name;
    std::span<const Pattern> (*patterns)();
};

constexpr Kind kKinds[] = {{"compute", computePatterns},       {"sampling", samplingPatterns},
                           {"fragment", fragmentPatterns},     {"draws", drawPatterns},
                           {"scheduling", schedulingPatterns}, {"transfer", transferPatterns},
                           {"recording", recordingPatterns},   {"objects", objectPatterns}};

const Pattern& findPattern(const std::string& name) {
    for (const Kind& kind : kKinds) {
        for (const Pattern& pattern : kind.patterns()) {
            if (pattern.name == name) return pattern;
        }
    }
    throw std::runtime_error("there is no pattern '" + name + "'; see frisket-patterns list");
}

uint32_t parseMs(const std::string& text) {
    uint32_t value = 0;
    const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
    if (error != std::errc{} || *end != '\0')
        throw std::runtime_error("'" + text + "' is not a number of milliseconds");
    return value;
}

Device openDevice(const Pattern& pattern, std::vector<std::string>* validationMessages = nullptr) {
    if (pattern.oversubscribed) {
        constexpr uint32_t kMostOfLavapipe = 32;
        const std::string count = std::to_string(std::min(8 * usableCpuCount(), kMostOfLavapipe));
        for (const char* variable : {"FRISKET_THREADS", "LP_NUM_THREADS"}) setenv(variable, count.c_str(), 1);
    }
    return Device(validationMessages, Output::Memory, Features::All);
}

int listCommand() {
    for (const Kind& kind : kKinds) {
        for (const Pattern& pattern : kind.patterns()) {
            std::printf("%-28s %-11s %s\n", pattern.name, kind.name, pattern.summary);
        }
    }
    return 0;
}

int timeCommand(const Pattern& pattern, uint32_t durationMs) {
    Device device = openDevice(pattern);
    const Workload workload = pattern.create(device);
    warmUp(workload);
    std::vector<double> timesMs = timeRepetitions(workload, durationMs).elapsedMs;
    std::ranges::sort(timesMs);
    std::printf("%-28s %8.3f ms  (least %.3f, %zu repetitions, peak %zu MB)\n", pattern.name,
                timesMs[timesMs.size() / 2], timesMs.front(), timesMs.size(), peakMemoryBytes() / 1'000'000);
    return 0;
}

std::string jsonArray(const std::vector<double>& numbers) {
    std::string text;
    for (const double number : numbers) text += (text.empty() ? "[" : ", ") + std::to_string(number);
    return text + "]";
}

int measureCommand(const Pattern& pattern, uint32_t durationMs, const std::string& resultPath) {
    Device device = openDevice(pattern);
    const Workload workload = pattern.create(device);
    warmUp(workload);
    const Times times = timeRepetitions(workload, durationMs);
    const size_t peakBytes = peakMemoryBytes();
    writeResult(workload.read(), resultPath);
    const DriverInfo driver = device.driverInfo();
    std::string version = driver.deviceName + ", " + driver.driverVersion;
    std::erase_if(version, [](char letter) { return letter == '"' || letter == '\\' || letter < ' '; });
    std::printf(R"({"driver": "%s", "timesMs": %s, "cpuTimesMs": %s, "peakMemoryBytes": %zu, "memcpyMs": %f})"
                "\n",
                version.c_str(), jsonArray(times.elapsedMs).c_str(), jsonArray(times.cpuMs).c_str(), peakBytes,
                workload.trafficBytes == 0 ? 0 : timeMemcpyMs(workload.trafficBytes));
    return 0;
}

int runCommand(const Pattern& pattern, const std::string& resultPath) {
    Device device = openDevice(pattern);
    const Workload workload = pattern.create(device);
    workload.repeat();
    writeResult(workload.read(), resultPath);
    return 0;
}

int checkCommand(const Pattern& pattern, const std::string& resultPath) {
    std::vector<std::string> complaints;
    {
        Device device = openDevice(pattern, &complaints);
        const Workload workload = pattern.create(device);
        const Result before = workload.read();
        workload.repeat();
        const Result once = workload.read();
        workload.repeat();
        if (disagreement(before, once).empty()) complaints.emplace_back("doing nothing gives the same result");
        if (!disagreement(once, workload.read()).empty()) complaints.emplace_back("a repetition changes the result");
        writeResult(once, resultPath);
    }
    for (const std::string& complaint : complaints) std::fprintf(stderr, "%s: %s\n", pattern.name, complaint.c_str());
    return complaints.empty() ? 0 : kExitCheckFailed;
}

int compareCommand(const std::string& firstPath, const std::string& secondPath) {
    const Result first = readResult(firstPath);
    const std::string difference = disagreement(first, readResult(secondPath));
    std::puts(difference.empty() ? "they agree" : difference.c_str());
    return difference.empty() ? 0 : kExitCheckFailed;
}

int run(const std::vector<std::string>& words) {
    const auto is = [&](const char* command, size_t argumentCount) {
        return words.size() == argumentCount + 1 && words[0] == command;
    };
    if (is("list", 0)) return listCommand();
    if (is("time", 1)) return timeCommand(findPattern(words[1]), 500);
    if (is("time", 2)) return timeCommand(findPattern(words[1]), parseMs(words[2]));
    if (is("measure", 3)) return measureCommand(findPattern(words[1]), parseMs(words[2]), words[3]);
    if (is("run", 2)) return runCommand(findPattern(words[1]), words[2]);
    if (is("check", 2)) return checkCommand(findPattern(words[1]), words[2]);
    if (is("compare", 2)) return compareCommand(words[1], words[2]);
    if (is("--version", 0)) {
        std::puts("frisket-patterns " FRISKET_GALLERY_VERSION);
        return 0;
    }
    const bool asked = is("--help", 0) || is("-h", 0);
    std::fputs(kUsage, asked ? stdout : stderr);
    return asked ? 0 : kExitError;
}

}  // namespace
}  // namespace gallery::patterns

int main(int argc, char** argv) {
    try {
        return gallery::patterns::run({argv + 1, argv + argc});
    } catch (const std::exception& error) {
        std::fprintf(stderr, "frisket-patterns: %s\n", error.what());
        return gallery::patterns::kExitError;
    }
}
