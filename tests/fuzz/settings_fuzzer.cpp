// A libFuzzer target for the environment variables, and for the cgroup files that limit threads and memory.
#include <fuzzer/FuzzedDataProvider.h>

#include <algorithm>
#include <map>

#include "base/cgroup.h"
#include "base/settings.h"
#include "fuzz/rule.h"

namespace frisket {
namespace {

// Gives each name a text of its own when it is first asked for, so a new setting is fuzzed without a change here.
class Texts {
public:
    explicit Texts(FuzzedDataProvider& input) : input_(input) {}

    const std::string& operator[](const std::string& name) {
        const auto [entry, isNew] = texts_.try_emplace(name);
        if (isNew) entry->second = input_.ConsumeRandomLengthString();
        return entry->second;
    }

private:
    FuzzedDataProvider& input_;
    std::map<std::string, std::string> texts_;
};

void testVariables(Texts variables) {
    std::vector<std::string> complaints;
    const Settings result = parseSettings([&](const char* name) { return variables[name].c_str(); }, complaints);
    demand(result.threads >= 1 && result.threads <= kMaxThreads, "there are from 1 to kMaxThreads threads");
    demand(result.lanes == 4 || result.lanes == 8 || result.lanes == 16, "there are 4, 8 or 16 lanes");
    demand(result.subgroupSize >= 4 && result.maxSubgroupSize <= kMaxLanes,
           "a subgroup holds a quad, and fits a vector");
    demand(result.isa <= detectIsa(), "the CPU has the instruction set");
    demand(result.cacheSizeBytes != 0 && result.inspect.sizeBytes != 0, "no size is zero");
    const VkOffset2D pixel = result.inspect.pixel.value_or(VkOffset2D{});
    demand(pixel.x >= 0 && pixel.y >= 0, "the inspected pixel is not negative");
    for (const std::string& complaint : complaints) {
        demand(complaint.starts_with("ignoring FRISKET_"), "a complaint names its variable");
        demand(std::ranges::none_of(complaint, [](unsigned char letter) { return letter < ' '; }),
               "a complaint is one line, with no control character");
    }
}

}  // namespace
}  // namespace frisket

// NOLINTNEXTLINE(readability-identifier-naming): libFuzzer names it.
extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
    FuzzedDataProvider input(data, size);
    frisket::Texts texts(input);
    if (input.ConsumeBool()) {
        frisket::testVariables(texts);
    } else {
        const auto readFile = [&](const std::string& path) { return texts[path]; };
        const frisket::Cgroups cgroups = frisket::findCgroups(readFile);
        frisket::cpuQuota(cgroups, readFile);
        frisket::memoryQuota(cgroups, readFile);
    }
    return 0;
}
