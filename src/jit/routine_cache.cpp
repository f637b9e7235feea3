// The RoutineCache of jit/routine.h, and the other ways to get a routine.
#include <array>
#include <mutex>
#include <unordered_map>
#include <utility>

#include "base/clock.h"
#include "base/dump.h"
#include "base/fork.h"
#include "base/never_destroyed.h"
#include "jit/backend/compiler.h"
#include "jit/builder/recorder.h"
#include "jit/cache/stored_images.h"
#include "jit/ir/encoding.h"
#include "jit/ir/print.h"
#include "jit/routine.h"
#include "jit/routine_recorder.h"

namespace frisket::jit {
namespace {

// Finds every routine that is alive, and keeps the latest alive: programs often destroy a pipeline and make it again.
class RoutineTable {
public:
    static RoutineTable& instance() {
        static NeverDestroyed<RoutineTable> table;
        return *table;
    }

    RoutinePtr find(Hash128 key) {
        const ForkGuard forkGuard;
        const std::lock_guard lock(mutex_);
        const auto found = alive_.find(key);
        return found == alive_.end() ? nullptr : usable(found->second);
    }

    // Returns the routine that has the key from now on: another thread may have been first.
    RoutinePtr insert(const RoutinePtr& routine) {
        const ForkGuard forkGuard;
        RoutinePtr evicted;
        const std::lock_guard lock(mutex_);
        std::weak_ptr<const Routine>& slot = alive_[routine->key()];
        if (RoutinePtr earlier = usable(slot)) return earlier;
        slot = routine;
        evicted = std::exchange(latest_[insertions_++ % latest_.size()], routine);
        if (insertions_ % latest_.size() == 0)
            std::erase_if(alive_, [](const auto& entry) { return entry.second.expired(); });
        return routine;
    }

    void clear() {
        latest_.fill(nullptr);
        alive_ = Map();
    }

private:
    using Map = std::unordered_map<Hash128, std::weak_ptr<const Routine>>;

    static RoutinePtr usable(const std::weak_ptr<const Routine>& slot) {
        const RoutinePtr routine = slot.lock();
        return routine && !routine->hasFailed() ? routine : nullptr;
    }

    std::mutex mutex_;
    Map alive_;
    std::array<RoutinePtr, 512> latest_;
    size_t insertions_ = 0;
};

RoutinePtr share(ImagePtr image, Routine::Origin origin = Routine::Origin::EarlierRun) {
    return RoutineTable::instance().insert(std::make_shared<Routine>(std::move(image), origin));
}

ImagePtr generate(Hash128 key, std::string_view name, FunctionRef<void()> generator) {
    const Code code = Recorder::record(generator);
    auto image = std::make_shared<const RoutineImage>(RoutineImage{key, std::string(name), encodeCode(code),
                                                                   RoutineImage::Form::Ir,
                                                                   static_cast<uint32_t>(code.instructions.size())});
    if (isDumping()) writeDumpFile(image->label() + ".jit", printCode(code));
    return image;
}

Hash128 fullKey(Hash128 key, std::string_view name) { return Hasher().add(name).add(key).finish(); }

RoutinePtr findByFullKey(Hash128 key) {
    if (RoutinePtr alive = RoutineTable::instance().find(key)) return alive;
    std::optional<RoutineImage> image = findStoredImage(key);
    return image ? share(std::make_shared<const RoutineImage>(std::move(*image))) : nullptr;
}

RoutinePtr generateAndShare(Hash128 key, std::string_view name, FunctionRef<void()> generator) {
    const Stopwatch stopwatch;
    const ImagePtr image = generate(key, name, generator);
    RoutinePtr routine = share(image, Routine::Origin::Generated);
    const bool wasAnotherThreadFirst = routine->image() != image;
    if (wasAnotherThreadFirst) return routine;
    logMessage(LogLevel::Info, "compiled %s to IR in %.2f ms: %u instructions", image->label().c_str(),
               stopwatch.milliseconds(), image->instructionCount);
    ImageWriter::instance().write(image);
    // Whoever asks for dumps wants to see the machine code of every routine, used or not.
    if (isDumping() && settings().tier != Tier::Quick) routine->objectFile();
    return routine;
}

}  // namespace

RoutinePtr makeUncachedRoutine(std::string_view name, FunctionRef<void()> generator, Tier tier) {
    return std::make_shared<Routine>(generate({}, name, generator), Routine::Origin::Uncached, tier);
}

void keepOnDisk(Hash128 key, std::string_view name, std::vector<std::byte> bytes) {
    ImageWriter::instance().write(
        std::make_shared<const RoutineImage>(RoutineImage{key, std::string(name), std::move(bytes)}));
}

std::optional<std::vector<std::byte>> findOnDisk(Hash128 key) {
    std::optional<RoutineImage> image = findStoredImage(key);
    if (!image) return std::nullopt;
    return std::move(image->bytes);
}

RoutinePtr RoutineCache::find(Hash128 key, std::string_view name) { return findByFullKey(fullKey(key, name)); }

RoutinePtr RoutineCache::get(Hash128 key, std::string_view name, FunctionRef<void()> generator) {
    key = fullKey(key, name);
    RoutinePtr routine = findByFullKey(key);
    if (!routine) {
        RoutineRecorder::noteMiss();
        routine = generateAndShare(key, name, generator);
    }
    RoutineRecorder::noteRoutine(routine);
    return routine;
}

RoutinePtr RoutineCache::load(std::span<const std::byte> serialized) {
    std::optional<RoutineImage> image = RoutineImage::parse(serialized);
    if (!image) return nullptr;
    // A program may have saved its pipeline cache before the routine was optimised.
    if (image->form == RoutineImage::Form::Ir) {
        if (std::optional<RoutineImage> stored = findStoredImage(image->key)) image = std::move(stored);
    }
    return share(std::make_shared<const RoutineImage>(std::move(*image)));
}

Hash128 RoutineCache::compatibilityHash() { return RoutineImage::compatibility(); }

void flushDiskCache() { ImageWriter::instance().flush(); }

void shutDown() {
    RoutineTable::instance().clear();
    shutDownLlvm();
}

}  // namespace frisket::jit
