#include "base/disk_cache.h"

#include <dirent.h>
#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstring>
#include <memory>
#include <string_view>

#include "base/bits.h"
#include "base/files.h"
#include "base/log.h"

namespace frisket {
namespace {

// Files are counted as the file system stores them.
constexpr uint64_t kBlockBytes = 4096;

uint64_t blocksOf(uint64_t sizeBytes) { return divideRoundingUp(sizeBytes, kBlockBytes); }

// An entry, or what a killed writer left of one. The user may have chosen a folder that holds other things too.
bool isCacheFile(std::string_view name) {
    constexpr size_t kHashDigits = 32;
    return name.find_first_not_of("0123456789abcdef") == kHashDigits && name.substr(kHashDigits).starts_with(".code");
}

int64_t nanosecondsOf(const timespec& time) { return time.tv_sec * int64_t{1'000'000'000} + time.tv_nsec; }

}  // namespace

std::vector<std::byte> DiskCache::read(Hash128 key) const { return readPrivateFile(pathOf(key), capacityBytes_); }

void DiskCache::write(Hash128 key, std::span<const std::byte> contents) const {
    const std::string path = pathOf(key);
    if (replaceFile(path, contents) ||
        (errno == ENOENT && makeDirectories(directory_) && replaceFile(path, contents))) {
        account(blocksOf(contents.size()));
    } else {
        logMessage(LogLevel::Warning, "cannot write to the code cache %s: %s", directory_.c_str(),
                   std::strerror(errno));
    }
}

// The ledger has one byte for each block in use. Appending is atomic, so processes add to it without a lock, and the
// folder is listed only when it is full.
void DiskCache::account(uint64_t addedBlocks) const {
    const FileSizeSignalShield shield;
    const std::string path = directory_ + "/frisket.ledger";
    const FileDescriptor ledger(
        open(path.c_str(), O_WRONLY | O_CREAT | O_APPEND | O_CLOEXEC | O_NOFOLLOW | O_NONBLOCK, 0600));
    const std::vector<char> marks(addedBlocks);
    const bool appended = ledger && ::write(ledger.number(), marks.data(), marks.size()) > 0;
    const uint64_t usedBlocks = appended ? lseek(ledger.number(), 0, SEEK_END) : 0;
    // A new ledger knows nothing of the files that were there before it.
    if (usedBlocks > addedBlocks && usedBlocks * kBlockBytes <= capacityBytes_) return;
    if (ftruncate(ledger.number(), evictOldest()) != 0) {
        logMessage(LogLevel::Warning, "cannot keep the code cache's ledger %s", path.c_str());
    }
}

uint64_t DiskCache::evictOldest() const {
    struct File {
        int64_t lastUseNanoseconds;
        uint64_t blocks;
        std::string name;
    };
    const std::unique_ptr<DIR, int (*)(DIR*)> folder(opendir(directory_.c_str()), closedir);
    if (!folder) return 0;
    std::vector<File> files;
    uint64_t usedBlocks = 0;
    while (const dirent* entry = readdir(folder.get())) {
        struct stat status;
        if (!isCacheFile(entry->d_name) ||
            fstatat(dirfd(folder.get()), entry->d_name, &status, AT_SYMLINK_NOFOLLOW) != 0)
            continue;
        files.push_back({std::max(nanosecondsOf(status.st_atim), nanosecondsOf(status.st_mtim)),
                         blocksOf(status.st_size), entry->d_name});
        usedBlocks += files.back().blocks;
    }
    std::sort(files.begin(), files.end(),
              [](const File& a, const File& b) { return a.lastUseNanoseconds < b.lastUseNanoseconds; });
    // A quarter is freed, so that the next listing is far off.
    for (const File& file : files) {
        if (usedBlocks * kBlockBytes <= capacityBytes_ / 4 * 3) break;
        unlinkat(dirfd(folder.get()), file.name.c_str(), 0);
        usedBlocks -= file.blocks;
    }
    return usedBlocks;
}

}  // namespace frisket
