// A mapped buffer that is fit for any use.
#pragma once

#include <cstring>

#include "support/gpu.h"

namespace frisket::test {

class Buffer {
public:
    // Filled with zeros.
    explicit Buffer(size_t sizeBytes);

    template <class T>
    explicit Buffer(const std::vector<T>& items) : Buffer(items.size() * sizeof(T)) {
        std::memcpy(data_, items.data(), sizeBytes_);
    }

    template <class T>
    std::vector<T> read() const {
        const T* items = static_cast<const T*>(data_);
        return std::vector<T>(items, items + sizeBytes_ / sizeof(T));
    }

    operator VkBuffer() const { return buffer_; }
    VkDeviceAddress address() const;

private:
    Owned<VkDeviceMemory> memory_;
    Owned<VkBuffer> buffer_;
    size_t sizeBytes_;
    void* data_ = nullptr;
};

}  // namespace frisket::test
