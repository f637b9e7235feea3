// The work of work.h for descriptor buffers and heaps.
#include "features/work.h"
#include "support/heap_pipeline.h"

namespace frisket::test {
namespace {

using std::to_string;
using Mapping = VkDescriptorSetAndBindingMappingEXT;

constexpr size_t kBufferDescriptorBytes = 16;
constexpr uint32_t kImageDescriptorBytes = 64;
constexpr uint32_t kSamplerDescriptorBytes = 8;

Mapping mapAtOffset(uint32_t set, uint32_t binding, uint32_t offsetBytes,
                    const VkSamplerCreateInfo* embedded = nullptr) {
    return {.sType = VK_STRUCTURE_TYPE_DESCRIPTOR_SET_AND_BINDING_MAPPING_EXT,
            .descriptorSet = set,
            .firstBinding = binding,
            .bindingCount = 1,
            .resourceMask = VK_SPIRV_RESOURCE_TYPE_ALL_EXT,
            .source = VK_DESCRIPTOR_MAPPING_SOURCE_HEAP_WITH_CONSTANT_OFFSET_EXT,
            .sourceData = {.constantOffset = {offsetBytes, 0, embedded}}};
}

void writeResource(VkDescriptorType type, VkResourceDescriptorDataEXT data, const VkHostAddressRangeEXT& place) {
    const VkResourceDescriptorInfoEXT info{VK_STRUCTURE_TYPE_RESOURCE_DESCRIPTOR_INFO_EXT, nullptr, type, data};
    check(EXTENSION(vkWriteResourceDescriptorsEXT)(gpu().device, 1, &info, &place));
}

void writeBufferOfOneWord(const Buffer& word, std::byte* descriptor) {
    const VkDeviceAddressRangeEXT range{word.address(), sizeof(uint32_t)};
    writeResource(VK_DESCRIPTOR_TYPE_STORAGE_BUFFER, {.pAddressRange = &range}, {descriptor, kBufferDescriptorBytes});
}

VkBindHeapInfoEXT heapInfo(const LazyBuffer& heap, VkDeviceSize sizeBytes) {
    return {VK_STRUCTURE_TYPE_BIND_HEAP_INFO_EXT, nullptr, {heap.address, sizeBytes}};
}

// No two are alike, since the limits count distinct samplers. Only the last has a white border.
VkSamplerCreateInfo numberedSampler(uint32_t number, uint32_t count) {
    return {
        .sType = VK_STRUCTURE_TYPE_SAMPLER_CREATE_INFO,
        .addressModeU = VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_BORDER,
        .maxLod = float(number) / float(count),
        .borderColor = number + 1 == count ? VK_BORDER_COLOR_FLOAT_OPAQUE_WHITE : VK_BORDER_COLOR_FLOAT_OPAQUE_BLACK};
}

// Stores the red of a border. Set 0 has the word and an image, and set 1 the sampler, at a binding that may be too high
// for GLSL.
std::string borderShader(uint32_t samplerBinding) {
    return R"(
        OpCapability Shader OpMemoryModel Logical GLSL450
        OpEntryPoint GLCompute %main "main" %buffer %image %sampler OpExecutionMode %main LocalSize 1 1 1
        OpDecorate %block Block OpMemberDecorate %block 0 Offset 0
        OpDecorate %buffer DescriptorSet 0 OpDecorate %buffer Binding 0
        OpDecorate %image DescriptorSet 0 OpDecorate %image Binding 1
        OpDecorate %sampler DescriptorSet 1 OpDecorate %sampler Binding )" +
           to_string(samplerBinding) + R"(
        %void = OpTypeVoid %signature = OpTypeFunction %void %uint = OpTypeInt 32 0 %float = OpTypeFloat 32
        %vec2 = OpTypeVector %float 2 %vec4 = OpTypeVector %float 4 %block = OpTypeStruct %uint
        %Image = OpTypeImage %float 2D 0 0 0 1 Unknown %Sampler = OpTypeSampler %Both = OpTypeSampledImage %Image
        %toBlock = OpTypePointer StorageBuffer %block %toWord = OpTypePointer StorageBuffer %uint
        %toImage = OpTypePointer UniformConstant %Image %toSampler = OpTypePointer UniformConstant %Sampler
        %buffer = OpVariable %toBlock StorageBuffer
        %image = OpVariable %toImage UniformConstant %sampler = OpVariable %toSampler UniformConstant
        %first = OpConstant %uint 0 %zero = OpConstant %float 0 %two = OpConstant %float 2
        %outside = OpConstantComposite %vec2 %two %two
        %main = OpFunction %void None %signature %entry = OpLabel
        %i = OpLoad %Image %image %s = OpLoad %Sampler %sampler %both = OpSampledImage %Both %i %s
        %color = OpImageSampleExplicitLod %vec4 %both %outside Lod %zero
        %red = OpCompositeExtract %float %color 0 %whole = OpConvertFToU %uint %red
        %word = OpAccessChain %toWord %buffer %first OpStore %word %whole
        OpReturn OpFunctionEnd)";
}

