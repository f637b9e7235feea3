#include "base/settings.h"

#include <algorithm>
#include <array>
#include <charconv>
#include <cstdio>
#include <cstdlib>
#include <initializer_list>
#include <string_view>

#include "base/error.h"

namespace frisket {
namespace {

constexpr uint32_t kDefaultCacheMebibytes = 256;
constexpr uint32_t kMaxCacheMebibytes = 1 << 20;
constexpr uint32_t kDefaultCaptureMebibytes = 512;
constexpr uint32_t kMaxCaptureMebibytes = 1 << 16;
constexpr uint32_t kMaxTimeLimitMilliseconds = 24 * 60 * 60 * 1000;

std::string lowerCase(std::string text) {
    for (char& letter : text) {
        if (letter >= 'A' && letter <= 'Z') letter += 'a' - 'A';
    }
    return text;
}

template <typename T>
struct Choice {
    const char* word;
    T value;
};

class Reader {
public:
    Reader(FunctionRef<const char*(const char*)> variable, std::vector<std::string>& complaints)
        : variable_(variable), complaints_(complaints) {}

    // Without the spaces around it. Empty if unset.
    std::string text(const char* name) const {
        const char* raw = variable_(name);
        const std::string_view value = raw ? raw : "";
        constexpr const char* kSpaces = " \t\r\n";
        const size_t first = value.find_first_not_of(kSpaces);
        if (first == std::string_view::npos) return {};
        return std::string(value.substr(first, value.find_last_not_of(kSpaces) + 1 - first));
    }

    template <typename T>
    T choice(const char* name, T fallback, std::initializer_list<Choice<T>> choices) {
        const std::string word = lowerCase(text(name));
        if (word.empty()) return fallback;
        std::string valid;
        for (const Choice<T>& choice : choices) {
            if (word == choice.word) return choice.value;
            valid += (valid.empty() ? "one of " : ", ") + std::string(choice.word);
        }
        complain(name, valid);
        return fallback;
    }

    bool isOn(const char* name) {
        return choice<bool>(name, false, {{"on", true}, {"1", true}, {"off", false}, {"0", false}});
    }

    // 0 if unset or bad.
    uint32_t count(const char* name, uint32_t maximum) {
        const std::string digits = text(name);
        if (digits.empty()) return 0;
        uint32_t value = 0;
        const char* end = digits.data() + digits.size();
        if (std::from_chars(digits.data(), end, value).ptr == end && value >= 1 && value <= maximum) return value;
        complain(name, formatText("a whole number from 1 to %u", maximum));
        return 0;
    }

    // Two whole numbers with a comma between them. Empty if unset or bad.
    std::optional<std::array<int32_t, 2>> pair(const char* name, const char* form) {
        const std::string digits = text(name);
        if (digits.empty()) return {};
        std::array<int32_t, 2> values{-1, -1};
        const char* end = digits.data() + digits.size();
        const char* comma = std::from_chars(digits.data(), end, values[0]).ptr;
        const bool isWhole = comma != end && *comma == ',' && std::from_chars(comma + 1, end, values[1]).ptr == end;
        if (isWhole && values[0] >= 0 && values[1] >= 0) return values;
        complain(name, formatText("two whole numbers, as %s", form));
        return {};
    }

private:
    void complain(const char* name, const std::string& valid) {
        std::string value = text(name);
        std::ranges::replace_if(value, [](unsigned char letter) { return letter < ' '; }, ' ');
        complaints_.push_back(formatText("ignoring %s=\"%s\": expected %s", name, value.c_str(), valid.c_str()));
    }

