#include "loader/process/failing_heap.h"

#include <link.h>
#include <malloc.h>
#include <pthread.h>

#include <atomic>
#include <cstddef>
#include <cstdlib>
#include <cstring>
#include <new>

namespace frisket::test {
namespace {

std::atomic<uintptr_t> driverCodeStart = 0;
std::atomic<uintptr_t> driverCodeBytes = 0;
std::atomic<long> successesLeft = -1;
std::atomic<const char*> failingThread = nullptr;
std::atomic<long> live = 0;

int noteDriverCode(dl_phdr_info* library, size_t /*size*/, void* /*data*/) {
    if (!std::strstr(library->dlpi_name, "libvulkan_frisket")) return 0;
    for (int index = 0; index < library->dlpi_phnum; ++index) {
        const auto& segment = library->dlpi_phdr[index];
        if (segment.p_type != PT_LOAD || (segment.p_flags & PF_X) == 0) continue;
        driverCodeStart = library->dlpi_addr + segment.p_vaddr;
        driverCodeBytes = segment.p_memsz;
    }
    return 1;
}

bool isOnFailingThread() {
    const char* const wanted = failingThread;
    char name[16];
    return !wanted || (pthread_getname_np(pthread_self(), name, sizeof name) == 0 && std::strcmp(name, wanted) == 0);
}

[[maybe_unused]] void* allocate(size_t sizeBytes, size_t alignmentBytes, void* caller) {
    const bool isDriver = reinterpret_cast<uintptr_t>(caller) - driverCodeStart < driverCodeBytes;
    void* memory =
        isDriver && isOnFailingThread() && successesLeft-- == 0 ? nullptr : memalign(alignmentBytes, sizeBytes);
    if (!memory) throw std::bad_alloc();
    ++live;
    return memory;
}

[[maybe_unused]] void release(void* memory) {
    if (memory) --live;
    std::free(memory);
}

}  // namespace

void failAllocationOfDriver(long successes, const char* threadName) {
    failingThread = threadName;
    dl_iterate_phdr(noteDriverCode, nullptr);
    successesLeft = successes;
}

bool hasFailedAllocation() { return successesLeft < 0; }

bool stopFailing() { return successesLeft.exchange(-1) < 0; }

long liveAllocations() { return live; }

}  // namespace frisket::test

// A sanitizer has operators of its own, and checks that they pair up.
#if !defined(FRISKET_SANITIZED)
using frisket::test::allocate;
using frisket::test::release;

void* operator new(size_t size) { return allocate(size, alignof(max_align_t), __builtin_return_address(0)); }
void* operator new[](size_t size) { return allocate(size, alignof(max_align_t), __builtin_return_address(0)); }
void* operator new(size_t size, std::align_val_t alignment) {
    return allocate(size, static_cast<size_t>(alignment), __builtin_return_address(0));
}
void operator delete(void* memory) noexcept { release(memory); }
void operator delete[](void* memory) noexcept { release(memory); }
void operator delete(void* memory, size_t /*size*/) noexcept { release(memory); }
void operator delete[](void* memory, size_t /*size*/) noexcept { release(memory); }
void operator delete(void* memory, std::align_val_t /*alignment*/) noexcept { release(memory); }
#endif
