// The work of work.h for sparse resources, and for descriptors in the program's own memory.
#include <numeric>

#include "features/work.h"
#include "support/shaders.h"

namespace frisket::test {
namespace {

using std::to_string;

constexpr VkDeviceSize kBlockBytes = 65536;
constexpr size_t kBufferDescriptorBytes = 16;

Owned<VkDeviceMemory> allocateBlocks(uint32_t count) { return allocateMemory({count * kBlockBytes, kBlockBytes, 1}); }

void bindAndWait(VkBindSparseInfo info) {
    info.sType = VK_STRUCTURE_TYPE_BIND_SPARSE_INFO;
    check(vkQueueBindSparse(gpu().queue, 1, &info, VK_NULL_HANDLE));
    check(vkQueueWaitIdle(gpu().queue));
}

std::vector<uint32_t> fromOneTo(uint32_t count) {
    std::vector<uint32_t> numbers(count);
    std::iota(numbers.begin(), numbers.end(), 1);
    return numbers;
}

}  // namespace

void writeSparseBuffers(uint32_t count, VkDeviceSize sizeBytes) {
    const Owned<VkDeviceMemory> memory = allocateBlocks(count);
    std::vector<Owned<VkBuffer>> buffers;
    for (uint32_t i = 0; i < count; ++i) {
        buffers.push_back(create(vkCreateBuffer, vkDestroyBuffer,
                                 {VK_STRUCTURE_TYPE_BUFFER_CREATE_INFO, nullptr,
                                  VK_BUFFER_CREATE_SPARSE_BINDING_BIT | VK_BUFFER_CREATE_SPARSE_RESIDENCY_BIT,
                                  sizeBytes, VK_BUFFER_USAGE_TRANSFER_SRC_BIT | VK_BUFFER_USAGE_TRANSFER_DST_BIT}));
        const VkSparseMemoryBind bind{sizeBytes - kBlockBytes, kBlockBytes, memory, i * kBlockBytes};
        const VkSparseBufferMemoryBindInfo info{buffers.back(), 1, &bind};
        bindAndWait({.bufferBindCount = 1, .pBufferBinds = &info});
    }
    // The word before the last block is not bound, and must stay zero.
    const Buffer words(size_t{2} * count * sizeof(uint32_t));
    submit([&](Commands& commands) {
        const VkDeviceSize firstBytes = sizeBytes - kBlockBytes - 4;
        for (uint32_t i = 0; i < count; ++i) vkCmdFillBuffer(commands, buffers[i], firstBytes, VK_WHOLE_SIZE, i + 1);
        commands.barrier();
        for (VkDeviceSize i = 0; i < count; ++i) {
            const VkBufferCopy copies[] = {{sizeBytes - 4, 4 * i, 4}, {firstBytes, 4 * (count + i), 4}};
            vkCmdCopyBuffer(commands, buffers[i], words, 2, copies);
        }
    });
    std::vector<uint32_t> expected = fromOneTo(count);
    expected.resize(size_t{2} * count);
    expectWords(words, expected);
}

void writeSparseImage(uint32_t side) {
    constexpr VkExtent3D kBlock{128, 128, 1};  // The standard one, for texels of 32 bits.
    const Owned<VkDeviceMemory> memory = allocateBlocks(1);
    const Image image({.format = VK_FORMAT_R32_UINT,
                       .width = side,
                       .height = side,
                       .flags = VK_IMAGE_CREATE_SPARSE_BINDING_BIT | VK_IMAGE_CREATE_SPARSE_RESIDENCY_BIT});
    const VkSparseImageMemoryBind bind{
        {VK_IMAGE_ASPECT_COLOR_BIT}, {int32_t(side - kBlock.width), int32_t(side - kBlock.height), 0}, kBlock, memory};
    const VkSparseImageMemoryBindInfo info{image, 1, &bind};
    bindAndWait({.imageBindCount = 1, .pImageBinds = &info});
    const Buffer words(4 * sizeof(uint32_t));
    dispatch({.shader = R"(
                  #extension GL_ARB_sparse_texture2 : require
                  layout(local_size_x = 2) in;
                  layout(binding = 0, r32ui) coherent uniform uimage2D image;
                  layout(binding = 1) buffer B { uvec2 results[]; };
                  void main() {
                      ivec2 at = imageSize(image) - ivec2(1 + 128 * gl_LocalInvocationIndex, 1);
                      imageStore(image, at, uvec4(7));
                      uvec4 texel;
                      bool isResident = sparseTexelsResidentARB(sparseImageLoadARB(image, at, texel));
                      results[gl_LocalInvocationIndex] = uvec2(texel.x, isResident);
                  })",
              .bindings = {storage(image.view()), storage(words)}});
    expectWords(words, {7, 1, 0, 0});
}

