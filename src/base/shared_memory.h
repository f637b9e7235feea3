// Memory that other processes can map: a file that lives in RAM, has no name and cannot change its size.
#pragma once

#include <cstddef>

namespace frisket {

class SharedMemory {
public:
    // New memory, which is zero. The label shows in /proc. Throws if the system has no memory or no file to spare.
    SharedMemory(const char* label, size_t sizeBytes);
    // Maps the start of such memory, and owns the file from then on. If it throws, the file is still the caller's.
    SharedMemory(int file, size_t sizeBytes);
    ~SharedMemory();
    SharedMemory(const SharedMemory&) = delete;
    SharedMemory& operator=(const SharedMemory&) = delete;

    std::byte* data() const { return data_; }
    int file() const { return file_; }
    // The caller closes it.
    int duplicateFile() const;

private:
    bool map();

    int file_;
    size_t sizeBytes_;
    std::byte* data_ = nullptr;
};

}  // namespace frisket
