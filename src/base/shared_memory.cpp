#include "base/shared_memory.h"

#include <fcntl.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/error.h"
#include "base/files.h"

namespace frisket {

SharedMemory::SharedMemory(const char* label, size_t sizeBytes)
    : file_(memfd_create(label, MFD_CLOEXEC | MFD_ALLOW_SEALING)), sizeBytes_(sizeBytes) {
    if (file_ < 0) fail(VK_ERROR_OUT_OF_HOST_MEMORY, "cannot make a file of shared memory");
    const FileSizeSignalShield shield;
    const bool isSized = ftruncate(file_, static_cast<off_t>(sizeBytes)) == 0 &&
                         fcntl(file_, F_ADD_SEALS, F_SEAL_SHRINK | F_SEAL_GROW | F_SEAL_SEAL) == 0;
    if (isSized && map()) return;
    close(file_);
    fail(VK_ERROR_OUT_OF_DEVICE_MEMORY, "cannot map %zu bytes of shared memory", sizeBytes);
}

// Touching a mapping beyond the end of its file kills the process, so the file must be long enough for good.
SharedMemory::SharedMemory(int file, size_t sizeBytes) : file_(file), sizeBytes_(sizeBytes) {
    const int seals = fcntl(file, F_GET_SEALS);
    struct stat status;
    const bool fits = seals >= 0 && (seals & F_SEAL_SHRINK) && fstat(file, &status) == 0 &&
                      static_cast<size_t>(status.st_size) >= sizeBytes;
    if (!fits || !map()) {
        fail(VK_ERROR_INVALID_EXTERNAL_HANDLE, "file %d is not shared memory of %zu bytes that Frisket exported", file,
             sizeBytes);
    }
    fcntl(file, F_SETFD, FD_CLOEXEC);
}

SharedMemory::~SharedMemory() {
    munmap(data_, sizeBytes_);
    close(file_);
}

bool SharedMemory::map() {
    void* mapping = mmap(nullptr, sizeBytes_, PROT_READ | PROT_WRITE, MAP_SHARED, file_, 0);
    data_ = static_cast<std::byte*>(mapping);
    return mapping != MAP_FAILED;
}

int SharedMemory::duplicateFile() const {
    const int file = fcntl(file_, F_DUPFD_CLOEXEC, 0);
    if (file < 0) fail(VK_ERROR_TOO_MANY_OBJECTS, "the process has too many open files");
    return file;
}

}  // namespace frisket
