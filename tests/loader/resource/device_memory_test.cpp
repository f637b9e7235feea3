// Memory that is allocated after other memory was freed, and so may be the same pages.
#include <sys/mman.h>
#include <unistd.h>
#include <cstring>

#include <algorithm>
#include <optional>
#include <random>
#include <span>

#include "loader/custom_image.h"

namespace frisket::test {
namespace {

constexpr size_t kKibi = 1024;

struct Mapped {
    explicit Mapped(size_t sizeBytes) : memory(allocateMemory({sizeBytes, 1, ~0U})) {
        void* data = nullptr;
        check(vkMapMemory(gpu().device, memory, 0, sizeBytes, 0, &data));
        bytes = {static_cast<uint8_t*>(data), sizeBytes};
    }

    bool holdsOnly(uint8_t value) const {
        return bytes[0] == value && std::memcmp(bytes.data(), &bytes[1], bytes.size() - 1) == 0;
    }

    Owned<VkDeviceMemory> memory;
    std::span<uint8_t> bytes;
};

TEST(DeviceMemory, IsZeroWhateverWasWrittenToFreedMemory) {
    for (const size_t sizeBytes : {4 * kKibi, 200 * kKibi, 1024 * kKibi + 1, 5000 * kKibi}) {
        const std::vector<size_t> placesWritten[] = {{0}, {sizeBytes - 1}, {0, sizeBytes / 2, sizeBytes - 1}};
        for (const std::vector<size_t>& places : placesWritten) {
            const Gpu fresh({.validation = false});
            {
                const Mapped first(sizeBytes);
                for (const size_t place : places) first.bytes[place] = 0xff;
            }
            for (int turn = 0; turn < 2; ++turn) {
                const Mapped next(sizeBytes - turn);
                EXPECT_TRUE(next.holdsOnly(0)) << sizeBytes << " bytes, turn " << turn;
                std::memset(next.bytes.data(), 0xff, next.bytes.size());
            }
        }
    }
}

TEST(DeviceMemory, TheFirstBlockOfACompressedImageBringsInOnePage) {
    const Gpu fresh({.validation = false});
    const VkImageCreateInfo info = imageInfo2D(VK_FORMAT_BC1_RGB_UNORM_BLOCK, 1024, 1024, VK_IMAGE_USAGE_SAMPLED_BIT);
    // A whole number of huge pages, to which the kernel aligns it.
    const Mapped mapped(8192 * kKibi - 64);
    const CustomImage image(info, mapped.memory);
    mapped.bytes[0] = 1;
    std::vector<unsigned char> pages(mapped.bytes.size() / getpagesize() + 1);
    ASSERT_EQ(mincore(mapped.bytes.data(), mapped.bytes.size(), pages.data()), 0);
    EXPECT_EQ(std::ranges::count_if(pages, [](unsigned char page) { return (page & 1) != 0; }), 1);
}

TEST(DeviceMemory, AllocationsThatLiveTogetherShareNoByte) {
    std::mt19937 random(testSeed());
    std::vector<std::optional<Mapped>> slots(6);
    for (int turn = 0; turn < 100; ++turn) {
        const auto slot = static_cast<uint8_t>(random() % slots.size());
        if (slots[slot]) {
            ASSERT_TRUE(slots[slot]->holdsOnly(slot + 1));
            slots[slot].reset();
        } else {
            const Mapped& mapped = slots[slot].emplace(120 * kKibi + random() % (40 * kKibi));
            ASSERT_TRUE(mapped.holdsOnly(0));
            std::memset(mapped.bytes.data(), slot + 1, mapped.bytes.size());
        }
    }
}

// Memory that was never mapped is not cleared again if nothing can have written to it.
TEST(DeviceMemory, IsZeroAfterAQueueOrAHostCopyWroteToMemoryThatWasNeverMapped) {
    constexpr size_t kSizeBytes = 512 * kKibi;
    const VkImageCreateInfo info =
        imageInfo2D(VK_FORMAT_R32_UINT, 1, 1, VK_IMAGE_USAGE_HOST_TRANSFER_BIT | VK_IMAGE_USAGE_TRANSFER_DST_BIT);
    const auto clear = [](VkImage image) {
        const VkClearColorValue color{.uint32 = {7}};
        const VkImageSubresourceRange all{VK_IMAGE_ASPECT_COLOR_BIT, 0, 1, 0, 1};
        submit([&](Commands& commands) { vkCmdClearColorImage(commands, image, kGeneralLayout, &color, 1, &all); });
    };
    const auto copy = [](VkImage image) {
        const uint32_t texel = 7;
        const VkMemoryToImageCopy region{
            VK_STRUCTURE_TYPE_MEMORY_TO_IMAGE_COPY, nullptr, &texel, 0, 0, kColorLayer, {}, {1, 1, 1}};
        const VkCopyMemoryToImageInfo upload{
            VK_STRUCTURE_TYPE_COPY_MEMORY_TO_IMAGE_INFO, nullptr, 0, image, kGeneralLayout, 1, &region};
        check(EXTENSION(vkCopyMemoryToImageEXT)(gpu().device, &upload));
    };
    for (const auto write : {+clear, +copy}) {
        const Gpu fresh({.validation = false});
        {
            const auto memory = allocateMemory({kSizeBytes, 1, ~0U});
            const auto image = create(vkCreateImage, vkDestroyImage, info);
            check(vkBindImageMemory(gpu().device, image, memory, 0));
            write(image);
        }
        allocateMemory({kSizeBytes, 1, ~0U});
        EXPECT_TRUE(Mapped(kSizeBytes).holdsOnly(0));
    }
}

// A structure may be created before its buffer has memory.
struct HostStructure {
    explicit HostStructure(VkDeviceSize sizeBytes)
        : buffer(create(vkCreateBuffer, vkDestroyBuffer,
                        {VK_STRUCTURE_TYPE_BUFFER_CREATE_INFO, nullptr, 0, sizeBytes,
                         VK_BUFFER_USAGE_ACCELERATION_STRUCTURE_STORAGE_BIT_KHR})),
          handle(create(EXTENSION(vkCreateAccelerationStructureKHR), EXTENSION(vkDestroyAccelerationStructureKHR),
                        {.sType = VK_STRUCTURE_TYPE_ACCELERATION_STRUCTURE_CREATE_INFO_KHR,
                         .buffer = buffer,
                         .size = sizeBytes,
                         .type = VK_ACCELERATION_STRUCTURE_TYPE_BOTTOM_LEVEL_KHR})),
          memory(allocateMemory({sizeBytes, 1, ~0U})) {
        check(vkBindBufferMemory(gpu().device, buffer, memory, 0));
    }

