#include "base/disk_cache.h"

#include "base/temporary_folder.h"

namespace frisket {
namespace {

namespace fs = std::filesystem;

constexpr uint64_t kCapacityBytes = 200'000;
const std::vector<std::byte> kContents(5000, std::byte{7});

uint64_t bytesIn(const std::string& folder) {
    uint64_t total = 0;
    for (const fs::directory_entry& entry : fs::directory_iterator(folder)) total += entry.file_size();
    return total;
}

TEST(DiskCache, MakesItsFolderAndKeepsItPrivate) {
    const TemporaryFolder home;
    const DiskCache cache(home.path + "/a/b", kCapacityBytes);
    cache.write({1, 2}, kContents);
    EXPECT_EQ(cache.read({1, 2}), kContents);
    EXPECT_TRUE(cache.read({2, 1}).empty());
    for (const fs::directory_entry& entry : fs::recursive_directory_iterator(home.path)) {
        EXPECT_EQ(entry.status().permissions() & (fs::perms::group_all | fs::perms::others_all), fs::perms::none);
    }
}

TEST(DiskCache, IgnoresAFileThatOthersCanWrite) {
    const TemporaryFolder folder;
    const DiskCache cache(folder.path, kCapacityBytes);
    cache.write({1, 2}, kContents);
    fs::permissions(folder.path + "/" + Hash128{1, 2}.hex() + ".code", fs::perms::others_write, fs::perm_options::add);
    EXPECT_TRUE(cache.read({1, 2}).empty());
}

TEST(DiskCache, StaysUnderItsSizeByDroppingOnlyItsOwnOldFiles) {
    const TemporaryFolder folder;
    const std::string foreign = Hash128{}.hex() + ".txt";
    folder.write(foreign, "mine");
    const DiskCache cache(folder.path, kCapacityBytes);
    for (uint64_t i = 0; i < 300; ++i) {
        cache.write({i, 0}, kContents);
        ASSERT_LE(bytesIn(folder.path), kCapacityBytes);
        if (i % 70 == 0) fs::remove(folder.path + "/frisket.ledger");
    }
    EXPECT_GT(bytesIn(folder.path), kCapacityBytes / 4);
    EXPECT_TRUE(fs::exists(folder.path + "/" + foreign));
}

TEST(DiskCache, AFolderThatCannotBeMadeIsAMiss) {
    const TemporaryFolder folder;
    folder.write("file", "");
    const DiskCache cache(folder.path + "/file/cache", kCapacityBytes);
    cache.write({1, 2}, kContents);
    EXPECT_TRUE(cache.read({1, 2}).empty());
}

}  // namespace
}  // namespace frisket
