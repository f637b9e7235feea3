// Random sequences of passes, dispatches and copies over a few shared resources. Submitted at once, their jobs overlap.
// The result must be that of a serial run, in which each step is submitted alone and waited for.
#include <algorithm>
#include <deque>

#include "support/kit.h"
#include "support/random.h"

namespace frisket::test {
namespace {

// Nine tiles, and too large for a copy to be run without a job.
constexpr uint32_t kSide = 184;
constexpr uint32_t kWords = kSide * kSide;
constexpr VkDeviceSize kBytes = kWords * sizeof(uint32_t);
constexpr uint32_t kResourceCount = 4;

// Words of the buffer `arguments`, which decide what later commands do.
constexpr VkDeviceSize kDrawOffset = 0, kDispatchOffset = 16, kPredicateOffset = 28, kIndexOffset = 32;

const std::string kPreamble = R"(
    #extension GL_EXT_buffer_reference : require
    layout(buffer_reference) buffer Words { uint words[]; };
    layout(push_constant) uniform P { Words addressed; uint salt; };
    uint mixed(uint a, uint b) { return (a ^ a >> 15) * 0x2c1b3c6du + b * 31u + salt; }
)";
const std::string kBuffers = R"(
    layout(binding = 0) readonly buffer S { uint source[]; };
    layout(binding = 1) buffer D { uint destination[]; };
)";
const std::string kComputeStart = kPreamble + R"(
    layout(local_size_x = 184) in;
    #define i gl_GlobalInvocationID.x
    #define pixel ivec2(gl_LocalInvocationID.x, gl_WorkGroupID.x)
)";
const std::string kVertexStart = kPreamble + R"(
    layout(location = 1) in vec4 fetched;
    layout(location = 0) flat out uint value;
    void place() { gl_Position = vec4(gl_VertexIndex % 3 == 1 ? 3 : -1, gl_VertexIndex % 3 == 2 ? 3 : -1, 0, 1); }
)";
const std::string kFragmentStart = kPreamble + R"(
    layout(location = 0) flat in uint value;
    layout(location = 0) out vec4 result;
    #define pixel ivec2(gl_FragCoord.xy)
    #define i (pixel.y * 184 + pixel.x)
    // What was there shows through in a pattern that depends on all the inputs.
    void show(uint bits) { if (mixed(bits, i) >> 31 == 0) discard; result = unpackUnorm4x8(bits); }
)";

struct Resources {
    explicit Resources(uint32_t seed) {
        Random random(seed);
        std::vector<uint32_t> words(kWords);
        const auto fresh = [&] {
            std::ranges::generate(words, [state = random.bits()]() mutable { return state = state * 69069 + 1; });
            return words;
        };
        for (uint32_t i = 0; i < kResourceCount; ++i) {
            buffers.emplace_back(fresh());
            targets.push_back(clearedTarget({.format = VK_FORMAT_UNDEFINED, .width = kSide, .height = kSide}));
            image(i).write(fresh());
        }
    }

    const Image& image(uint32_t index) const { return targets[index].colors[0]; }

    std::vector<std::vector<uint32_t>> contents() const {
        std::vector all(1, arguments.read<uint32_t>());
        for (const Buffer& buffer : buffers) all.push_back(buffer.read<uint32_t>());
        for (const Target& target : targets) all.push_back(target.color<uint32_t>());
        return all;
    }

    std::vector<Buffer> buffers;
    std::vector<Target> targets;
    Buffer arguments{std::vector<uint32_t>{3, 1, 0, 0, kSide, 1, 1, 1, 0, 1, 2}};
};

// One command, or one pass. It reads resources numbered `from_`, and writes those numbered `to_`.
class Step {
public:
    Step(const Resources& resources, Commands& commands, uint32_t seed)
        : resources_(resources), commands_(commands), random_(seed) {}

    void record() {
        constexpr std::array kKinds{&Step::drawPass, &Step::drawPass, &Step::compute, &Step::transfer};
        (this->*kKinds[random_.below(kKinds.size())])();
    }

private:
    VkBuffer source() const { return resources_.buffers[from_]; }
    VkBuffer destination() const { return resources_.buffers[to_]; }
    const Image& sourceImage() const { return resources_.image(from_); }
    const Image& destinationImage() const { return resources_.image(to_); }