    void buildEmpty() const {
        std::array<std::byte, 256> scratch;
        const VkAccelerationStructureBuildGeometryInfoKHR info{
            .sType = VK_STRUCTURE_TYPE_ACCELERATION_STRUCTURE_BUILD_GEOMETRY_INFO_KHR,
            .type = VK_ACCELERATION_STRUCTURE_TYPE_BOTTOM_LEVEL_KHR,
            .dstAccelerationStructure = handle,
            .scratchData = {.hostAddress = scratch.data()}};
        const VkAccelerationStructureBuildRangeInfoKHR range{}, *ranges = &range;
        check(EXTENSION(vkBuildAccelerationStructuresKHR)(gpu().device, VK_NULL_HANDLE, 1, &info, &ranges));
    }

    Owned<VkBuffer> buffer;
    Owned<VkAccelerationStructureKHR> handle;
    Owned<VkDeviceMemory> memory;
};

TEST(DeviceMemory, IsZeroAfterAHostCommandWroteAStructureToMemoryThatWasNeverMapped) {
    constexpr size_t kSizeBytes = 512 * kKibi;
    const auto build = [](const HostStructure& /*source*/, const HostStructure& target) { target.buildEmpty(); };
    const auto clone = [](const HostStructure& source, const HostStructure& target) {
        const VkCopyAccelerationStructureInfoKHR info{VK_STRUCTURE_TYPE_COPY_ACCELERATION_STRUCTURE_INFO_KHR, nullptr,
                                                      source.handle, target.handle};
        check(EXTENSION(vkCopyAccelerationStructureKHR)(gpu().device, VK_NULL_HANDLE, &info));
    };
    const auto deserialize = [](const HostStructure& source, const HostStructure& target) {
        alignas(16) std::array<std::byte, 4 * kKibi> bytes;
        const VkCopyAccelerationStructureToMemoryInfoKHR save{
            .sType = VK_STRUCTURE_TYPE_COPY_ACCELERATION_STRUCTURE_TO_MEMORY_INFO_KHR,
            .src = source.handle,
            .dst = {.hostAddress = bytes.data()},
            .mode = VK_COPY_ACCELERATION_STRUCTURE_MODE_SERIALIZE_KHR};
        check(EXTENSION(vkCopyAccelerationStructureToMemoryKHR)(gpu().device, VK_NULL_HANDLE, &save));
        const VkCopyMemoryToAccelerationStructureInfoKHR load{
            .sType = VK_STRUCTURE_TYPE_COPY_MEMORY_TO_ACCELERATION_STRUCTURE_INFO_KHR,
            .src = {.hostAddress = bytes.data()},
            .dst = target.handle,
            .mode = VK_COPY_ACCELERATION_STRUCTURE_MODE_DESERIALIZE_KHR};
        check(EXTENSION(vkCopyMemoryToAccelerationStructureKHR)(gpu().device, VK_NULL_HANDLE, &load));
    };
    for (const auto write : {+build, +clone, +deserialize}) {
        const Gpu fresh({.validation = false});
        const HostStructure source(4 * kKibi);
        source.buildEmpty();
        write(source, HostStructure(kSizeBytes));
        EXPECT_TRUE(Mapped(kSizeBytes).holdsOnly(0));
    }
}

}  // namespace
}  // namespace frisket::test
