// Routines, which begin as quick code and are optimised once that pays, and the cache that shares them by key.
#pragma once

#include <atomic>
#include <chrono>
#include <cstddef>
#include <cstdint>
#include <exception>
#include <memory>
#include <mutex>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <type_traits>
#include <vector>

#include "base/function_ref.h"
#include "base/hash.h"
#include "base/settings.h"
#include "jit/cache/routine_image.h"

namespace frisket::jit {

class LoadedCode;
class PromotionPolicy;
class QuickCode;

// One function. It has no machine code until it is first needed, and all of it is freed with the last reference.
// Thread-safe. A const Routine still changes its tier: what it computes stays the same.
class Routine : public std::enable_shared_from_this<Routine> {
public:
    // The disk cache gets the optimised code of all but the uncached.
    enum class Origin { Uncached, Generated, EarlierRun };

    Routine(std::shared_ptr<const RoutineImage> image, Origin origin, Tier tier = settings().tier);
    ~Routine();

    // `Fn` is a function type or a pointer to one. The first call makes machine code, and throws if that fails. The
    // pointer stays good, and leads to the optimised code once there is any. Run it under a FloatModeGuard.
    template <typename Fn>
    std::remove_pointer_t<Fn>* entry() const {
        void* const ready = bestEntry_.load(std::memory_order_acquire);
        return reinterpret_cast<std::remove_pointer_t<Fn>*>(ready ? ready : makeFirstCode());
    }

    // Whether LLVM has compiled it, in this run or an earlier one.
    bool isOptimized() const { return isOptimized_; }
    // Has LLVM compile it in the background although it has not run.
    void optimizeSoon() const;
    // The time that its running must make up for before LLVM is set to work. That is about how long LLVM takes for it,
    // but more if an earlier run had it too. A second run of a program then does not compile what the first just
    // missed.
    std::chrono::nanoseconds optimizingPrice() const;
    // Whether it could get no machine code at all. The cache then makes another, since memory may have become free.
    bool hasFailed() const { return hasFailed_; }

    Hash128 key() const { return key_; }
    // Its name in logs, dumps and profiles, such as "fragment-1a2b3c4d".
    std::string label() const { return image()->label(); }

    // The best form that it has by now. RoutineCache::load takes its bytes, in this or another process.
    std::shared_ptr<const RoutineImage> image() const;
    // What LLVM makes of it, as an ELF object. This waits for LLVM, and throws if that fails.
    std::vector<std::byte> objectFile() const;

private:
    friend class OptimizerQueue;

    void* makeFirstCode() const;
    void* makeQuickCode() const;
    std::shared_ptr<const RoutineImage> optimize() const;
    void* linkOptimized(const RoutineImage& image) const;
    void promote() const noexcept;
    static void noteWork(void* routine, uint64_t work) noexcept;
    double heat() const;

    const Hash128 key_;
    const Origin origin_;
    const Tier tier_;
    const uint32_t instructionCount_;
    const std::unique_ptr<PromotionPolicy> promotion_;

    mutable std::atomic<void*> bestEntry_ = nullptr;
    mutable std::atomic<void*> optimizedEntry_ = nullptr;  // The quick code reads this.
    mutable std::atomic<bool> isOptimized_;
    mutable std::atomic<bool> staysQuick_;  // by the setting, or because LLVM has failed
    mutable std::atomic<bool> hasFailed_ = false;

    mutable std::mutex mutex_;  // for these three; never held while LLVM works
    mutable std::shared_ptr<const RoutineImage> image_;
    mutable std::unique_ptr<QuickCode> quickCode_;
    mutable std::unique_ptr<LoadedCode> optimizedCode_;

    mutable std::mutex optimizingMutex_;
    mutable std::exception_ptr optimizingFailure_;
};

using RoutinePtr = std::shared_ptr<const Routine>;

// A routine that is neither shared nor stored, and so needs no key. Tests and the fuzzer make these.
RoutinePtr makeUncachedRoutine(std::string_view name, FunctionRef<void()> generator, Tier tier = settings().tier);

// One for the process. Routines that nobody holds stay for a while, up to a fixed number.
class RoutineCache {
public:
    // `key` covers all that changes the code, except the settings and the build; `name` is the kind of routine, which
    // also separates the keys of different kinds. On a miss `generator` defines a jit::Function on this thread, and its
    // exceptions pass through.
    static RoutinePtr get(Hash128 key, std::string_view name, FunctionRef<void()> generator);
    // Null on a miss.
    static RoutinePtr find(Hash128 key, std::string_view name);

    // Takes back the bytes of a routine's image; `get` then finds it. Null if they are damaged or from another build,
    // CPU or settings.
    static RoutinePtr load(std::span<const std::byte> serialized);

    // Stands for the build, the CPU and the settings: serialised routines load where this is equal.
    static Hash128 compatibilityHash();
};

// Keeps something other than code in the disk cache, under the same checks. Reading gives nothing on a miss.
void keepOnDisk(Hash128 key, std::string_view name, std::vector<std::byte> bytes);
std::optional<std::vector<std::byte>> findOnDisk(Hash128 key);
// Waits for the files that are still being written, for a process that ends with a device alive.
void flushDiskCache();

// Lets background threads optimise routines and write the disk cache while at least one of these lives; each device
// holds one. The last to go joins the threads, so that none is left when the driver is unloaded. Without any, routines
// stay quick.
class BackgroundCompilation {
public:
    BackgroundCompilation();
    ~BackgroundCompilation();
    BackgroundCompilation(const BackgroundCompilation&) = delete;
    BackgroundCompilation& operator=(const BackgroundCompilation&) = delete;
};

// Frees the cached routines and LLVM's globals, for a driver that is being unloaded. Nothing here may be used during or
// after it.
void shutDown();

}  // namespace frisket::jit
