// A container's limits, from files as the kernel's documentation of cgroups and of /proc describes them.
#include "base/cgroup.h"

#include <gmock/gmock.h>

#include <map>
#include <utility>

namespace frisket {
namespace {

using testing::UnorderedElementsAre;

// Relative names begin at /sys/fs/cgroup.
struct Files {
    std::string membership;
    std::map<std::string, std::string> texts;

    std::string operator()(const std::string& path) const {
        if (path == "/proc/self/cgroup") return membership;
        for (const auto& [name, text] : texts) {
            if (path == name || path == "/sys/fs/cgroup/" + name) return text;
        }
        return "";
    }
};

uint32_t quotaOf(const std::string& membership, const std::map<std::string, std::string>& texts) {
    const Files files{membership, texts};
    return cpuQuota(findCgroups(files), files);
}

MemoryQuota memoryQuotaOf(const Files& files) { return memoryQuota(findCgroups(files), files); }

// The limits are read while every program starts, and the memory's again whenever it asks for its budget.
TEST(Cgroups, EachControllerReadsOnlyTheFilesOfItsOwnVersion) {
    const Files files{"0::/pod\n3:cpu:/pod\n",
                      {{"cpu/pod/cpu.cfs_quota_us", "300000\n"},
                       {"cpu/pod/cpu.cfs_period_us", "100000\n"},
                       {"pod/memory.max", "4000\n"}}};
    std::vector<std::string> paths;
    const auto readFile = [&](const std::string& path) { return files(paths.emplace_back(path)); };
    const Cgroups cgroups = findCgroups(readFile);
    EXPECT_THAT(std::exchange(paths, {}), UnorderedElementsAre("/proc/self/cgroup", "/proc/self/mountinfo"));

    EXPECT_EQ(cpuQuota(cgroups, readFile), 3u);
    EXPECT_THAT(std::exchange(paths, {}),
                UnorderedElementsAre("/sys/fs/cgroup/cpu/cpu.cfs_quota_us", "/sys/fs/cgroup/cpu/pod/cpu.cfs_quota_us",
                                     "/sys/fs/cgroup/cpu/pod/cpu.cfs_period_us"));

    EXPECT_EQ(memoryQuota(cgroups, readFile).limitBytes, 4000u);
    EXPECT_THAT(paths, UnorderedElementsAre("/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/pod/memory.max",
                                            "/sys/fs/cgroup/pod/memory.stat", "/sys/fs/cgroup/pod/memory.current"));
}

TEST(Cgroups, ALimitThatChangesLaterIsSeen) {
    Files files{"0::/\n", {{"memory.max", "max\n"}}};
    const Cgroups cgroups = findCgroups(files);
    EXPECT_EQ(memoryQuota(cgroups, files).availableBytes, UINT64_MAX);
    files.texts = {{"memory.max", "4000\n"}, {"memory.current", "1000\n"}};
    EXPECT_EQ(memoryQuota(cgroups, files).availableBytes, 3000u);
}

TEST(CpuQuota, TheTightestAncestorDecides) {
    const std::map<std::string, std::string> files{{"pod/cpu.max", "250000 100000\n"},
                                                   {"pod/free/cpu.max", "max 100000\n"},
                                                   {"pod/tight/cpu.max", "5000 100000\n"}};
    EXPECT_EQ(quotaOf("0::/\n", files), 0u);
    EXPECT_EQ(quotaOf("0::/pod/free\n", files), 3u);
    EXPECT_EQ(quotaOf("0::/pod/tight\n", files), 1u);
}

TEST(CpuQuota, AVersion1ContainerSeesItsOwnGroupAtTheMountPoint) {
    const auto quota = [](const std::string& microseconds) {
        return quotaOf("5:cpuset:/docker/1234\n4:cpu,cpuacct:/docker/1234\n",
                       {{"cpuset/cpu.max", "1 1\n"},
                        {"cpu,cpuacct/cpu.cfs_quota_us", microseconds},
                        {"cpu,cpuacct/cpu.cfs_period_us", "100000\n"}});
    };
    EXPECT_EQ(quota("200000\n"), 2u);
    EXPECT_EQ(quota("-1\n"), 0u);
}

TEST(CpuQuota, AHugeQuotaDoesNotWrapAround) {
    EXPECT_EQ(quotaOf("0::/\n", {{"cpu.max", "99999999999999999999 2"}}), UINT32_MAX);
    EXPECT_EQ(quotaOf("0::/\n", {{"cpu.max", "4294967297 1"}}), UINT32_MAX);
    EXPECT_EQ(quotaOf("0::/\n", {{"cpu.max", "2 99999999999999999999"}}), 1u);
}

TEST(CpuQuota, IsFoundWhereverItsHierarchyIsMounted) {
    const std::string mounts =
        "30 25 0:26 / /sys/fs/cgroup/cpuset rw shared:9 - cgroup cgroup rw,cpuset\n"
        "31 25 0:27 /docker /mnt/c\\040groups/cpu rw,nosuid shared:10 master:2 - cgroup cgroup rw,cpuacct,cpu\n"
        "32 25 0:28 / /mnt/unified rw - cgroup2 none rw\n";
    const std::map<std::string, std::string> texts{{"/proc/self/mountinfo", mounts},
                                                   {"/mnt/c groups/cpu/1234/cpu.cfs_quota_us", "300000\n"},
                                                   {"/mnt/c groups/cpu/1234/cpu.cfs_period_us", "100000\n"},
                                                   {"/mnt/unified/a:b/cpu.max", "200000 100000\n"}};
    EXPECT_EQ(quotaOf("4:cpuacct,cpu:/docker/1234\n", texts), 3u);
    EXPECT_EQ(quotaOf("4:cpuacct,cpu:/docker1234\n", texts), 0u);
    EXPECT_EQ(quotaOf("0::/a:b\n", texts), 2u);
}

TEST(MemoryQuota, TheTightestAncestorDecidesAndCachedFilesCountAsFree) {
    const std::map<std::string, std::string> texts{
        {"pod/memory.max", "9000\n"},
        {"pod/memory.current", "8500\n"},
        {"pod/memory.stat", "anon 8200\ninactive_file 100\nactive_file 200\n"},
        {"pod/free/memory.max", "max\n"},
        {"pod/tight/memory.max", "4000\n"},
        {"pod/tight/memory.current", "1000\n"}};
    EXPECT_EQ(memoryQuotaOf(Files{"0::/\n", texts}).limitBytes, UINT64_MAX);
    EXPECT_EQ(memoryQuotaOf(Files{"0::/pod/free\n", texts}).limitBytes, 9000u);
    const MemoryQuota tight = memoryQuotaOf(Files{"0::/pod/tight\n", texts});
    EXPECT_EQ(tight.limitBytes, 4000u);
    EXPECT_EQ(tight.availableBytes, 9000u - 8200);
}

TEST(MemoryQuota, Version1HasOtherNames) {
    const auto quota = [](const std::string& limit) {
        return memoryQuotaOf(Files{"7:memory:/docker/1234\n",
                                   {{"memory/memory.limit_in_bytes", limit},
                                    {"memory/memory.usage_in_bytes", "3000\n"},
                                    {"memory/memory.stat", "inactive_file 1\ntotal_inactive_file 500\n"}}});
    };
    EXPECT_EQ(quota("8192\n").limitBytes, 8192u);
    EXPECT_EQ(quota("8192\n").availableBytes, 8192u - 2500);
    EXPECT_EQ(quota("2000\n").availableBytes, 0u);
    EXPECT_EQ(quota("9223372036854771712\n").limitBytes, UINT64_MAX);
}

}  // namespace
}  // namespace frisket
