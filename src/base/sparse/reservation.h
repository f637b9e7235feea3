// The addresses of a sparse resource, and the budget of the kernel's mappings that binding spends.
#pragma once

#include <cstddef>
#include <span>

namespace frisket {

// Zeros that take no memory until they are written. They begin on a sparse block, and a page or more follows them.
class Reservation {
public:
    // Fails with VK_ERROR_OUT_OF_DEVICE_MEMORY.
    explicit Reservation(size_t sizeBytes);
    ~Reservation();
    Reservation(const Reservation&) = delete;
    Reservation& operator=(const Reservation&) = delete;

    std::span<std::byte> bytes() const { return bytes_; }

    // Whatever was mapped at these whole pages becomes such zeros again.
    static void reset(std::span<std::byte> pages);

private:
    std::span<std::byte> mapping_;
    std::span<std::byte> bytes_;
};

// The kernel gives a process only vm.max_map_count mappings, and without one to spare even malloc fails. So binding may
// take three quarters of them. Beyond that this throws, and counts nothing. A negative number gives some back.
void spendMappings(ptrdiff_t count);

}  // namespace frisket
