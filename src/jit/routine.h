// Compiled routines, and the cache that shares them by key.
#pragma once

#include <atomic>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <type_traits>
#include <vector>

#include "base/function_ref.h"
#include "base/hash.h"

namespace frisket::jit {

class Compilation;

// The machine code of one function. It is freed with the last reference. Thread-safe.
class Routine {
public:
    Routine(Hash128 key, std::unique_ptr<Compilation> compilation);
    ~Routine();

    // `Fn` is a function type or a pointer to one. The first call waits for the compiler, or compiles on this thread,
    // and throws if that fails; later calls cost a load. Run the code under a FloatModeGuard.
    template <typename Fn>
    std::remove_pointer_t<Fn>* entry() const {
        void* const linked = entry_.load(std::memory_order_acquire);
        return reinterpret_cast<std::remove_pointer_t<Fn>*>(linked ? linked : link());
    }

    // Whether compiling it has failed by now. The cache then makes another, since memory may have become free.
    bool hasFailed() const;
    // Whether entry() would not have to wait for the compiler.
    bool isCompiled() const;

    Hash128 key() const { return key_; }

    // The routine as bytes that RoutineCache::load takes, in this or another process. Waits like entry().
    std::vector<std::byte> serialize() const;
    // Its name in logs, dumps and profiles, such as "fragment-1a2b3c4d", and its ELF object. Both wait like entry().
    std::string label() const;
    std::span<const std::byte> objectFile() const;

private:
    friend class CompileQueue;
    void* link() const;

    Hash128 key_;
    std::unique_ptr<Compilation> compilation_;
    mutable std::atomic<void*> entry_ = nullptr;
};

using RoutinePtr = std::shared_ptr<const Routine>;

// A routine that is neither shared nor stored, and so needs no key. Tests and the fuzzer make these.
RoutinePtr makeUncachedRoutine(std::string_view name, FunctionRef<void()> generator);

// One for the process. Routines that nobody holds stay for a while, up to a fixed number.
class RoutineCache {
public:
    // `key` covers all that changes the code, except the settings and the build; `name` is the kind of routine, which
    // also separates the keys of different kinds. On a miss `generator` defines a jit::Function on this
    // thread, and its exceptions pass through. Machine code is then made in the background.
    static RoutinePtr get(Hash128 key, std::string_view name, FunctionRef<void()> generator);

    // Takes back what Routine::serialize gave; `get` then finds it. Null if it is damaged or from another build, CPU
    // or settings.
    static RoutinePtr load(std::span<const std::byte> serialized);

    // Stands for the build, the CPU and the settings: serialised routines load where this is equal.
    static Hash128 compatibilityHash();
};

// Keeps something other than code in the disk cache, under the same checks. Reading gives nothing on a miss.
void keepOnDisk(Hash128 key, std::string_view name, std::vector<std::byte> bytes);
std::optional<std::vector<std::byte>> findOnDisk(Hash128 key);

// Lets routines compile on background threads while at least one of these lives; each device holds one. The last to go
// joins the threads, so that none is left when the driver is unloaded. Without any, entry() compiles.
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
