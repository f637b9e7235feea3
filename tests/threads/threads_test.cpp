// What Vulkan lets the threads of a program do at once. The pictures show a wrong result, and the preset tsan a race.
#include <latch>
#include <numeric>
#include <thread>

#include "support/kit.h"

namespace frisket::test {
namespace {

// The layer's locks would put the threads in an order, and so hide a race.
constexpr GpuOptions kNoLayer{.validation = false};

// Several tiles, so that the driver's own workers run too.
constexpr uint32_t kWidth = 150;
constexpr uint32_t kHeight = 70;

// The threads start together. An exception fails the test.
void onThreads(uint32_t count, const std::function<void(uint32_t)>& work) {
    std::latch start(count);
    std::vector<std::jthread> threads;
    threads.reserve(count);
    for (uint32_t index = 0; index < count; ++index) {
        threads.emplace_back([&, index] {
            start.arrive_and_wait();
            EXPECT_NO_THROW(work(index)) << "in thread " << index;
        });
    }
}

Owned<VkPipelineCache> createCache(const std::vector<char>& data = {}) {
    return create(vkCreatePipelineCache, vkDestroyPipelineCache,
                  {VK_STRUCTURE_TYPE_PIPELINE_CACHE_CREATE_INFO, nullptr, 0, data.size(), data.data()});
}

// Other threads may add to the cache between the two calls.
std::vector<char> dataOf(VkPipelineCache cache) {
    size_t sizeBytes = 0;
    check(vkGetPipelineCacheData(gpu().device, cache, &sizeBytes, nullptr));
    std::vector<char> data(sizeBytes);
    EXPECT_THAT(vkGetPipelineCacheData(gpu().device, cache, &sizeBytes, data.data()),
                testing::AnyOf(VK_SUCCESS, VK_INCOMPLETE));
    data.resize(sizeBytes);
    return data;
}

Rgba8 texelAt(uint32_t x, uint32_t y) { return {uint8_t(x), uint8_t(y), 0, 255}; }

// Copies the texture, with the constant as its blue.
Draw texturedDraw(VkImageView texture) {
    return {.fragmentShader = R"(
                layout(constant_id = 0) const uint kBlue = 0;
                layout(binding = 0) uniform sampler2D picture;
                layout(location = 0) out vec4 result;
                void main() {
                    result = texture(picture, gl_FragCoord.xy / textureSize(picture, 0));
                    result.b = kBlue / 255.0;
                })",
            .bindings = {sampled(texture)}};
}

// Each of these three creates, allocates, records, submits and checks. Equal numbers ask for the same routines.
void drawWithANewPipeline(VkImageView texture, uint32_t blue) {
    const VkSpecializationMapEntry entry{0, 0, sizeof blue};
    const VkSpecializationInfo constants{1, &entry, sizeof blue, &blue};
    std::vector<VkPipelineShaderStageCreateInfo> stages;
    Draw draw = texturedDraw(texture);
    draw.customize = [&](VkGraphicsPipelineCreateInfo& info) {
        stages.assign(info.pStages, info.pStages + info.stageCount);
        stages.back().pSpecializationInfo = &constants;
        info.pStages = stages.data();
    };
    const Target target = clearedTarget({.width = kWidth, .height = kHeight});
    EXPECT_EQ(target.count(draw), target.pixelCount());
    const auto expected = [&](uint32_t x, uint32_t y, uint32_t) {
        Rgba8 texel = texelAt(x, y);
        texel[2] = uint8_t(blue);
        return texel;
    };
    EXPECT_TRUE(sameSamples(target, target.color(), tabulate<Rgba8>(target, expected)));
}

// The state is dynamic, so threads that share the device share the pipeline.
void drawIntoTheStencil(uint32_t number) {
    constexpr std::pair<VkStencilOp, uint8_t> kResults[] = {{VK_STENCIL_OP_INCREMENT_AND_WRAP, 0x11},
                                                            {VK_STENCIL_OP_DECREMENT_AND_WRAP, 0x0f},
                                                            {VK_STENCIL_OP_INVERT, 0xef},
                                                            {VK_STENCIL_OP_ZERO, 0x00}};
    const auto [operation, result] = kResults[number % std::size(kResults)];
    const Target target = clearedTarget({.width = kWidth, .height = kHeight, .stencil = 0x10});
    target.drawFullScreen({.passOp = operation, .dynamicDepthStencil = true});
    EXPECT_TRUE(sameSamples(target, target.stencil(), std::vector(target.pixelCount(), result)));
    EXPECT_TRUE(sameSamples(target, target.color(), std::vector(target.pixelCount(), kWhite)));
}

void scaleNumbers(uint32_t factor) {
    std::vector<uint32_t> numbers(size_t{32} * 64);
    std::iota(numbers.begin(), numbers.end(), 0);
    const Buffer buffer(numbers);
    dispatch({.shader = R"(
                  layout(local_size_x = 64) in;
                  layout(constant_id = 0) const uint kFactor = 1;
                  layout(binding = 0) buffer B { uint numbers[]; };
                  void main() { numbers[gl_GlobalInvocationID.x] *= kFactor; })",
              .bindings = {storage(buffer)},
              .specialization = {factor},
              .groups = {32, 1, 1}});
    for (uint32_t& number : numbers) number *= factor;
    EXPECT_EQ(buffer.read<uint32_t>(), numbers);
}

