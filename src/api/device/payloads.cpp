#include "api/device/payloads.h"

#include "base/error.h"
#include "base/shared_memory.h"
#include "exec/monitor.h"

namespace frisket::api {

// A value in memory that an opaque file names.
struct Payloads::Shared {
    using Value = std::atomic<uint64_t>;
    static_assert(Value::is_always_lock_free);

    // The source is a label for new memory, or a file to import.
    template <typename Source>
    Shared(Source source, bool isTimeline)
        : memory(source, sizeof(Value)), state(isTimeline, *reinterpret_cast<Value*>(memory.data())) {}

    SharedMemory memory;
    SemaphoreState state;
};

Payloads::Payloads(Monitor& monitor, bool isTimeline, bool isExportable)
    : monitor_(monitor), isTimeline_(isTimeline), private_(isTimeline, uint64_t{0}) {
    if (!isExportable) return;
    permanent_ = std::make_shared<Shared>("frisket-payload", isTimeline_);
    monitor_.expectSilentChanges();
}

SemaphoreState& Payloads::state() { return shared() ? shared()->state : private_; }

int Payloads::exportFile() const {
    if (!shared()) fail(VK_ERROR_UNKNOWN, "the fence or semaphore was not created for export as a file");
    return shared()->memory.duplicateFile();
}

void Payloads::importFile(int file, bool isTemporary) {
    auto payload = std::make_shared<Shared>(file, isTimeline_);
    temporary_.reset();
    (isTemporary ? temporary_ : permanent_) = std::move(payload);
    monitor_.expectSilentChanges();
}

std::shared_ptr<const void> Payloads::takeTemporary() { return std::move(temporary_); }

}  // namespace frisket::api