void readDescriptorBuffers(uint32_t count, VkDeviceSize sizeBytes) {
    constexpr VkBufferUsageFlags kUsage = VK_BUFFER_USAGE_RESOURCE_DESCRIPTOR_BUFFER_BIT_EXT;
    const VkDescriptorSetLayoutBinding binding{0, VK_DESCRIPTOR_TYPE_STORAGE_BUFFER, 1, VK_SHADER_STAGE_ALL};
    const auto set = create(vkCreateDescriptorSetLayout, vkDestroyDescriptorSetLayout,
                            {VK_STRUCTURE_TYPE_DESCRIPTOR_SET_LAYOUT_CREATE_INFO, nullptr,
                             VK_DESCRIPTOR_SET_LAYOUT_CREATE_DESCRIPTOR_BUFFER_BIT_EXT, 1, &binding});
    const std::vector<VkDescriptorSetLayout> sets(count, set);
    const auto layout = create(vkCreatePipelineLayout, vkDestroyPipelineLayout,
                               {VK_STRUCTURE_TYPE_PIPELINE_LAYOUT_CREATE_INFO, nullptr, 0, count, sets.data()});
    VkDeviceSize setBytes = 0, bindingOffsetBytes = 0;
    EXTENSION(vkGetDescriptorSetLayoutSizeEXT)(gpu().device, set, &setBytes);
    EXTENSION(vkGetDescriptorSetLayoutBindingOffsetEXT)(gpu().device, set, 0, &bindingOffsetBytes);

    // Set i writes i + 1 to word i.
    const Buffer words(count * sizeof(uint32_t));
    const VkDescriptorAddressInfoEXT range{VK_STRUCTURE_TYPE_DESCRIPTOR_ADDRESS_INFO_EXT, nullptr, words.address(),
                                           count * sizeof(uint32_t)};
    const VkDescriptorGetInfoEXT descriptor{
        VK_STRUCTURE_TYPE_DESCRIPTOR_GET_INFO_EXT, nullptr, binding.descriptorType, {.pStorageBuffer = &range}};
    std::string blocks, statements;
    std::vector<LazyBuffer> buffers;
    std::vector<VkDescriptorBufferBindingInfoEXT> bound;
    for (uint32_t i = 0; i < count; ++i) {
        const std::string number = to_string(i);
        blocks += "layout(set = " + number + ", binding = 0) buffer B" + number + " { uint words" + number + "[]; };";
        statements += "words" + number + "[" + number + "] = " + number + " + 1;";
        const LazyBuffer& buffer = buffers.emplace_back(sizeBytes, kUsage);
        EXTENSION(vkGetDescriptorEXT)(gpu().device, &descriptor, kBufferDescriptorBytes,
                                      buffer.data + sizeBytes - setBytes + bindingOffsetBytes);
        bound.push_back({VK_STRUCTURE_TYPE_DESCRIPTOR_BUFFER_BINDING_INFO_EXT, nullptr, buffer.address, kUsage});
    }
    const auto pipeline = createComputePipeline(blocks + "void main() {" + statements + "}", layout, nullptr,
                                                VK_PIPELINE_CREATE_DESCRIPTOR_BUFFER_BIT_EXT);
    submit([&](Commands& commands) {
        EXTENSION(vkCmdBindDescriptorBuffersEXT)(commands, count, bound.data());
        const VkDeviceSize offsetBytes = sizeBytes - setBytes;
        const auto setOffsets = EXTENSION(vkCmdSetDescriptorBufferOffsetsEXT);
        for (uint32_t i = 0; i < count; ++i)
            setOffsets(commands, VK_PIPELINE_BIND_POINT_COMPUTE, layout, i, 1, &i, &offsetBytes);
        vkCmdBindPipeline(commands, VK_PIPELINE_BIND_POINT_COMPUTE, pipeline);
        vkCmdDispatch(commands, 1, 1, 1);
    });
    expectWords(words, fromOneTo(count));
}

