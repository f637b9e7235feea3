// Values in memory that need not be aligned for their type, such as the application's buffers.
#pragma once

#include <cstring>

namespace frisket {

template <typename T>
T loadUnaligned(const void* address) {
    T value;
    std::memcpy(&value, address, sizeof value);
    return value;
}

template <typename T>
void storeUnaligned(void* address, const T& value) {
    std::memcpy(address, &value, sizeof value);
}

}  // namespace frisket