    FunctionRef<const char*(const char*)> variable_;
    std::vector<std::string>& complaints_;
};

uint32_t nativeLanes(Isa isa) { return isa == Isa::Avx512 ? 16 : isa == Isa::Avx2 ? 8 : 4; }

std::string cacheDirectory(const Reader& reader) {
    const std::string chosen = reader.text("FRISKET_CACHE_DIR");
    if (!chosen.empty()) return lowerCase(chosen) == "off" ? "" : chosen;
    // The XDG Base Directory Specification has relative paths ignored.
    const std::string cacheHome = reader.text("XDG_CACHE_HOME");
    if (cacheHome.starts_with('/')) return cacheHome + "/frisket";
    const std::string home = reader.text("HOME");
    return home.starts_with('/') ? home + "/.cache/frisket" : "";
}

InspectSettings inspectSettings(Reader& reader) {
    InspectSettings result{.directory = reader.text("FRISKET_INSPECT_DIR")};
    if (const auto frames = reader.pair("FRISKET_INSPECT_FRAMES", "FIRST,LAST")) {
        result.firstFrame = (*frames)[0];
        result.lastFrame = (*frames)[1];
    }
    if (const auto pixel = reader.pair("FRISKET_INSPECT_PIXEL", "X,Y")) result.pixel = {(*pixel)[0], (*pixel)[1]};
    if (const auto shown = reader.pair("FRISKET_INSPECT_SHOW", "LAYER,SAMPLE")) {
        result.layer = (*shown)[0];
        result.sample = (*shown)[1];
    }
    const uint64_t mebibytes = reader.count("FRISKET_INSPECT_SIZE_MB", kMaxCaptureMebibytes);
    result.sizeBytes = (mebibytes ? mebibytes : kDefaultCaptureMebibytes) << 20;
    return result;
}

Settings readEnvironment() {
    std::vector<std::string> complaints;
    // A set-user-ID program must not load code from, or write to, a folder that its caller names.
    Settings result = parseSettings([](const char* name) { return secure_getenv(name); }, complaints);
    for (const std::string& complaint : complaints) std::fprintf(stderr, "frisket: %s\n", complaint.c_str());
    return result;
}

}  // namespace

Settings parseSettings(FunctionRef<const char*(const char*)> variable, std::vector<std::string>& complaints) {
    Reader reader(variable, complaints);
    Settings result;
    const uint32_t threads = reader.count("FRISKET_THREADS", kMaxThreads);
    result.threads = threads ? threads : std::min(usableCpuCount(), kMaxThreads);
    const Isa ceiling = reader.choice<Isa>("FRISKET_ISA", Isa::Avx512,
                                           {{"avx512", Isa::Avx512}, {"avx2", Isa::Avx2}, {"baseline", Isa::Baseline}});
    result.isa = std::min(ceiling, detectIsa());
    const auto chosenLanes = reader.choice<uint32_t>("FRISKET_LANES", 0, {{"4", 4}, {"8", 8}, {"16", 16}});
    result.lanes = chosenLanes ? chosenLanes : nativeLanes(result.isa);
    const auto onlySize =
        reader.choice<uint32_t>("FRISKET_SUBGROUP_SIZE", chosenLanes, {{"4", 4}, {"8", 8}, {"16", 16}});
    if (onlySize) result.subgroupSize = result.maxSubgroupSize = onlySize;
    result.gathers = reader.choice<std::optional<bool>>("FRISKET_GATHERS", std::nullopt,
                                                        {{"auto", std::nullopt}, {"on", true}, {"off", false}});
    result.tier = reader.choice<Tier>("FRISKET_TIER", Tier::Auto,
                                      {{"auto", Tier::Auto}, {"quick", Tier::Quick}, {"optimized", Tier::Optimized}});
    result.widening =
        reader.choice<Widening>("FRISKET_WIDE_SHADING", Widening::WhenBusy,
                                {{"auto", Widening::WhenBusy}, {"always", Widening::Always}, {"off", Widening::Off}});
    result.logLevel = reader.choice<LogLevel>("FRISKET_LOG", LogLevel::Off,
                                              {{"off", LogLevel::Off},
                                               {"error", LogLevel::Error},
                                               {"warning", LogLevel::Warning},
                                               {"info", LogLevel::Info},
                                               {"debug", LogLevel::Debug},
                                               {"0", LogLevel::Off},
                                               {"1", LogLevel::Warning}});
    result.cacheDirectory = cacheDirectory(reader);
    const uint64_t cacheMebibytes = reader.count("FRISKET_CACHE_SIZE_MB", kMaxCacheMebibytes);
    result.cacheSizeBytes = (cacheMebibytes ? cacheMebibytes : kDefaultCacheMebibytes) << 20;
    result.timeLimitMilliseconds = reader.count("FRISKET_TIME_LIMIT_MS", kMaxTimeLimitMilliseconds);
    result.dumpDirectory = reader.text("FRISKET_DUMP_DIR");
    result.perfMap = reader.isOn("FRISKET_PERF_MAP");
    result.traceDirectory = reader.text("FRISKET_TRACE_DIR");
    result.shuffleSeed = reader.count("FRISKET_SHUFFLE_JOBS", UINT32_MAX);
    result.usageFile = reader.text("FRISKET_USAGE_FILE");
    result.deviceType = reader.choice<VkPhysicalDeviceType>("FRISKET_DEVICE_TYPE", VK_PHYSICAL_DEVICE_TYPE_CPU,
                                                            {{"cpu", VK_PHYSICAL_DEVICE_TYPE_CPU},
                                                             {"integrated", VK_PHYSICAL_DEVICE_TYPE_INTEGRATED_GPU},
                                                             {"discrete", VK_PHYSICAL_DEVICE_TYPE_DISCRETE_GPU},
                                                             {"virtual", VK_PHYSICAL_DEVICE_TYPE_VIRTUAL_GPU}});
    result.claimsConformance = reader.isOn("FRISKET_CLAIM_CONFORMANCE");
    result.apiMinorVersion =
        reader.choice<uint32_t>("FRISKET_API_VERSION", result.apiMinorVersion, {{"1.3", 3}, {"1.4", 4}});
    result.inspect = inspectSettings(reader);
    return result;
}

const Settings& settings() {
    // Its texts are freed only when the driver is unloaded with no instance left (icd/unloading.cpp).
    static const Settings kSettings = readEnvironment();
    return kSettings;
}

}  // namespace frisket
