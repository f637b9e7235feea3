#include "gallery/meters.h"

#include <fstream>
#include <stdexcept>

namespace gallery {

// Not getrusage, whose peak includes that of the parent process before exec.
size_t peakMemoryBytes() {
    std::ifstream status("/proc/self/status");
    for (std::string word; status >> word;) {
        size_t kibibytes = 0;
        if (word == "VmHWM:" && status >> kibibytes) return 1024 * kibibytes;
    }
    throw std::runtime_error("cannot read the peak memory from /proc/self/status");
}

}  // namespace gallery
