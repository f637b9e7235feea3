#include "base/sparse/block_file.h"

#include <fcntl.h>
#include <sys/mman.h>
#include <unistd.h>

#include <cerrno>
#include <cstring>

#include "base/error.h"
#include "base/sparse/reservation.h"
#include "base/sparse_blocks.h"

namespace frisket {
namespace {

off_t offsetOf(const std::byte* address) { return static_cast<off_t>(reinterpret_cast<uintptr_t>(address)); }

[[noreturn]] void failTo(const char* action) {
    fail(VK_ERROR_OUT_OF_DEVICE_MEMORY, "cannot %s the file behind sparse bindings: %s", action, std::strerror(errno));
}

}  // namespace

void BlockFile::growTo(const std::byte* end) {
    if (!file_ || !*file_) file_.emplace(memfd_create("frisket-sparse", MFD_CLOEXEC));
    if (!*file_) failTo("make");
    if (end <= end_) return;
    const FileSizeSignalShield shield;
    if (ftruncate(file_->number(), offsetOf(end)) != 0) failTo("grow");
    end_ = end;
}

void BlockFile::adopt(std::span<std::byte> memory) {
    while (!memory.empty()) {
        size_t runBytes = 0;
        while (runBytes < memory.size() && !blocks_.contains(&memory[runBytes])) runBytes += kSparseBlockBytes;
        if (runBytes != 0) adoptRun(memory.first(runBytes));
        memory = memory.subspan(runBytes != 0 ? runBytes : kSparseBlockBytes);
    }
}

// Alone it splits a mapping in three. Between two adopted blocks it joins three into one.
ptrdiff_t BlockFile::mappingsAddedBy(std::span<std::byte> run) const {
    const auto neighbours =
        static_cast<ptrdiff_t>(blocks_.count(run.data() - kSparseBlockBytes) + blocks_.count(run.data() + run.size()));
    return 2 - 2 * neighbours;
}

void BlockFile::adoptRun(std::span<std::byte> memory) {
    growTo(memory.data() + memory.size());
    for (size_t offsetBytes = 0; offsetBytes < memory.size(); offsetBytes += kSparseBlockBytes) {
        const std::span<std::byte> block = memory.subspan(offsetBytes, kSparseBlockBytes);
        if (isAllZero(block)) continue;
        if (pwrite(file_->number(), block.data(), block.size(), offsetOf(block.data())) != std::ssize(block))
            failTo("write to");
    }
    spendMappings(mappingsAddedBy(memory));
    for (size_t offsetBytes = 0; offsetBytes < memory.size(); offsetBytes += kSparseBlockBytes)
        blocks_.insert(&memory[offsetBytes]);
    mapAt(memory.data(), memory);
}

void BlockFile::mapAt(std::byte* address, std::span<std::byte> memory) const {
    if (!file_ || mmap(address, memory.size(), PROT_READ | PROT_WRITE, MAP_SHARED | MAP_FIXED, file_->number(),
                       offsetOf(memory.data())) == MAP_FAILED) {
        failTo("map");
    }
}

void BlockFile::drop(std::span<std::byte> memory) noexcept {
    if (!file_ || memory.empty()) return;
    auto block = blocks_.lower_bound(memory.data());
    while (block != blocks_.end() && *block < memory.data() + memory.size()) {
        const bool endsRun = !blocks_.contains(*block + kSparseBlockBytes);
        if (endsRun) spendMappings(-2);
        block = blocks_.erase(block);
    }
    fallocate(file_->number(), FALLOC_FL_PUNCH_HOLE | FALLOC_FL_KEEP_SIZE, offsetOf(memory.data()), std::ssize(memory));
}

}  // namespace frisket
