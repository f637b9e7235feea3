#include "jit/cache/stored_images.h"

#include <chrono>
#include <utility>

#include "base/disk_cache.h"
#include "base/error.h"
#include "base/fork.h"
#include "base/settings.h"

namespace frisket::jit {
namespace {

// Routines come in bursts, while a draw waits for them. Writing at once would take a core from that.
constexpr std::chrono::milliseconds kGatheringTime(20);

// Only what is compiled can be dumped.
bool usesDisk() { return !settings().cacheDirectory.empty() && settings().dumpDirectory.empty(); }

DiskCache diskCache() { return {settings().cacheDirectory, settings().cacheSizeBytes}; }

// Builds and settings that share the folder do not overwrite each other.
Hash128 diskKey(Hash128 key) { return Hasher().add(RoutineImage::compatibility()).add(key).finish(); }

// Whatever goes wrong is a miss in a later run.
void store(const RoutineImage& image) noexcept {
    try {
        diskCache().write(diskKey(image.key), image.serialize());
    } catch (const std::exception& error) {
        logMessage(LogLevel::Warning, "cannot write to the code cache: %s", error.what());
    }
}

}  // namespace

std::optional<RoutineImage> findStoredImage(Hash128 key) {
    if (!usesDisk()) return std::nullopt;
    std::optional<RoutineImage> image = RoutineImage::parse(diskCache().read(diskKey(key)));
    if (!image || image->key != key) return std::nullopt;
    logMessage(LogLevel::Debug, "found %s in the disk cache", image->label().c_str());
    return image;
}

ImageWriter& ImageWriter::instance() { return PerProcess<ImageWriter>::get(); }

void ImageWriter::write(ImagePtr image) {
    if (!usesDisk()) return;
    std::unique_lock lock(mutex_);
    try {
        if (isStarted_ && !thread_) thread_ = std::make_unique<Thread>("frisket-cache", [this] { serve(); });
    } catch (const Error& error) {
        logMessage(LogLevel::Warning, "%s; the code cache is written without it", error.what());
    }
    if (!thread_) {
        lock.unlock();
        return store(*image);
    }
    waiting_.push_back(std::move(image));
    if (waiting_.size() == 1) changed_.notify_all();
}

void ImageWriter::start() {
    const std::lock_guard lock(mutex_);
    isStarted_ = true;
}

void ImageWriter::stop() {
    // Destroying this joins it, which must happen after `lock` is released.
    std::unique_ptr<Thread> joined;
    const std::lock_guard lock(mutex_);
    isStarted_ = false;
    joined = std::move(thread_);
    changed_.notify_all();
}

void ImageWriter::flush() {
    std::unique_lock lock(mutex_);
    ++flushers_;
    changed_.notify_all();
    changed_.wait(lock, [&] { return waiting_.empty() && !isWriting_; });
    --flushers_;
}

void ImageWriter::serve() {
    std::unique_lock lock(mutex_);
    while (true) {
        changed_.wait(lock, [&] { return !isStarted_ || !waiting_.empty(); });
        if (waiting_.empty()) return;
        changed_.wait_for(lock, kGatheringTime, [&] { return !isStarted_ || flushers_ > 0; });
        const std::vector<ImagePtr> images = std::exchange(waiting_, {});
        isWriting_ = true;
        lock.unlock();
        for (const ImagePtr& image : images) store(*image);
        lock.lock();
        isWriting_ = false;
        changed_.notify_all();
    }
}

}  // namespace frisket::jit
