#include "jit/routine.h"

#include <array>
#include <mutex>
#include <unordered_map>
#include <utility>

#include "base/fork.h"
#include "base/never_destroyed.h"
#include "jit/backend/compiler.h"
#include "jit/compilation.h"
#include "jit/compile_queue.h"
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

RoutinePtr fromImage(RoutineImage image) {
    const Hash128 key = image.key;
    return std::make_shared<Routine>(key, std::make_unique<Compilation>(std::move(image)));
}

RoutinePtr generate(Hash128 key, std::string_view name, FunctionRef<void()> generator, Compilation::Storage storage) {
    const ForkGuard forkGuard;  // LLVM has locks of its own.
    auto module = std::make_unique<Module>(generator);
    RoutineImage blank{key, std::string(name)};
    return std::make_shared<Routine>(key, std::make_unique<Compilation>(std::move(blank), std::move(module), storage));
}

RoutinePtr findOrGenerate(Hash128 key, std::string_view name, FunctionRef<void()> generator) {
    RoutineTable& table = RoutineTable::instance();
    if (RoutinePtr alive = table.find(key)) return alive;
    if (std::optional<RoutineImage> image = Compilation::findOnDisk(key))
        return table.insert(fromImage(std::move(*image)));
    RoutineRecorder::noteMiss();
    const RoutinePtr generated = generate(key, name, generator, Compilation::Storage::AlsoOnDisk);
    RoutinePtr routine = table.insert(generated);
    if (routine == generated) CompileQueue::instance().push(routine);
    return routine;
}

}  // namespace

Routine::Routine(Hash128 key, std::unique_ptr<Compilation> compilation)
    : key_(key), compilation_(std::move(compilation)) {}

Routine::~Routine() = default;

void* Routine::link() const {
    void* const linked = compilation_->entry();
    entry_.store(linked, std::memory_order_release);
    return linked;
}

bool Routine::hasFailed() const { return compilation_->hasFailed(); }

bool Routine::isCompiled() const { return compilation_->isCompiled(); }

std::vector<std::byte> Routine::serialize() const { return compilation_->image().serialize(); }

std::string Routine::label() const { return compilation_->image().label(); }

std::span<const std::byte> Routine::objectFile() const { return compilation_->image().object; }

RoutinePtr makeUncachedRoutine(std::string_view name, FunctionRef<void()> generator) {
    return generate({}, name, generator, Compilation::Storage::MemoryOnly);
}

void keepOnDisk(Hash128 key, std::string_view name, std::vector<std::byte> bytes) {
    Compilation::keepOnDisk({key, std::string(name), std::move(bytes)});
}

std::optional<std::vector<std::byte>> findOnDisk(Hash128 key) {
    std::optional<RoutineImage> image = Compilation::findOnDisk(key);
    if (!image) return std::nullopt;
    return std::move(image->object);
}

RoutinePtr RoutineCache::get(Hash128 key, std::string_view name, FunctionRef<void()> generator) {
    RoutinePtr routine = findOrGenerate(Hasher().add(name).add(key).finish(), name, generator);
    RoutineRecorder::noteRoutine(routine);
    return routine;
}

RoutinePtr RoutineCache::load(std::span<const std::byte> serialized) {
    std::optional<RoutineImage> image = RoutineImage::parse(serialized);
    return image ? RoutineTable::instance().insert(fromImage(std::move(*image))) : nullptr;
}

Hash128 RoutineCache::compatibilityHash() { return RoutineImage::compatibility(); }

void shutDown() {
    RoutineTable::instance().clear();
    shutDownLlvm();
}

}  // namespace frisket::jit
