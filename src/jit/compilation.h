// One routine's way from LLVM code, or from a cached image, to code that runs. Private to jit/.
#pragma once

#include <atomic>
#include <exception>
#include <memory>
#include <mutex>
#include <optional>

#include "jit/backend/loaded_code.h"
#include "jit/builder/module.h"
#include "jit/cache/routine_image.h"

namespace frisket::jit {

// Whichever thread first needs a step takes it, and the others wait. A failure is thrown to all of them.
class Compilation {
public:
    enum class Storage { MemoryOnly, AlsoOnDisk };

    explicit Compilation(RoutineImage compiled) : image_(std::move(compiled)), isCompiled_(true) {}
    // `blank` lacks the object file, which compiling the module gives.
    Compilation(RoutineImage blank, std::unique_ptr<Module> module, Storage storage)
        : image_(std::move(blank)), module_(std::move(module)), storage_(storage) {}

    static std::optional<RoutineImage> findOnDisk(Hash128 key);
    static void keepOnDisk(const RoutineImage& image);

    const RoutineImage& image();
    void* entry();
    // For threads that only work ahead: it neither waits nor throws.
    void compileIfUnclaimed() noexcept;
    bool hasFailed() const { return hasFailed_; }
    bool isCompiled() const { return isCompiled_; }

private:
    void compile();

    std::mutex mutex_;
    RoutineImage image_;
    std::unique_ptr<Module> module_;
    Storage storage_ = Storage::MemoryOnly;
    std::exception_ptr failure_;
    std::atomic<bool> hasFailed_ = false;
    std::atomic<bool> isCompiled_ = false;
    std::optional<LoadedCode> code_;
};

}  // namespace frisket::jit
