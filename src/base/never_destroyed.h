// Process-wide state that stays usable while the host's static destructors still call the driver.
// Whatever it still holds on the heap when the driver is unloaded is a leak.
#pragma once

#include <new>
#include <utility>

namespace frisket {

template <typename T>
class NeverDestroyed {
public:
    template <typename... Arguments>
    explicit NeverDestroyed(Arguments&&... arguments) {
        new (storage_) T(std::forward<Arguments>(arguments)...);
    }

    T& operator*() { return *std::launder(reinterpret_cast<T*>(storage_)); }
    T* operator->() { return &**this; }

private:
    alignas(T) unsigned char storage_[sizeof(T)];
};

}  // namespace frisket
