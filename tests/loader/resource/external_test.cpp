// Memory and semaphores that are shared with the application, or with another device.
#include <fcntl.h>
#include <sys/mman.h>
#include <unistd.h>

#include <chrono>
#include <thread>

#include "support/kit.h"

namespace frisket::test {
namespace {

constexpr VkDeviceSize kPageBytes = 4096;
constexpr auto kMemoryFile = VK_EXTERNAL_MEMORY_HANDLE_TYPE_OPAQUE_FD_BIT;
constexpr auto kSemaphoreFile = VK_EXTERNAL_SEMAPHORE_HANDLE_TYPE_OPAQUE_FD_BIT;

Owned<VkDeviceMemory> allocatePage(const void* next) {
    return create(vkAllocateMemory, vkFreeMemory, {VK_STRUCTURE_TYPE_MEMORY_ALLOCATE_INFO, next, kPageBytes});
}

void fillOnDevice(VkDeviceMemory memory, VkExternalMemoryHandleTypeFlags type, uint32_t word) {
    const VkExternalMemoryBufferCreateInfo external{VK_STRUCTURE_TYPE_EXTERNAL_MEMORY_BUFFER_CREATE_INFO, nullptr,
                                                    type};
    const auto buffer =
        create(vkCreateBuffer, vkDestroyBuffer,
               {VK_STRUCTURE_TYPE_BUFFER_CREATE_INFO, &external, 0, kPageBytes, VK_BUFFER_USAGE_TRANSFER_DST_BIT});
    check(vkBindBufferMemory(gpu().device, buffer, memory, 0));
    submit([&](Commands& commands) { vkCmdFillBuffer(commands, buffer, 0, VK_WHOLE_SIZE, word); });
}

int exportFile(VkDeviceMemory memory) {
    const VkMemoryGetFdInfoKHR info{VK_STRUCTURE_TYPE_MEMORY_GET_FD_INFO_KHR, nullptr, memory, kMemoryFile};
    int file = -1;
    check(EXTENSION(vkGetMemoryFdKHR)(gpu().device, &info, &file));
    return file;
}

TEST(ExternalMemory, TheDeviceWritesTheApplicationsOwnPagesAndLeavesThemToIt) {
    alignas(kPageBytes) static std::array<uint32_t, kPageBytes / 4> page;
    constexpr auto kHost = VK_EXTERNAL_MEMORY_HANDLE_TYPE_HOST_ALLOCATION_BIT_EXT;
    const VkImportMemoryHostPointerInfoEXT host{VK_STRUCTURE_TYPE_IMPORT_MEMORY_HOST_POINTER_INFO_EXT, nullptr, kHost,
                                                page.data()};
    fillOnDevice(allocatePage(&host), kHost, 42);
    EXPECT_THAT(page, Each(42));
}

TEST(ExternalMemory, AnotherDeviceWritesTheSameBytes) {
    const VkExportMemoryAllocateInfo exported{VK_STRUCTURE_TYPE_EXPORT_MEMORY_ALLOCATE_INFO, nullptr, kMemoryFile};
    const auto memory = allocatePage(&exported);
    const VkImportMemoryFdInfoKHR file{VK_STRUCTURE_TYPE_IMPORT_MEMORY_FD_INFO_KHR, nullptr, kMemoryFile,
                                       exportFile(memory)};
    {
        const Gpu other;
        fillOnDevice(allocatePage(&file), kMemoryFile, 42);
        EXPECT_EQ(fcntl(file.fd, F_GETFD), -1) << "the driver owns an imported file, and closes it";
    }
    void* words = nullptr;
    check(vkMapMemory(gpu().device, memory, 0, VK_WHOLE_SIZE, 0, &words));
    EXPECT_EQ(static_cast<uint32_t*>(words)[kPageBytes / 4 - 1], 42);
}

TEST(ExternalMemory, AFileThatIsTooShortOrCouldShrinkIsRefusedAndStaysOpen) {
    const Gpu plain({.validation = false});
    for (const bool isSealed : {true, false}) {
        const int file = memfd_create("test", MFD_ALLOW_SEALING);
        ASSERT_EQ(ftruncate(file, isSealed ? 16 : 2 * kPageBytes), 0);
        ASSERT_EQ(fcntl(file, F_ADD_SEALS, isSealed ? F_SEAL_SHRINK : F_SEAL_GROW), 0);
        const VkImportMemoryFdInfoKHR imported{VK_STRUCTURE_TYPE_IMPORT_MEMORY_FD_INFO_KHR, nullptr, kMemoryFile, file};
        const VkMemoryAllocateInfo info{VK_STRUCTURE_TYPE_MEMORY_ALLOCATE_INFO, &imported, kPageBytes};
        VkDeviceMemory memory = VK_NULL_HANDLE;
        EXPECT_EQ(vkAllocateMemory(plain.device, &info, nullptr, &memory), VK_ERROR_INVALID_EXTERNAL_HANDLE);
        EXPECT_EQ(close(file), 0);
    }
}

TEST(MemoryBudget, TheUsageFollowsAllocations) {
    const auto usage = [] {
        VkPhysicalDeviceMemoryBudgetPropertiesEXT budget{
            VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_MEMORY_BUDGET_PROPERTIES_EXT};
        VkPhysicalDeviceMemoryProperties2 chain{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_MEMORY_PROPERTIES_2, &budget};
        vkGetPhysicalDeviceMemoryProperties2(gpu().physicalDevice, &chain);
        EXPECT_GT(budget.heapBudget[0], budget.heapUsage[0]);
        EXPECT_LE(budget.heapBudget[0], chain.memoryProperties.memoryHeaps[0].size);
        return budget.heapUsage[0];
    };
    const VkDeviceSize before = usage();
    Owned<VkDeviceMemory> memory = allocatePage(nullptr);
    EXPECT_EQ(usage(), before + kPageBytes);
    memory = {};
    EXPECT_EQ(usage(), before);
}

Owned<VkSemaphore> createSemaphore(VkSemaphoreType type, VkExternalSemaphoreHandleTypeFlags exports = 0) {
    const VkSemaphoreTypeCreateInfo typed{VK_STRUCTURE_TYPE_SEMAPHORE_TYPE_CREATE_INFO, nullptr, type};
    const VkExportSemaphoreCreateInfo exported{VK_STRUCTURE_TYPE_EXPORT_SEMAPHORE_CREATE_INFO, &typed, exports};
    return create(vkCreateSemaphore, vkDestroySemaphore, {VK_STRUCTURE_TYPE_SEMAPHORE_CREATE_INFO, &exported});
}

int exportFile(VkSemaphore semaphore) {
    const VkSemaphoreGetFdInfoKHR info{VK_STRUCTURE_TYPE_SEMAPHORE_GET_FD_INFO_KHR, nullptr, semaphore, kSemaphoreFile};
    int file = -1;
    check(EXTENSION(vkGetSemaphoreFdKHR)(gpu().device, &info, &file));
    return file;
}

void importFile(VkSemaphore semaphore, int file, VkSemaphoreImportFlags flags = 0) {
    const VkImportSemaphoreFdInfoKHR info{
        VK_STRUCTURE_TYPE_IMPORT_SEMAPHORE_FD_INFO_KHR, nullptr, semaphore, flags, kSemaphoreFile, file};
    check(EXTENSION(vkImportSemaphoreFdKHR)(gpu().device, &info));
}

// Either semaphore may be null.
void submitEmpty(VkSemaphore waited, VkSemaphore signalled, VkFence fence = VK_NULL_HANDLE) {
    const VkPipelineStageFlags stage = VK_PIPELINE_STAGE_ALL_COMMANDS_BIT;
    const VkSubmitInfo info{VK_STRUCTURE_TYPE_SUBMIT_INFO, nullptr,   waited ? 1U : 0U, &waited, &stage, 0, nullptr,
                            signalled ? 1U : 0U,           &signalled};
    check(vkQueueSubmit(gpu().queue, 1, &info, fence));
}

TEST(ExternalSemaphores, ASignalOnOneDeviceWakesASleeperOnAnother) {
    const Gpu first({.validation = false});
    const auto original = createSemaphore(VK_SEMAPHORE_TYPE_TIMELINE, kSemaphoreFile);
    const int file = exportFile(original);
    const Gpu second({.validation = false});
    const auto imported = createSemaphore(VK_SEMAPHORE_TYPE_TIMELINE);
    importFile(imported, file);

    const uint64_t value = 7;
    const std::jthread signaller([&] {
        std::this_thread::sleep_for(std::chrono::milliseconds(20));
        const VkSemaphoreSignalInfo signal{VK_STRUCTURE_TYPE_SEMAPHORE_SIGNAL_INFO, nullptr, original, value};
        EXPECT_EQ(vkSignalSemaphore(first.device, &signal), VK_SUCCESS);
    });
    const VkSemaphore handle = imported;
    const VkSemaphoreWaitInfo wait{VK_STRUCTURE_TYPE_SEMAPHORE_WAIT_INFO, nullptr, 0, 1, &handle, &value};
    const auto start = std::chrono::steady_clock::now();
    EXPECT_EQ(vkWaitSemaphores(second.device, &wait, 120'000'000'000), VK_SUCCESS);
    EXPECT_LT(std::chrono::steady_clock::now() - start, std::chrono::seconds(100)) << "only the timeout woke it";
}

TEST(ExternalSemaphores, ATemporaryPayloadServesOneWait) {
    const Gpu plain({.validation = false});
    const auto lender = createSemaphore(VK_SEMAPHORE_TYPE_BINARY, kSemaphoreFile);
    const auto borrower = createSemaphore(VK_SEMAPHORE_TYPE_BINARY);
    const auto fence = createFence();
    submitEmpty(VK_NULL_HANDLE, lender);
    submitEmpty(VK_NULL_HANDLE, borrower);
    check(vkQueueWaitIdle(plain.queue));
    importFile(borrower, exportFile(lender), VK_SEMAPHORE_IMPORT_TEMPORARY_BIT);
    submitEmpty(borrower, VK_NULL_HANDLE);
    submitEmpty(borrower, VK_NULL_HANDLE, fence);
    EXPECT_NO_THROW(waitFor(fence));
}

TEST(ExternalFences, ATemporaryPayloadIsSharedUntilTheFenceIsReset) {
    constexpr auto kFile = VK_EXTERNAL_FENCE_HANDLE_TYPE_OPAQUE_FD_BIT;
    const Gpu plain({.validation = false});
    const VkExportFenceCreateInfo exported{VK_STRUCTURE_TYPE_EXPORT_FENCE_CREATE_INFO, nullptr, kFile};
    const auto lender = create(vkCreateFence, vkDestroyFence, {VK_STRUCTURE_TYPE_FENCE_CREATE_INFO, &exported});
    const auto borrower = createFence();
    const VkFenceGetFdInfoKHR request{VK_STRUCTURE_TYPE_FENCE_GET_FD_INFO_KHR, nullptr, lender, kFile};
    VkImportFenceFdInfoKHR import{VK_STRUCTURE_TYPE_IMPORT_FENCE_FD_INFO_KHR, nullptr, borrower,
                                  VK_FENCE_IMPORT_TEMPORARY_BIT, kFile};
    check(EXTENSION(vkGetFenceFdKHR)(plain.device, &request, &import.fd));
    check(EXTENSION(vkImportFenceFdKHR)(plain.device, &import));
    EXPECT_EQ(vkGetFenceStatus(plain.device, borrower), VK_NOT_READY);

    submitEmpty(VK_NULL_HANDLE, VK_NULL_HANDLE, lender);
    EXPECT_NO_THROW(waitFor(borrower));
    check(vkResetFences(plain.device, 1, &import.fence));
    EXPECT_EQ(vkGetFenceStatus(plain.device, borrower), VK_NOT_READY);
    EXPECT_EQ(vkGetFenceStatus(plain.device, lender), VK_SUCCESS);
}

}  // namespace
}  // namespace frisket::test