void readDescriptorHeap(VkDeviceSize sizeBytes) {
    constexpr uint32_t kLastPushOffsetBytes = 252;
    const LazyBuffer heap(sizeBytes, VK_BUFFER_USAGE_DESCRIPTOR_HEAP_BIT_EXT);
    const auto index = uint32_t(sizeBytes / kBufferDescriptorBytes - 1);
    const Buffer word(sizeof(uint32_t));
    const VkDeviceAddressRangeEXT range{word.address(), sizeof(uint32_t)};
    const VkResourceDescriptorInfoEXT descriptor{VK_STRUCTURE_TYPE_RESOURCE_DESCRIPTOR_INFO_EXT,
                                                 nullptr,
                                                 VK_DESCRIPTOR_TYPE_STORAGE_BUFFER,
                                                 {.pAddressRange = &range}};
    const VkHostAddressRangeEXT place{heap.data + index * kBufferDescriptorBytes, kBufferDescriptorBytes};
    check(EXTENSION(vkWriteResourceDescriptorsEXT)(gpu().device, 1, &descriptor, &place));

    const VkDescriptorSetAndBindingMappingEXT mapping{
        .sType = VK_STRUCTURE_TYPE_DESCRIPTOR_SET_AND_BINDING_MAPPING_EXT,
        .bindingCount = 1,
        .resourceMask = VK_SPIRV_RESOURCE_TYPE_ALL_EXT,
        .source = VK_DESCRIPTOR_MAPPING_SOURCE_HEAP_WITH_PUSH_INDEX_EXT,
        .sourceData = {.pushIndex = {0, kLastPushOffsetBytes, kBufferDescriptorBytes}}};
    const VkShaderDescriptorSetAndBindingMappingInfoEXT mapped{
        VK_STRUCTURE_TYPE_SHADER_DESCRIPTOR_SET_AND_BINDING_MAPPING_INFO_EXT, nullptr, 1, &mapping};
    const VkPipelineCreateFlags2CreateInfo flags{VK_STRUCTURE_TYPE_PIPELINE_CREATE_FLAGS_2_CREATE_INFO, nullptr,
                                                 VK_PIPELINE_CREATE_2_DESCRIPTOR_HEAP_BIT_EXT};
    VkComputePipelineCreateInfo info{
        VK_STRUCTURE_TYPE_COMPUTE_PIPELINE_CREATE_INFO, &flags, 0,
        shaderStage(VK_SHADER_STAGE_COMPUTE_BIT, "layout(binding = 0) buffer B { uint n; }; void main() { n = 7; }")};
    info.stage.pNext = &mapped;
    VkPipeline handle = VK_NULL_HANDLE;
    check(vkCreateComputePipelines(gpu().device, VK_NULL_HANDLE, 1, &info, nullptr, &handle));
    const Owned<VkPipeline> pipeline = own(handle, vkDestroyPipeline);
    submit([&](Commands& commands) {
        vkCmdBindPipeline(commands, VK_PIPELINE_BIND_POINT_COMPUTE, pipeline);
        const VkBindHeapInfoEXT bound{VK_STRUCTURE_TYPE_BIND_HEAP_INFO_EXT, nullptr, {heap.address, sizeBytes}};
        EXTENSION(vkCmdBindResourceHeapEXT)(commands, &bound);
        const VkPushDataInfoEXT push{
            VK_STRUCTURE_TYPE_PUSH_DATA_INFO_EXT, nullptr, kLastPushOffsetBytes, {&index, sizeof index}};
        EXTENSION(vkCmdPushDataEXT)(commands, &push);
        vkCmdDispatch(commands, 1, 1, 1);
    });
    expectWords(word, {7});
}

}  // namespace frisket::test