// The border shader must find white through the last of `mappings`. `samplerHeap` may be null.
void expectWhiteBorder(std::vector<Mapping> mappings, const VkBindHeapInfoEXT* samplerHeap) {
    constexpr VkDeviceSize kHeapBytes = 2 * VkDeviceSize{kImageDescriptorBytes};
    const LazyBuffer heap(kHeapBytes, VK_BUFFER_USAGE_DESCRIPTOR_HEAP_BIT_EXT);
    const Buffer word(sizeof(uint32_t));
    writeBufferOfOneWord(word, heap.data);
    const Image image({});
    const VkImageViewCreateInfo view{.sType = VK_STRUCTURE_TYPE_IMAGE_VIEW_CREATE_INFO,
                                     .image = image,
                                     .viewType = VK_IMAGE_VIEW_TYPE_2D,
                                     .format = image.info().format,
                                     .subresourceRange = {VK_IMAGE_ASPECT_COLOR_BIT, 0, 1, 0, 1}};
    const VkImageDescriptorInfoEXT described{VK_STRUCTURE_TYPE_IMAGE_DESCRIPTOR_INFO_EXT, nullptr, &view,
                                             VK_IMAGE_LAYOUT_GENERAL};
    writeResource(VK_DESCRIPTOR_TYPE_SAMPLED_IMAGE, {.pImage = &described},
                  {heap.data + kImageDescriptorBytes, kImageDescriptorBytes});

    const std::string shader = borderShader(mappings.back().firstBinding);
    mappings.insert(mappings.end(), {mapAtOffset(0, 0, 0), mapAtOffset(0, 1, kImageDescriptorBytes)});
    const Owned<VkPipeline> pipeline = createHeapPipeline(shader, mappings);
    submit([&](Commands& commands) {
        vkCmdBindPipeline(commands, VK_PIPELINE_BIND_POINT_COMPUTE, pipeline);
        const VkBindHeapInfoEXT bound = heapInfo(heap, kHeapBytes);
        EXTENSION(vkCmdBindResourceHeapEXT)(commands, &bound);
        if (samplerHeap) EXTENSION(vkCmdBindSamplerHeapEXT)(commands, samplerHeap);
        vkCmdDispatch(commands, 1, 1, 1);
    });
    expectWords(word, {1});
}

// For use beside descriptor buffers.
Owned<VkDescriptorSetLayout> createSetLayout(const std::vector<VkDescriptorSetLayoutBinding>& bindings,
                                             VkDescriptorSetLayoutCreateFlags flags = 0) {
    return create(vkCreateDescriptorSetLayout, vkDestroyDescriptorSetLayout,
                  {VK_STRUCTURE_TYPE_DESCRIPTOR_SET_LAYOUT_CREATE_INFO, nullptr,
                   flags | VK_DESCRIPTOR_SET_LAYOUT_CREATE_DESCRIPTOR_BUFFER_BIT_EXT, uint32_t(bindings.size()),
                   bindings.data()});
}

Owned<VkPipelineLayout> createLayout(const std::vector<VkDescriptorSetLayout>& sets) {
    return create(vkCreatePipelineLayout, vkDestroyPipelineLayout,
                  {VK_STRUCTURE_TYPE_PIPELINE_LAYOUT_CREATE_INFO, nullptr, 0, uint32_t(sets.size()), sets.data()});
}

}  // namespace

void readDescriptorBuffers(uint32_t count, VkDeviceSize sizeBytes) {
    constexpr VkBufferUsageFlags kUsage = VK_BUFFER_USAGE_RESOURCE_DESCRIPTOR_BUFFER_BIT_EXT;
    const VkDescriptorSetLayoutBinding binding{0, VK_DESCRIPTOR_TYPE_STORAGE_BUFFER, 1, VK_SHADER_STAGE_ALL};
    const auto set = createSetLayout({binding});
    const auto layout = createLayout(std::vector<VkDescriptorSetLayout>(count, set));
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
    writeBufferOfOneWord(word, heap.data + index * kBufferDescriptorBytes);

    const Mapping mapping{.sType = VK_STRUCTURE_TYPE_DESCRIPTOR_SET_AND_BINDING_MAPPING_EXT,
                          .bindingCount = 1,
                          .resourceMask = VK_SPIRV_RESOURCE_TYPE_ALL_EXT,
                          .source = VK_DESCRIPTOR_MAPPING_SOURCE_HEAP_WITH_PUSH_INDEX_EXT,
                          .sourceData = {.pushIndex = {0, kLastPushOffsetBytes, kBufferDescriptorBytes}}};
    const Owned<VkPipeline> pipeline =
        createHeapPipeline("layout(binding = 0) buffer B { uint n; }; void main() { n = 7; }", {mapping});
    submit([&](Commands& commands) {
        vkCmdBindPipeline(commands, VK_PIPELINE_BIND_POINT_COMPUTE, pipeline);
        const VkBindHeapInfoEXT bound = heapInfo(heap, sizeBytes);
        EXTENSION(vkCmdBindResourceHeapEXT)(commands, &bound);
        const VkPushDataInfoEXT push{
            VK_STRUCTURE_TYPE_PUSH_DATA_INFO_EXT, nullptr, kLastPushOffsetBytes, {&index, sizeof index}};
        EXTENSION(vkCmdPushDataEXT)(commands, &push);
        vkCmdDispatch(commands, 1, 1, 1);
    });
    expectWords(word, {7});
}