    std::vector<uint32_t> constants(uint32_t addressedBuffer) {
        const VkDeviceAddress address = resources_.buffers[addressedBuffer].address();
        return {uint32_t(address), uint32_t(address >> 32), random_.bits()};
    }

    void compute() {
        Compute job{.bindings = {storage(source()), storage(destination())}, .pushConstants = constants(to_)};
        const auto code = [&](const std::string& declarations, const std::string& body) {
            job.shader = kComputeStart + declarations + "void main() {" + body + "}";
        };
        uint32_t groups = kSide;
        switch (random_.below(6)) {
            case 0: code(kBuffers, "destination[i] = mixed(destination[i], source[i]);"); break;
            case 1: code(kBuffers, "addressed.words[i] = mixed(addressed.words[i], source[i]);"); break;
            case 2:
                // Halves of buffers, which conflict only if they are the same half.
                groups /= 2;
                for (Binding& binding : job.bindings)
                    binding.buffer = {binding.buffer.buffer, random_.below(2) * kBytes / 2, kBytes / 2};
                code(kBuffers, "atomicAdd(destination[i], mixed(source[i], i));");
                break;
            case 3:
                job.bindings = {sampled(sourceImage().view()), storage(destinationImage().view())};
                code("layout(binding = 0) uniform sampler2D from; layout(binding = 1, rgba8) uniform image2D to;",
                     "uint old = packUnorm4x8(imageLoad(to, pixel));"
                     "imageStore(to, pixel, unpackUnorm4x8(mixed(old, packUnorm4x8(texelFetch(from, pixel, 0)))));");
                break;
            default:
                groups = 1;
                job.bindings[1] = storage(VkBuffer(resources_.arguments));
                code(kBuffers,
                     "uint n = mixed(source[0], 0) >> 8; if (i == 0) { destination[2] = n % 99 * 3;"
                     "destination[4] = n % 184 + 1; destination[7] = n & 1;"
                     "for (int k = 0; k < 3; ++k) destination[8 + k] = n % 97 * 3 + k; }");
        }
        bindCompute(commands_, job);
        if (groups == kSide && random_.oneIn(2))
            return vkCmdDispatchIndirect(commands_, resources_.arguments, kDispatchOffset);
        vkCmdDispatch(commands_, groups, 1, 1);
    }

    Draw randomDraw() {
        Draw draw{.stencilTest = false,
                  .bindings = {storage(source()), storage(destination()), sampled(sourceImage().view())},
                  .pushConstants = constants(from_)};
        const auto code = [&](const std::string& vertex, const std::string& fragment) {
            draw.vertexShader = kVertexStart + kBuffers + "void main() { place();" + vertex + "}";
            draw.fragmentShader = kFragmentStart + kBuffers + "layout(binding = 2) uniform sampler2D from;" +
                                  "void main() {" + fragment + "}";
        };
        const std::string plain = "value = gl_VertexIndex;";
        switch (random_.below(6)) {
            case 0: code("value = source[gl_VertexIndex];", "show(value);"); break;
            case 1: code("value = floatBitsToUint(fetched.x);", "show(value);"); break;
            case 2: code(plain + "destination[gl_VertexIndex] = salt;", "show(value);"); break;
            case 3: code(plain, "show(mixed(value, packUnorm4x8(texelFetch(from, pixel, 0))));"); break;
            case 4: code(plain, "show(mixed(value, addressed.words[i]));"); break;
            default: code(plain, "destination[i] = mixed(destination[i], source[i]); show(value);");
        }
        return draw;
    }