// A device, and what its threads share: a pipeline cache, a texture, and all that the kit has cached.
struct SharedDevice {
    SharedDevice() {
        device.pipelineCache = cache;
        texture.write(tabulate<Rgba8>({{.width = kWidth, .height = kHeight}},
                                      [](uint32_t x, uint32_t y, uint32_t) { return texelAt(x, y); }));
        // The threads are to be the first to sample the texture.
        const Image spare({});
        clearedTarget().drawFullScreen(texturedDraw(spare.view()));
        drawIntoTheStencil(0);
        scaleNumbers(1);
    }

    Gpu device{kNoLayer};
    Owned<VkPipelineCache> cache = createCache();
    Image texture{{.width = kWidth, .height = kHeight}};
    VkImageView view = texture.view();
};

TEST(Threads, RecordCompileAllocateAndSubmitOnSeveralDevices) {
    constexpr uint32_t kThreads = 12;
    constexpr uint32_t kRounds = 4;
    const std::array<SharedDevice, 3> devices;
    const size_t firstSizeBytes = dataOf(devices.back().cache).size();
    onThreads(kThreads, [&](uint32_t thread) {
        const SharedDevice& shared = devices[thread % devices.size()];
        const Gpu mine(&shared.device);
        for (uint32_t round = 0; round < kRounds; ++round) {
            // Half of the threads want each routine at the same time.
            const uint32_t number = 2 * round + thread % 2;
            drawWithANewPipeline(shared.view, number);
            drawIntoTheStencil(number);
            scaleNumbers(number);
            const Owned<VkPipelineCache> copy = createCache(dataOf(shared.cache));
            const VkPipelineCache source = shared.cache;
            check(vkMergePipelineCaches(gpu().device, copy, 1, &source));
        }
    });
    // Each cache was given the same pipelines, and lost none.
    const std::vector<char> data = dataOf(devices.back().cache);
    EXPECT_GT(data.size(), firstSizeBytes);
    for (const SharedDevice& shared : devices) {
        const Gpu mine(&shared.device);
        EXPECT_TRUE(dataOf(shared.cache) == data);
    }
}

// The compiler's threads start with the first device, and end with the last.
TEST(Threads, InstancesAndDevicesComeAndGo) {
    onThreads(4, [](uint32_t thread) {
        for (uint32_t round = 0; round < 3; ++round) {
            const Gpu own(kNoLayer);
            drawIntoTheStencil(thread + round);
            scaleNumbers(100 + thread + round);
        }
    });
}

// Only the semaphore orders one thread's reading of the buffer after another's submission.
TEST(Threads, ATimelineSemaphoreHandsMemoryOn) {
    constexpr uint32_t kThreads = 4;
    constexpr uint32_t kTurns = 64;
    const Gpu device(kNoLayer);
    const VkSemaphoreTypeCreateInfo timeline{VK_STRUCTURE_TYPE_SEMAPHORE_TYPE_CREATE_INFO, nullptr,
                                             VK_SEMAPHORE_TYPE_TIMELINE};
    const Owned<VkSemaphore> owned =
        create(vkCreateSemaphore, vkDestroySemaphore, {VK_STRUCTURE_TYPE_SEMAPHORE_CREATE_INFO, &timeline});
    const VkSemaphore turns = owned;
    const Buffer counter(sizeof(uint32_t));
    onThreads(kThreads, [&](uint32_t thread) {
        for (uint64_t turn = thread; turn < kTurns; turn += kThreads) {
            const VkSemaphoreWaitInfo wait{VK_STRUCTURE_TYPE_SEMAPHORE_WAIT_INFO, nullptr, 0, 1, &turns, &turn};
            check(vkWaitSemaphores(device.device, &wait, UINT64_MAX));
            const uint32_t count = counter.read<uint32_t>()[0];
            submit([&](Commands& commands) { vkCmdFillBuffer(commands, counter, 0, VK_WHOLE_SIZE, count + 1); });
            const VkSemaphoreSignalInfo signal{VK_STRUCTURE_TYPE_SEMAPHORE_SIGNAL_INFO, nullptr, turns, turn + 1};
            check(vkSignalSemaphore(device.device, &signal));
        }
    });
    EXPECT_THAT(counter.read<uint32_t>(), ElementsAre(kTurns));
}

}  // namespace
}  // namespace frisket::test
