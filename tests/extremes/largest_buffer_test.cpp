// Every use of a buffer, at the far end of the largest one. Only the pages that a test touches become resident.
#include <numeric>

#include "support/kit.h"

namespace frisket::test {
namespace {

constexpr VkDeviceSize kGibibyte = VkDeviceSize{1} << 30;
constexpr VkDeviceSize kSizeBytes = 4 * kGibibyte;

struct LargestBuffer : testing::Test {
    const Gpu device{{.validation = false, .robustAccess = true}};
    const VkPhysicalDeviceLimits& limits = device.properties.limits;
    Owned<VkDeviceMemory> memory;
    Owned<VkBuffer> buffer;
    std::byte* bytes = nullptr;
    VkDeviceAddress address = 0;
    const Buffer results{16 * sizeof(uint32_t)};

    LargestBuffer() {
        // Every usage of Vulkan 1.0, and an address.
        constexpr VkBufferUsageFlags kUsage =
            (2 * VK_BUFFER_USAGE_INDIRECT_BUFFER_BIT - 1) | VK_BUFFER_USAGE_SHADER_DEVICE_ADDRESS_BIT;
        buffer = create(vkCreateBuffer, vkDestroyBuffer,
                        {VK_STRUCTURE_TYPE_BUFFER_CREATE_INFO, nullptr, 0, kSizeBytes, kUsage});
        VkMemoryRequirements requirements;
        vkGetBufferMemoryRequirements(device.device, buffer, &requirements);
        memory = allocateMemory(requirements);
        check(vkBindBufferMemory(device.device, buffer, memory, 0));
        check(vkMapMemory(device.device, memory, 0, VK_WHOLE_SIZE, 0, reinterpret_cast<void**>(&bytes)));
        const VkBufferDeviceAddressInfo info{VK_STRUCTURE_TYPE_BUFFER_DEVICE_ADDRESS_INFO, nullptr, buffer};
        address = vkGetBufferDeviceAddress(device.device, &info);
    }

    template <class T>
    VkDeviceSize putBefore(VkDeviceSize endBytes, const std::vector<T>& items) const {
        const VkDeviceSize offsetBytes = endBytes - items.size() * sizeof(T);
        std::memcpy(bytes + offsetBytes, items.data(), items.size() * sizeof(T));
        return offsetBytes;
    }