    void drawOnce(const Pass& pass) {
        bindDraw(commands_, pass.layout, randomDraw());
        const VkBuffer vertices = source();
        const VkDeviceSize start = 0;
        vkCmdBindVertexBuffers(pass, 0, 1, &vertices, &start);
        vkCmdBindIndexBuffer(pass, resources_.arguments, kIndexOffset, VK_INDEX_TYPE_UINT32);
        const VkConditionalRenderingBeginInfoEXT condition{VK_STRUCTURE_TYPE_CONDITIONAL_RENDERING_BEGIN_INFO_EXT,
                                                           nullptr, resources_.arguments, kPredicateOffset};
        switch (random_.below(6)) {
            case 0: return vkCmdDrawIndirect(pass, resources_.arguments, kDrawOffset, 1, 0);
            case 1: return vkCmdDrawIndexed(pass, 3, 1, 0, 0, 0);
            case 2:
                EXTENSION(vkCmdBeginConditionalRenderingEXT)(pass, &condition);
                vkCmdDraw(pass, 3, 1, 0, 0);
                return EXTENSION(vkCmdEndConditionalRenderingEXT)(pass);
            default: return vkCmdDraw(pass, 3, 1, 0, 0);
        }
    }

    // Now and then the samples that pass are counted into the destination buffer.
    void drawPass() {
        const bool counts = random_.oneIn(6);
        const VkQueryPool pool =
            commands_.keep(create(vkCreateQueryPool, vkDestroyQueryPool,
                                  {VK_STRUCTURE_TYPE_QUERY_POOL_CREATE_INFO, nullptr, 0, VK_QUERY_TYPE_OCCLUSION, 1}));
        vkCmdResetQueryPool(commands_, pool, 0, 1);
        resources_.targets[to_].record(commands_, {}, [&](const Pass& pass) {
            if (counts) vkCmdBeginQuery(pass, pool, 0, VK_QUERY_CONTROL_PRECISE_BIT);
            drawOnce(pass);
            if (counts) vkCmdEndQuery(pass, pool, 0);
            if (random_.oneIn(4)) pass.clear(VK_IMAGE_ASPECT_COLOR_BIT, {.color = {1, 0, 1, 0}}, {{60, 60}, {9, 9}});
        });
        if (counts) vkCmdCopyQueryPoolResults(commands_, pool, 0, 1, destination(), 0, 4, VK_QUERY_RESULT_WAIT_BIT);
    }

    // Of the whole resource, of its first row or of its last.
    void transfer() {
        const uint32_t rows = random_.oneIn(2) ? kSide : 1;
        const int32_t top = random_.oneIn(2) ? 0 : int32_t(kSide - rows);
        const VkDeviceSize offset = top * kBytes / kSide, size = rows * kBytes / kSide;
        constexpr VkImageSubresourceLayers kColor{VK_IMAGE_ASPECT_COLOR_BIT, 0, 0, 1};
        constexpr VkImageLayout kGeneral = VK_IMAGE_LAYOUT_GENERAL;
        const VkBufferCopy bytes{offset, offset, size};
        const VkBufferImageCopy texels{offset, 0, 0, kColor, {0, top, 0}, {kSide, rows, 1}};
        const int32_t bottom = top + int32_t(rows);
        const VkImageBlit mirror{kColor, {{0, top, 0}, {kSide, bottom, 1}}, kColor, {{kSide, top, 0}, {0, bottom, 1}}};
        switch (random_.below(5)) {
            case 0: return vkCmdCopyBuffer(commands_, source(), destination(), 1, &bytes);
            case 1: return vkCmdCopyBufferToImage(commands_, source(), destinationImage(), kGeneral, 1, &texels);
            case 2: return vkCmdCopyImageToBuffer(commands_, sourceImage(), kGeneral, destination(), 1, &texels);
            case 3: return vkCmdFillBuffer(commands_, destination(), offset, size, random_.bits());
            default:
                vkCmdBlitImage(commands_, sourceImage(), kGeneral, destinationImage(), kGeneral, 1, &mirror,
                               VK_FILTER_NEAREST);
        }
    }

    const Resources& resources_;
    Commands& commands_;
    Random random_;
    uint32_t from_ = random_.below(kResourceCount);
    uint32_t to_ = (from_ + 1 + random_.below(kResourceCount - 1)) % kResourceCount;
};

