// Command buffers that are allocated, recorded and freed many times.
#include <numeric>
#include <random>

#include "support/kit.h"

namespace frisket::test {
namespace {

class CommandPools : public testing::Test {
protected:
    VkCommandBuffer allocate() const {
        const VkCommandBufferAllocateInfo info{VK_STRUCTURE_TYPE_COMMAND_BUFFER_ALLOCATE_INFO, nullptr, pool,
                                               VK_COMMAND_BUFFER_LEVEL_SECONDARY, 1};
        VkCommandBuffer commands = VK_NULL_HANDLE;
        check(vkAllocateCommandBuffers(gpu().device, &info, &commands));
        return commands;
    }

    void free(VkCommandBuffer commands) const { vkFreeCommandBuffers(gpu().device, pool, 1, &commands); }

    const Owned<VkCommandPool> pool =
        create(vkCreateCommandPool, vkDestroyCommandPool, {VK_STRUCTURE_TYPE_COMMAND_POOL_CREATE_INFO});
};

TEST_F(CommandPools, FreeingAndTrimmingLeaveTheOtherBuffersAlone) {
    constexpr uint32_t kCount = 200;
    const Buffer marks(kCount * sizeof(uint32_t));
    std::mt19937 random(testSeed());
    std::vector<VkCommandBuffer> live;
    std::vector<uint32_t> numbers;
    for (uint32_t number = 0; number < kCount; ++number) {
        const VkCommandBufferInheritanceInfo inherited{VK_STRUCTURE_TYPE_COMMAND_BUFFER_INHERITANCE_INFO};
        const VkCommandBufferBeginInfo begin{VK_STRUCTURE_TYPE_COMMAND_BUFFER_BEGIN_INFO, nullptr, 0, &inherited};
        check(vkBeginCommandBuffer(live.emplace_back(allocate()), &begin));
        vkCmdFillBuffer(live.back(), marks, number * sizeof(uint32_t), sizeof(uint32_t), 1);
        check(vkEndCommandBuffer(live.back()));
        numbers.push_back(number);
        while (live.size() > 1 && random() % 5 < 2) {
            const auto index = static_cast<ptrdiff_t>(random() % live.size());
            free(live[index]);
            live.erase(live.begin() + index);
            numbers.erase(numbers.begin() + index);
        }
        if (random() % 16 == 0) vkTrimCommandPool(gpu().device, pool, 0);
    }
    free(VK_NULL_HANDLE);
    submit([&](Commands& commands) { vkCmdExecuteCommands(commands, uint32_t(live.size()), live.data()); });
    std::vector<uint32_t> expected(kCount);
    for (const uint32_t number : numbers) expected[number] = 1;
    EXPECT_EQ(marks.read<uint32_t>(), expected);
}

TEST_F(CommandPools, ANewBufferHasNoPrivateData) {
    const auto slot =
        create(vkCreatePrivateDataSlot, vkDestroyPrivateDataSlot, {VK_STRUCTURE_TYPE_PRIVATE_DATA_SLOT_CREATE_INFO});
    for (int turn = 0; turn < 2; ++turn) {
        VkCommandBuffer commands = allocate();
        const auto object = reinterpret_cast<uint64_t>(commands);
        uint64_t value = 1;
        vkGetPrivateData(gpu().device, VK_OBJECT_TYPE_COMMAND_BUFFER, object, slot, &value);
        EXPECT_EQ(value, 0);
        check(vkSetPrivateData(gpu().device, VK_OBJECT_TYPE_COMMAND_BUFFER, object, slot, 42));
        free(commands);
    }
}

TEST(Recording, APassKeepsNothingOfTheOneThatWasRecordedInItsPlace) {
    const std::vector twoColors(2, VK_FORMAT_R8G8B8A8_UNORM);
    const Target samples = clearedTarget({.samples = 4, .colorFormats = twoColors});
    const Target resolved = clearedTarget({.colorFormats = twoColors});
    const Target plain = clearedTarget({.format = VK_FORMAT_UNDEFINED});
    submit([&](Commands& commands) {
        samples.record(commands,
                       {.clear = VK_IMAGE_ASPECT_COLOR_BIT, .values = {.color = {1, 1, 1, 1}}, .resolveTo = &resolved},
                       [](const Pass&) {});
        const VkCommandBufferBeginInfo again{VK_STRUCTURE_TYPE_COMMAND_BUFFER_BEGIN_INFO};
        check(vkBeginCommandBuffer(commands.end(), &again));
        plain.record(commands, {}, [](const Pass& pass) {
            pass.clear(VK_IMAGE_ASPECT_COLOR_BIT, {.color = {1, 1, 1, 1}}, {{0, 0}, {40, 70}});
        });
    });
    EXPECT_EQ(plain.color(),
              tabulate<Rgba8>(plain, [](uint32_t x, uint32_t, uint32_t) { return x < 40 ? kWhite : kBlank; }));
    EXPECT_THAT(resolved.color(), Each(kBlank));
    EXPECT_THAT(samples.colorSamples(), Each(kBlank));
}

// Commands and the data that they keep share pages, and meet at every distance from a page's end.
TEST(Recording, KeepsUpdatesOfEverySize) {
    std::vector<uint32_t> words(40000);
    std::iota(words.begin(), words.end(), 1);
    const Buffer result(words.size() * sizeof(uint32_t));
    std::mt19937 random(testSeed());
    submit([&](Commands& commands) {
        for (size_t first = 0, count = 0; first < words.size(); first += count) {
            count = std::min<size_t>(1 + random() % 80, words.size() - first);
            const std::vector<uint32_t> shortLived(&words[first], words.data() + first + count);
            vkCmdUpdateBuffer(commands, result, first * sizeof(uint32_t), count * sizeof(uint32_t), shortLived.data());
        }
    });
    EXPECT_EQ(result.read<uint32_t>(), words);
}

}  // namespace
}  // namespace frisket::test