    std::vector<uint32_t> wordsBefore(VkDeviceSize endBytes, size_t count) const {
        const auto* end = reinterpret_cast<const uint32_t*>(bytes + endBytes);
        return {end - count, end};
    }
};

std::vector<uint32_t> countFrom(uint32_t first) {
    std::vector<uint32_t> numbers(16);
    std::iota(numbers.begin(), numbers.end(), first);
    return numbers;
}

TEST_F(LargestBuffer, IsThatOfTheLimits) {
    VkPhysicalDeviceVulkan13Properties newer{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_VULKAN_1_3_PROPERTIES};
    VkPhysicalDeviceProperties2 properties{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PROPERTIES_2, &newer};
    vkGetPhysicalDeviceProperties2(device.physicalDevice, &properties);
    EXPECT_EQ(newer.maxBufferSize, kSizeBytes);
}

// Invocation `id` takes word `first + id` and adds 100 to it, in each form that an access can have.
TEST_F(LargestBuffer, IsReachedFromItsAddress) {
    for (const char* access : {"take(start.w[first + id]);", "take(start.w[int(first + id)]);",
                               "take(start.w[(first + id) ^ zero]);", "take(start.w[int(first + id) ^ int(zero)]);",
                               "for (uint i = 0; i < 16; ++i) if (i == id) take(start.w[first + i]);",
                               "take(Pairs(start).pairs[first / 2 + id / 2][id % 2]);", "take(end.w[int(id) - 16]);",
                               "if (id == 0) take(end.w[int(zero) - 16]) else take(second.w[id - 1]);",
                               "results[id] = atomicAdd(start.w[first + id], 100);"}) {
        // Across 2 GiB, and up to the end.
        for (const VkDeviceSize endBytes : {2 * kGibibyte + 24, kSizeBytes}) {
            const VkDeviceSize offsetBytes = putBefore(endBytes, countFrom(1));
            std::vector<uint32_t> constants;
            for (const uint64_t wide : {address, address + offsetBytes + 4, address + endBytes, offsetBytes / 4})
                constants.insert(constants.end(), {uint32_t(wide), uint32_t(wide >> 32)});
            dispatch({.shader = std::string(R"(
                          #extension GL_EXT_buffer_reference : require
                          #define take(word) { results[id] = word; word += 100; }
                          layout(local_size_x = 16) in;
                          layout(buffer_reference, buffer_reference_align = 4) buffer Words { uint w[]; };
                          layout(buffer_reference) buffer Pairs { uvec2 pairs[]; };
                          layout(push_constant) uniform P { Words start, second, end; uint first, zero; };
                          layout(binding = 0) buffer R { uint results[]; };
                          void main() { uint id = gl_LocalInvocationIndex; )") +
                                access + "}",
                      .bindings = {storage(results)},
                      .pushConstants = constants});
            EXPECT_EQ(results.read<uint32_t>(), countFrom(1)) << access << endBytes;
            EXPECT_EQ(wordsBefore(endBytes, 16), countFrom(101)) << access << endBytes;
        }
    }
}

TEST_F(LargestBuffer, EndsInTheLargestRangeOfEachDescriptor) {
    putBefore(kSizeBytes, countFrom(1));
    const auto lastBytes = [&](VkDescriptorType type, VkDeviceSize rangeBytes) {
        rangeBytes -= rangeBytes % 16;
        return Binding{type, {buffer, kSizeBytes - rangeBytes, VK_WHOLE_SIZE}};
    };
    const VkDeviceSize texelBytes = VkDeviceSize{limits.maxTexelBufferElements} * 16;
    const Owned<VkBufferView> view = create(vkCreateBufferView, vkDestroyBufferView,
                                            {VK_STRUCTURE_TYPE_BUFFER_VIEW_CREATE_INFO, nullptr, 0, buffer,
                                             VK_FORMAT_R32G32B32A32_UINT, kSizeBytes - texelBytes, VK_WHOLE_SIZE});
    const std::vector<std::pair<std::string, Binding>> cases{
        {"uniform U { uvec4 v[COUNT]; }; uvec4 last(int i) { return v[COUNT - 4 + i]; }",
         lastBytes(VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER, limits.maxUniformBufferRange)},
        {"buffer S { uvec4 v[]; }; uvec4 last(int i) { return v[v.length() - 4 + i] + v[v.length() + i]; }",
         lastBytes(VK_DESCRIPTOR_TYPE_STORAGE_BUFFER, limits.maxStorageBufferRange)},
        {"uniform usamplerBuffer t; uvec4 last(int i) { return texelFetch(t, textureSize(t) - 4 + i); }",
         {.type = VK_DESCRIPTOR_TYPE_UNIFORM_TEXEL_BUFFER, .texelBuffer = view}},
        {"layout(rgba32ui) uniform uimageBuffer t; uvec4 last(int i) { int at = imageSize(t) - 4 + i;"
         "imageStore(t, at, imageLoad(t, at) + 9); return imageLoad(t, at) - 9; }",
         {.type = VK_DESCRIPTOR_TYPE_STORAGE_TEXEL_BUFFER, .texelBuffer = view}}};
    for (const auto& [source, binding] : cases) {
        const Buffer found(16 * sizeof(uint32_t));
        dispatch({.shader = "#define COUNT " + std::to_string(limits.maxUniformBufferRange / 16) +
                            "\nlayout(binding = 1) " + source + R"(
                      layout(local_size_x = 4) in;
                      layout(binding = 0) buffer R { uvec4 found[]; };
                      void main() { found[gl_LocalInvocationIndex] = last(int(gl_LocalInvocationIndex)); })",
                  .bindings = {storage(found), binding}});
        EXPECT_EQ(found.read<uint32_t>(), countFrom(1)) << source;
    }
    EXPECT_EQ(wordsBefore(kSizeBytes, 16), countFrom(10));
}

// The buffer is bound from its start, so the draw's own numbers lead to the end.
TEST_F(LargestBuffer, EndsInVerticesIndicesAndTheParametersOfADraw) {
    const VkDeviceSize vertices = putBefore(kSizeBytes, fullScreen());
    const auto firstVertex = uint32_t(vertices / sizeof(Vertex));
    const VkDeviceSize indices = putBefore(vertices, std::vector<uint16_t>{0, 1, 2, 0});
    const VkDeviceSize wideIndices = putBefore(indices, std::vector{firstVertex, firstVertex + 1, firstVertex + 2});
    const VkDeviceSize parameters = putBefore(wideIndices, std::vector<VkDrawIndirectCommand>{{3, 1, firstVertex, 0}});
    const VkDeviceSize count = putBefore(parameters, std::vector<uint32_t>{1});
    const Target target = clearedTarget();
    target.render([&](const Pass& pass) {
        pass.bind({.passOp = VK_STENCIL_OP_INCREMENT_AND_WRAP}, fullScreen());
        const VkBuffer handle = buffer;
        const VkDeviceSize start = 0;
        vkCmdBindVertexBuffers(pass, 0, 1, &handle, &start);
        vkCmdDraw(pass, 3, 1, firstVertex, 0);
        vkCmdDrawIndirectCount(pass, buffer, parameters, buffer, count, 1, sizeof(VkDrawIndirectCommand));
        vkCmdBindIndexBuffer(pass, buffer, 0, VK_INDEX_TYPE_UINT16);
        vkCmdDrawIndexed(pass, 3, 1, indices / 2, int32_t(firstVertex), 0);
        vkCmdBindIndexBuffer(pass, buffer, 0, VK_INDEX_TYPE_UINT32);
        vkCmdDrawIndexed(pass, 3, 1, wideIndices / 4, 0, 0);
        vkCmdBindVertexBuffers(pass, 0, 1, &handle, &vertices);
        vkCmdDraw(pass, 3, 1, 0, 0);
    });
    EXPECT_THAT(target.stencil(), Each(5));
}

TEST_F(LargestBuffer, IsFilledWholeAndCopiedByHalves) {
    submit([&](Commands& commands) {
        vkCmdFillBuffer(commands, buffer, 0, VK_WHOLE_SIZE, 0x01020304);
        commands.barrier();
        vkCmdUpdateBuffer(commands, buffer, kSizeBytes - 60, 60, countFrom(1).data());
        commands.barrier();
        const VkBufferCopy half{2 * kGibibyte, 0, 2 * kGibibyte};
        vkCmdCopyBuffer(commands, buffer, buffer, 1, &half);
    });
    std::vector<uint32_t> expected = countFrom(0);
    expected[0] = 0x01020304;
    EXPECT_EQ(wordsBefore(kSizeBytes, 16), expected);
    EXPECT_EQ(wordsBefore(2 * kGibibyte, 16), expected);
}

// The longest rows that Vulkan allows, just under 2 GiB.
TEST_F(LargestBuffer, HoldsTheRowsOfAnImageFarApart) {
    constexpr uint32_t kRowTexels = INT32_MAX / 4 - 7;
    const Target target = clearedTarget({.width = 1, .height = 3, .color = {1, 1, 1, 1}});
    const VkBufferImageCopy copy{60, kRowTexels, 0, {VK_IMAGE_ASPECT_COLOR_BIT, 0, 0, 1}, {}, {1, 3, 1}};
    submit([&](Commands& commands) {
        vkCmdCopyImageToBuffer(commands, target.colors[0], VK_IMAGE_LAYOUT_GENERAL, buffer, 1, &copy);
    });
    EXPECT_THAT(wordsBefore(kSizeBytes, 2), ElementsAre(0, UINT32_MAX));
}

}  // namespace
}  // namespace frisket::test