// Each step is followed by a barrier, and some by the end of a submission, which nothing waits for.
void runAtOnce(const Resources& resources, const std::vector<uint32_t>& steps) {
    std::deque<Commands> submitted(1);
    for (const uint32_t seed : steps) {
        Step(resources, submitted.back(), seed).record();
        submitted.back().barrier();
        if (seed % 8 == 0) submitted.emplace_back();
    }
    std::vector<VkCommandBuffer> handles;
    std::vector<VkSubmitInfo> infos;
    handles.reserve(submitted.size());
    for (const Commands& commands : submitted) {
        infos.push_back({.sType = VK_STRUCTURE_TYPE_SUBMIT_INFO,
                         .commandBufferCount = 1,
                         .pCommandBuffers = &handles.emplace_back(commands.end())});
    }
    const Owned<VkFence> fence = createFence();
    check(vkQueueSubmit(gpu().queue, infos.size(), infos.data(), fence));
    waitFor(fence);
}

TEST(Overlap, RandomSequencesGiveTheResultOfASerialRun) {
    const Gpu device({.validation = false});
    Random random(testSeed());
    for (uint32_t round = 0; round < 100; ++round) {
        // Most are short, so that later steps hardly cover up a mistake. Some have more jobs than a queue holds.
        std::vector<uint32_t> steps(round % 20 == 0 ? 80 : 10);
        for (uint32_t& seed : steps) seed = random.bits();
        const Resources serial(round), overlapped(round);
        for (const uint32_t seed : steps) submit([&](Commands& commands) { Step(serial, commands, seed).record(); });
        runAtOnce(overlapped, steps);
        ASSERT_TRUE(serial.contents() == overlapped.contents()) << "in round " << round;
    }
}

// One buffer reads what the other has just been filled with, at another address.
TEST(Overlap, TwoMappingsOfOneFileAreTheSameMemory) {
    const Gpu device({.validation = false});
    constexpr auto kFile = VK_EXTERNAL_MEMORY_HANDLE_TYPE_OPAQUE_FD_BIT;
    const auto allocate = [](const void* next) {
        return create(vkAllocateMemory, vkFreeMemory, {VK_STRUCTURE_TYPE_MEMORY_ALLOCATE_INFO, next, kBytes});
    };
    const VkExportMemoryAllocateInfo exported{VK_STRUCTURE_TYPE_EXPORT_MEMORY_ALLOCATE_INFO, nullptr, kFile};
    const Owned<VkDeviceMemory> original = allocate(&exported);
    const VkMemoryGetFdInfoKHR request{VK_STRUCTURE_TYPE_MEMORY_GET_FD_INFO_KHR, nullptr, original, kFile};
    VkImportMemoryFdInfoKHR imported{VK_STRUCTURE_TYPE_IMPORT_MEMORY_FD_INFO_KHR, nullptr, kFile};
    check(EXTENSION(vkGetMemoryFdKHR)(device.device, &request, &imported.fd));
    const Owned<VkDeviceMemory> alias = allocate(&imported);

    const VkExternalMemoryBufferCreateInfo external{VK_STRUCTURE_TYPE_EXTERNAL_MEMORY_BUFFER_CREATE_INFO, nullptr,
                                                    kFile};
    constexpr VkBufferUsageFlags kUsage = VK_BUFFER_USAGE_TRANSFER_SRC_BIT | VK_BUFFER_USAGE_TRANSFER_DST_BIT;
    std::vector<Owned<VkBuffer>> buffers;
    for (const VkDeviceMemory memory : {original.get(), alias.get()}) {
        buffers.push_back(create(vkCreateBuffer, vkDestroyBuffer,
                                 {VK_STRUCTURE_TYPE_BUFFER_CREATE_INFO, &external, 0, kBytes, kUsage}));
        check(vkBindBufferMemory(device.device, buffers.back(), memory, 0));
    }
    const Buffer seen(8 * sizeof(uint32_t));
    submit([&](Commands& commands) {
        for (uint32_t i = 0; i < 8; ++i) {
            vkCmdFillBuffer(commands, buffers[0], 0, kBytes, i + 1);
            commands.barrier();
            const VkBufferCopy lastWord{kBytes - sizeof(uint32_t), i * sizeof(uint32_t), sizeof(uint32_t)};
            vkCmdCopyBuffer(commands, buffers[1], seen, 1, &lastWord);
            commands.barrier();
        }
    });
    EXPECT_THAT(seen.read<uint32_t>(), ElementsAre(1, 2, 3, 4, 5, 6, 7, 8));
}

}  // namespace
}  // namespace frisket::test
