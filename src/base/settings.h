// The FRISKET_* environment variables, read once and here only. docs/settings.md describes them.
#pragma once

#include <vulkan/vulkan_core.h>

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "base/cpu.h"
#include "base/function_ref.h"
#include "base/log.h"

namespace frisket {

inline constexpr uint32_t kMaxThreads = 256;
inline constexpr uint32_t kMaxLanes = 16;
// A busy fragment routine runs two vectors at once.
inline constexpr uint32_t kMaxFragmentLanes = 2 * kMaxLanes;

// Which of the two compilers makes the code that runs. Auto starts each routine as quick code, and optimises busy ones.
enum class Tier : uint8_t { Auto, Quick, Optimized };
enum class Widening : uint8_t { Off, WhenBusy, Always };

// What frisket-inspect asks the driver to capture.
struct InspectSettings {
    std::string directory;  // Empty when nothing is inspected.
    uint32_t firstFrame = 1;
    uint32_t lastFrame = 3;
    std::optional<VkOffset2D> pixel;
    uint32_t layer = 0;  // These two choose what the pictures show.
    uint32_t sample = 0;
    uint64_t sizeBytes = 0;

    bool isOn() const { return !directory.empty(); }
};

struct Settings {
    uint32_t threads = 1;
    Isa isa = Isa::Baseline;
    uint32_t lanes = 4;         // Invocations in a vector: 4, 8 or 16.
    uint32_t subgroupSize = 8;  // The default, which is also the least that a pipeline can require.
    uint32_t maxSubgroupSize = kMaxLanes;
    std::optional<bool> gathers;  // Whether samplers use gather instructions. Empty leaves it to the CPU.
    Tier tier = Tier::Auto;
    Widening widening = Widening::WhenBusy;
    LogLevel logLevel = LogLevel::Off;
    std::string cacheDirectory;  // Empty when the disk cache is off.
    uint64_t cacheSizeBytes = 0;
    uint32_t timeLimitMilliseconds = 0;  // For one run of a shader; 0 for none.
    std::string dumpDirectory;           // Empty unless routines are dumped.
    bool perfMap = false;
    std::string traceDirectory;  // Empty unless jobs are traced.
    uint32_t shuffleSeed = 0;    // 0 unless jobs run in a random order.
    std::string usageFile;       // Empty unless instances and devices are noted.
    // What programs are told, for those that refuse the truth.
    VkPhysicalDeviceType deviceType = VK_PHYSICAL_DEVICE_TYPE_CPU;
    bool claimsConformance = false;
    uint32_t apiMinorVersion = 4;
    InspectSettings inspect;
};

const Settings& settings();

// `variable` gives a variable's text or null. Each bad value adds a line to `complaints` and leaves the default.
Settings parseSettings(FunctionRef<const char*(const char*)> variable, std::vector<std::string>& complaints);

}  // namespace frisket
