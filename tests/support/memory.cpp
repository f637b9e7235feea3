#include "support/memory.h"

#include <gtest/gtest.h>
#include <sys/mman.h>
#include <unistd.h>

#include <cstring>
#include <optional>
#include <stdexcept>
#include <string_view>
#include <vector>

namespace frisket::test {
namespace {

constexpr auto kHostPages = VK_EXTERNAL_MEMORY_HANDLE_TYPE_HOST_ALLOCATION_BIT_EXT;
constexpr size_t kGuardBytes = size_t{1} << 32;
constexpr size_t kMostGuardedBytes = size_t{1} << 28;
constexpr char kCanary = 0x5c;

std::optional<GuardSide> guardedSide;
// Ranges are used again, because qemu-user never frees its record of a page: new ones would fill the machine's memory.
std::vector<char*> spareRanges;

// The address between its two guards.
char* takeRange() {
    if (!spareRanges.empty()) {
        char* const range = spareRanges.back();
        spareRanges.pop_back();
        return range;
    }
    void* range = mmap(nullptr, kMostGuardedBytes + 2 * kGuardBytes, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (range == MAP_FAILED) throw std::runtime_error("no address space for guard pages");
    return static_cast<char*>(range) + kGuardBytes;
}

class GuardedPages {
public:
    GuardedPages(const VkMemoryRequirements& requirements, GuardSide side) : usedBytes_(requirements.size) {
        const size_t pageBytes = getpagesize();
        sizeBytes = (usedBytes_ + pageBytes - 1) / pageBytes * pageBytes;
        if (side == GuardSide::After) offsetBytes = (sizeBytes - usedBytes_) & ~(requirements.alignment - 1);
        if (sizeBytes > kMostGuardedBytes) throw std::runtime_error("a resource is too large for guard pages");
        data = takeRange();
        mprotect(data, sizeBytes, PROT_READ | PROT_WRITE);
        std::memset(data, kCanary, sizeBytes);
    }
    GuardedPages(const GuardedPages&) = delete;

    ~GuardedPages() {
        const std::string_view bytes(data, sizeBytes);
        EXPECT_GE(bytes.find_first_not_of(kCanary), offsetBytes) << "a write before a resource";
        EXPECT_EQ(bytes.find_first_not_of(kCanary, offsetBytes + usedBytes_), bytes.npos) << "a write after a resource";
        mprotect(data, sizeBytes, PROT_NONE);
        spareRanges.push_back(data);
    }

    char* data;
    size_t sizeBytes;
    size_t offsetBytes = 0;

private:
    size_t usedBytes_;
};

}  // namespace

GuardPages::GuardPages(GuardSide side) { guardedSide = side; }

GuardPages::~GuardPages() { guardedSide.reset(); }

VkExternalMemoryHandleTypeFlags placementHandleTypes() {
    return guardedSide ? VkExternalMemoryHandleTypeFlags{kHostPages} : 0;
}

Placement placeResource(const VkMemoryRequirements& requirements) {
    if (!guardedSide) return {allocateMemory(requirements)};
    const auto pages = std::make_shared<GuardedPages>(requirements, *guardedSide);
    const VkMemoryAllocateFlagsInfo flags{VK_STRUCTURE_TYPE_MEMORY_ALLOCATE_FLAGS_INFO, nullptr,
                                          VK_MEMORY_ALLOCATE_DEVICE_ADDRESS_BIT};
    const VkImportMemoryHostPointerInfoEXT host{VK_STRUCTURE_TYPE_IMPORT_MEMORY_HOST_POINTER_INFO_EXT, &flags,
                                                kHostPages, pages->data};
    // The members of a pair go in reverse order, so the pages outlive the memory.
    const auto both = std::make_shared<std::pair<std::shared_ptr<GuardedPages>, Owned<VkDeviceMemory>>>(
        pages,
        create(vkAllocateMemory, vkFreeMemory, {VK_STRUCTURE_TYPE_MEMORY_ALLOCATE_INFO, &host, pages->sizeBytes}));
    return {{{both, both->second.get()}}, pages->offsetBytes};
}

}  // namespace frisket::test
