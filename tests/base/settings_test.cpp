#include "base/settings.h"

#include <gmock/gmock.h>

#include <map>

namespace frisket {
namespace {

using testing::ElementsAre;

Settings parse(const std::map<std::string, std::string>& variables, std::vector<std::string>* complaints = nullptr) {
    std::vector<std::string> unexpected;
    const auto lookUp = [&](const char* name) {
        return variables.contains(name) ? variables.at(name).c_str() : nullptr;
    };
    Settings result = parseSettings(lookUp, complaints ? *complaints : unexpected);
    EXPECT_THAT(unexpected, ElementsAre());
    return result;
}

TEST(Settings, TheCacheFollowsTheXdgRules) {
    EXPECT_EQ(parse({}).cacheDirectory, "");
    EXPECT_EQ(parse({{"HOME", "/h"}}).cacheDirectory, "/h/.cache/frisket");
    EXPECT_EQ(parse({{"HOME", "/h"}, {"XDG_CACHE_HOME", "/x"}}).cacheDirectory, "/x/frisket");
    EXPECT_EQ(parse({{"HOME", "/h"}, {"XDG_CACHE_HOME", "x"}}).cacheDirectory, "/h/.cache/frisket");
    EXPECT_EQ(parse({{"HOME", "/h"}, {"FRISKET_CACHE_DIR", " /My Cache "}}).cacheDirectory, "/My Cache");
    EXPECT_EQ(parse({{"HOME", "/h"}, {"FRISKET_CACHE_DIR", "Off"}}).cacheDirectory, "");
}

TEST(Settings, TheLaneCountFollowsTheInstructionSet) {
    EXPECT_EQ(parse({{"FRISKET_ISA", " Baseline"}}).lanes, 4u);
    EXPECT_EQ(parse({{"FRISKET_ISA", "baseline"}, {"FRISKET_LANES", "16"}}).lanes, 16u);
}

TEST(Settings, TheSubgroupSizeIs8UnlessItOrTheLaneCountIsChosen) {
    const Settings usual = parse({{"FRISKET_ISA", "baseline"}});
    EXPECT_EQ(std::pair(usual.subgroupSize, usual.maxSubgroupSize), std::pair(8u, 16u));
    const Settings chosen = parse({{"FRISKET_LANES", "4"}});
    EXPECT_EQ(std::pair(chosen.subgroupSize, chosen.maxSubgroupSize), std::pair(4u, 4u));
    const Settings both = parse({{"FRISKET_LANES", "4"}, {"FRISKET_SUBGROUP_SIZE", "16"}});
    EXPECT_EQ(std::tuple(both.lanes, both.subgroupSize, both.maxSubgroupSize), std::tuple(4u, 16u, 16u));
}

TEST(Settings, TheInspectorTakesPairsOfNumbers) {
    EXPECT_FALSE(parse({}).inspect.isOn());
    const InspectSettings chosen =
        parse({{"FRISKET_INSPECT_DIR", "d"}, {"FRISKET_INSPECT_FRAMES", "4,9"}, {"FRISKET_INSPECT_PIXEL", "0,7"}})
            .inspect;
    EXPECT_TRUE(chosen.isOn());
    EXPECT_THAT((std::array{chosen.firstFrame, chosen.lastFrame}), ElementsAre(4, 9));
    EXPECT_THAT((std::array{chosen.pixel.value().x, chosen.pixel.value().y}), ElementsAre(0, 7));
    for (const char* bad : {"1", "1,", ",1", "1,2,3", "-1,2", "1;2", "1,99999999999"}) {
        std::vector<std::string> complaints;
        EXPECT_FALSE(parse({{"FRISKET_INSPECT_PIXEL", bad}}, &complaints).inspect.pixel) << bad;
        EXPECT_THAT(complaints, ElementsAre(testing::HasSubstr("X,Y")));
    }
}

TEST(Settings, ABadValueIsNamedAndIgnored) {
    std::vector<std::string> complaints;
    const Settings result = parse({{"FRISKET_THREADS", "257"}, {"FRISKET_CACHE_SIZE_MB", "1G"}}, &complaints);
    EXPECT_EQ(result.threads, parse({}).threads);
    EXPECT_EQ(result.cacheSizeBytes, 256u << 20);
    EXPECT_THAT(complaints, ElementsAre("ignoring FRISKET_THREADS=\"257\": expected a whole number from 1 to 256",
                                        testing::HasSubstr("FRISKET_CACHE_SIZE_MB=\"1G\"")));
}

TEST(Settings, AComplaintHoldsNoControlCharacter) {
    std::vector<std::string> complaints;
    parse({{"FRISKET_LANES", "4\r\n\x1b[2J8"}}, &complaints);
    EXPECT_THAT(complaints, ElementsAre(testing::HasSubstr("FRISKET_LANES=\"4   [2J8\"")));
}

}  // namespace
}  // namespace frisket
