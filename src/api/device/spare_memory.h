// Device memory that was freed a moment ago. Programs allocate and free a staging buffer for each upload, and a page
// that comes fresh from the kernel costs many times as much as clearing one that is resident.
#pragma once

#include <mutex>
#include <vector>

#include "base/zeroed_memory.h"

namespace frisket::api {

// Any thread may call it. The spares and the memory in use never add up to more than has been in use at one time.
class SpareMemory {
public:
    // Zero, like all new memory. Fails with VK_ERROR_OUT_OF_DEVICE_MEMORY.
    ZeroedMemory allocate(size_t sizeBytes);
    // Memory that is still zero, like that of an image which was replaced before its first use, is not cleared again.
    void free(ZeroedMemory memory, bool isStillZero) noexcept;

private:
    struct Spare {
        ZeroedMemory memory;
        bool isStillZero = false;

        size_t sizeBytes() const { return memory.get_deleter().sizeBytes; }
    };

    // Without memory if there is none of that size. Then as many bytes of other spares go back to the kernel.
    Spare take(size_t sizeBytes);
    void dropOldest(size_t maxKeptBytes);

    std::mutex mutex_;
    std::vector<Spare> spares_;  // the oldest first
    size_t totalBytes_ = 0;
};

}  // namespace frisket::api