void readSamplerHeap(VkDeviceSize sizeBytes) {
    const LazyBuffer heap(sizeBytes, VK_BUFFER_USAGE_DESCRIPTOR_HEAP_BIT_EXT);
    const auto lastOffsetBytes = uint32_t(sizeBytes - kSamplerDescriptorBytes);
    const VkSamplerCreateInfo white = numberedSampler(0, 1);
    const VkHostAddressRangeEXT place{heap.data + lastOffsetBytes, kSamplerDescriptorBytes};
    check(EXTENSION(vkWriteSamplerDescriptorsEXT)(gpu().device, 1, &white, &place));
    const VkBindHeapInfoEXT bound = heapInfo(heap, sizeBytes);
    expectWhiteBorder({mapAtOffset(1, 0, lastOffsetBytes)}, &bound);
}

void embedSamplersInMappings(uint32_t count) {
    std::vector<VkSamplerCreateInfo> samplers(count);
    std::vector<Mapping> mappings;
    mappings.reserve(count + 2);
    for (uint32_t i = 0; i < count; ++i) {
        samplers[i] = numberedSampler(i, count);
        mappings.push_back(mapAtOffset(1, i, 0, &samplers[i]));
    }
    expectWhiteBorder(std::move(mappings), nullptr);
}

void embedSamplersInASet(uint32_t count) {
    std::vector<VkSampler> samplers(count);
    std::vector<Owned<VkSampler>> owners(count);
    std::vector<VkDescriptorSetLayoutBinding> bindings(count);
    for (uint32_t i = 0; i < count; ++i) {
        samplers[i] = owners[i] = create(vkCreateSampler, vkDestroySampler, numberedSampler(i, count));
        bindings[i] = {i, VK_DESCRIPTOR_TYPE_SAMPLER, 1, VK_SHADER_STAGE_ALL, &samplers[i]};
    }
    const auto embedded =
        createSetLayout(bindings, VK_DESCRIPTOR_SET_LAYOUT_CREATE_EMBEDDED_IMMUTABLE_SAMPLERS_BIT_EXT);
    const auto pushed = createSetLayout({{0, VK_DESCRIPTOR_TYPE_STORAGE_BUFFER, 1, VK_SHADER_STAGE_ALL},
                                         {1, VK_DESCRIPTOR_TYPE_SAMPLED_IMAGE, 1, VK_SHADER_STAGE_ALL}},
                                        VK_DESCRIPTOR_SET_LAYOUT_CREATE_PUSH_DESCRIPTOR_BIT);
    const auto layout = createLayout({pushed, embedded});
    const auto pipeline =
        createComputePipeline(borderShader(count - 1), layout, nullptr, VK_PIPELINE_CREATE_DESCRIPTOR_BUFFER_BIT_EXT);

    const Buffer word(sizeof(uint32_t));
    const Image image({});
    const VkDescriptorBufferInfo buffer{word, 0, VK_WHOLE_SIZE};
    const VkDescriptorImageInfo view{VK_NULL_HANDLE, image.view(), VK_IMAGE_LAYOUT_GENERAL};
    constexpr VkStructureType kWrite = VK_STRUCTURE_TYPE_WRITE_DESCRIPTOR_SET;
    const VkWriteDescriptorSet writes[] = {
        {kWrite, nullptr, VK_NULL_HANDLE, 0, 0, 1, VK_DESCRIPTOR_TYPE_STORAGE_BUFFER, nullptr, &buffer},
        {kWrite, nullptr, VK_NULL_HANDLE, 1, 0, 1, VK_DESCRIPTOR_TYPE_SAMPLED_IMAGE, &view}};
    submit([&](Commands& commands) {
        vkCmdBindPipeline(commands, VK_PIPELINE_BIND_POINT_COMPUTE, pipeline);
        EXTENSION(vkCmdPushDescriptorSetKHR)(commands, VK_PIPELINE_BIND_POINT_COMPUTE, layout, 0, 2, writes);
        EXTENSION(vkCmdBindDescriptorBufferEmbeddedSamplersEXT)(commands, VK_PIPELINE_BIND_POINT_COMPUTE, layout, 1);
        vkCmdDispatch(commands, 1, 1, 1);
    });
    expectWords(word, {1});
}

}  // namespace frisket::test
