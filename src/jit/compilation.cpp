#include "jit/compilation.h"

#include <chrono>

#include "base/fork.h"
#include "base/settings.h"
#include "jit/backend/compiler.h"
#include "jit/cache/disk_cache.h"

namespace frisket::jit {
namespace {

// Only what is compiled can be dumped.
bool usesDisk() { return !settings().cacheDirectory.empty() && settings().dumpDirectory.empty(); }

DiskCache diskCache() { return {settings().cacheDirectory, settings().cacheSizeBytes}; }

// Builds and settings that share the folder do not overwrite each other.
Hash128 diskKey(Hash128 key) { return Hasher().add(RoutineImage::compatibility()).add(key).finish(); }

}  // namespace

std::optional<RoutineImage> Compilation::findOnDisk(Hash128 key) {
    if (!usesDisk()) return std::nullopt;
    std::optional<RoutineImage> image = RoutineImage::parse(diskCache().read(diskKey(key)));
    if (!image || image->key != key) return std::nullopt;
    logMessage(LogLevel::Debug, "found %s in the disk cache", image->label().c_str());
    return image;
}

void Compilation::keepOnDisk(const RoutineImage& image) {
    if (usesDisk()) diskCache().write(diskKey(image.key), image.serialize());
}

const RoutineImage& Compilation::image() {
    const ForkGuard forkGuard;
    const std::lock_guard lock(mutex_);
    compile();
    if (failure_) std::rethrow_exception(failure_);
    return image_;
}

void* Compilation::entry() {
    const ForkGuard forkGuard;
    const RoutineImage& compiled = image();
    const std::lock_guard lock(mutex_);
    if (!code_) code_.emplace(compiled.object, compiled.label());
    return code_->entry();
}

void Compilation::compileIfUnclaimed() noexcept {
    const ForkGuard forkGuard;
    const std::unique_lock lock(mutex_, std::try_to_lock);
    if (lock) compile();
}

void Compilation::compile() {
    if (!module_) return;
    const std::unique_ptr<Module> module = std::move(module_);
    try {
        const auto start = std::chrono::steady_clock::now();
        image_.object = compileToObject(*module, image_.label());
        const std::chrono::duration<double, std::milli> elapsed = std::chrono::steady_clock::now() - start;
        logMessage(LogLevel::Info, "compiled %s in %.2f ms: %zu bytes", image_.label().c_str(), elapsed.count(),
                   image_.object.size());
        if (storage_ == Storage::AlsoOnDisk) keepOnDisk(image_);
        isCompiled_ = true;
    } catch (...) {
        failure_ = std::current_exception();
        hasFailed_ = true;
    }
}

}  // namespace frisket::jit
