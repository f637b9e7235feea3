// Descriptors in the program's own memory: descriptor buffers and heaps.
#include "support/heap_pipeline.h"
#include "support/kit.h"
#include "support/properties.h"

namespace frisket::test {
namespace {

using Words = std::vector<uint32_t>;

// A mapped buffer that can be a descriptor buffer or a heap.
class DescriptorMemory {
public:
    static constexpr VkDeviceSize kSizeBytes = 4096;

    explicit DescriptorMemory(VkBufferUsageFlags usage)
        : buffer_(create(vkCreateBuffer, vkDestroyBuffer,
                         {VK_STRUCTURE_TYPE_BUFFER_CREATE_INFO, nullptr, 0, kSizeBytes,
                          usage | VK_BUFFER_USAGE_SHADER_DEVICE_ADDRESS_BIT | VK_BUFFER_USAGE_STORAGE_BUFFER_BIT})) {
        VkMemoryRequirements requirements;
        vkGetBufferMemoryRequirements(gpu().device, buffer_, &requirements);
        memory_ = allocateMemory(requirements);
        check(vkBindBufferMemory(gpu().device, buffer_, memory_, 0));
        check(vkMapMemory(gpu().device, memory_, 0, VK_WHOLE_SIZE, 0, &data_));
        std::memset(data_, 0, kSizeBytes);
    }

    operator VkBuffer() const { return buffer_; }
    void* at(VkDeviceSize offsetBytes) const { return static_cast<std::byte*>(data_) + offsetBytes; }
    VkDeviceAddress address() const {
        const VkBufferDeviceAddressInfo info{VK_STRUCTURE_TYPE_BUFFER_DEVICE_ADDRESS_INFO, nullptr, buffer_};
        return vkGetBufferDeviceAddress(gpu().device, &info);
    }

private:
    Owned<VkDeviceMemory> memory_;
    Owned<VkBuffer> buffer_;
    void* data_ = nullptr;
};

// A block of BC1 whose texels all have its first colour.
constexpr uint64_t kRedBlock = 0xf800, kBlueBlock = 0x001f;
constexpr uint32_t kRed = 0xff0000ff, kBlue = 0xffff0000;

class DescriptorBuffers : public testing::Test {
protected:
    static constexpr VkBufferUsageFlags kUsage =
        VK_BUFFER_USAGE_RESOURCE_DESCRIPTOR_BUFFER_BIT_EXT | VK_BUFFER_USAGE_SAMPLER_DESCRIPTOR_BUFFER_BIT_EXT;
    static constexpr VkDeviceSize kSetOffsetBytes = 256;

    void declare(const std::vector<VkDescriptorSetLayoutBinding>& bindings, const void* next = nullptr) {
        setLayout_ = create(
            vkCreateDescriptorSetLayout, vkDestroyDescriptorSetLayout,
            {VK_STRUCTURE_TYPE_DESCRIPTOR_SET_LAYOUT_CREATE_INFO, next,
             VK_DESCRIPTOR_SET_LAYOUT_CREATE_DESCRIPTOR_BUFFER_BIT_EXT, uint32_t(bindings.size()), bindings.data()});
        const VkDescriptorSetLayout set = setLayout_;
        layout_ = create(vkCreatePipelineLayout, vkDestroyPipelineLayout,
                         {VK_STRUCTURE_TYPE_PIPELINE_LAYOUT_CREATE_INFO, nullptr, 0, 1, &set});
    }

    VkDeviceSize offsetOf(uint32_t binding) const {
        VkDeviceSize offsetBytes = 0;
        EXTENSION(vkGetDescriptorSetLayoutBindingOffsetEXT)(gpu().device, setLayout_, binding, &offsetBytes);
        return kSetOffsetBytes + offsetBytes;
    }

    static void get(void* place, size_t sizeBytes, VkDescriptorType type, VkDescriptorDataEXT data) {
        const VkDescriptorGetInfoEXT info{VK_STRUCTURE_TYPE_DESCRIPTOR_GET_INFO_EXT, nullptr, type, data};
        EXTENSION(vkGetDescriptorEXT)(gpu().device, &info, sizeBytes, place);
    }

    void getStorage(void* place, const Buffer& buffer, VkDeviceSize rangeBytes) const {
        const VkDescriptorAddressInfoEXT range{VK_STRUCTURE_TYPE_DESCRIPTOR_ADDRESS_INFO_EXT, nullptr, buffer.address(),
                                               rangeBytes};
        get(place, sizes_.storageBufferDescriptorSize, VK_DESCRIPTOR_TYPE_STORAGE_BUFFER, {.pStorageBuffer = &range});
    }

    void run(Commands& commands, const std::string& shader) const {
        vkCmdBindPipeline(commands, VK_PIPELINE_BIND_POINT_COMPUTE,
                          commands.keep(createComputePipeline(shader, layout_, nullptr,
                                                              VK_PIPELINE_CREATE_DESCRIPTOR_BUFFER_BIT_EXT)));
        const VkDescriptorBufferBindingInfoEXT info{VK_STRUCTURE_TYPE_DESCRIPTOR_BUFFER_BINDING_INFO_EXT, nullptr,
                                                    memory_.address(), kUsage};
        EXTENSION(vkCmdBindDescriptorBuffersEXT)(commands, 1, &info);
        const uint32_t index = 0;
        const auto setOffsets = EXTENSION(vkCmdSetDescriptorBufferOffsetsEXT);
        setOffsets(commands, VK_PIPELINE_BIND_POINT_COMPUTE, layout_, 0, 1, &index, &kSetOffsetBytes);
        vkCmdDispatch(commands, 1, 1, 1);
    }

    const Gpu device_{{.validation = false}};
    const VkPhysicalDeviceDescriptorBufferPropertiesEXT sizes_ =
        deviceProperties<VkPhysicalDeviceDescriptorBufferPropertiesEXT>(
            VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_DESCRIPTOR_BUFFER_PROPERTIES_EXT);
    const DescriptorMemory memory_{kUsage};
    Owned<VkDescriptorSetLayout> setLayout_;
    Owned<VkPipelineLayout> layout_;
};

TEST_F(DescriptorBuffers, HoldBuffersImagesInlineDataAndMutableDescriptors) {
    const std::array mutableTypes{VK_DESCRIPTOR_TYPE_SAMPLER, VK_DESCRIPTOR_TYPE_SAMPLED_IMAGE};
    const std::array<VkMutableDescriptorTypeListEXT, 3> lists{{{}, {}, {2, mutableTypes.data()}}};
    const VkMutableDescriptorTypeCreateInfoEXT mutables{VK_STRUCTURE_TYPE_MUTABLE_DESCRIPTOR_TYPE_CREATE_INFO_EXT,
                                                        nullptr, 3, lists.data()};
    declare({{0, VK_DESCRIPTOR_TYPE_STORAGE_BUFFER, 1, VK_SHADER_STAGE_ALL},
             {1, VK_DESCRIPTOR_TYPE_INLINE_UNIFORM_BLOCK, 4, VK_SHADER_STAGE_ALL},
             {5, VK_DESCRIPTOR_TYPE_MUTABLE_EXT, 2, VK_SHADER_STAGE_ALL}},
            &mutables);
    const Buffer results(Words(4));
    const Image image({.format = VK_FORMAT_BC1_RGB_UNORM_BLOCK, .width = 8, .height = 4});
    image.write(std::vector{kRedBlock, kBlueBlock});
    const VkDescriptorImageInfo view{VK_NULL_HANDLE, image.view(), VK_IMAGE_LAYOUT_GENERAL};
    const VkSampler repeating = sampler({.addressMode = VK_SAMPLER_ADDRESS_MODE_REPEAT});
    const uint32_t number = 77;
    getStorage(memory_.at(offsetOf(0)), results, 12);
    std::memcpy(memory_.at(offsetOf(1)), &number, sizeof number);
    get(memory_.at(offsetOf(5)), sizes_.samplerDescriptorSize, VK_DESCRIPTOR_TYPE_SAMPLER, {.pSampler = &repeating});
    get(memory_.at(offsetOf(5) + std::max(sizes_.samplerDescriptorSize, sizes_.sampledImageDescriptorSize)),
        sizes_.sampledImageDescriptorSize, VK_DESCRIPTOR_TYPE_SAMPLED_IMAGE, {.pSampledImage = &view});
    submit([&](Commands& commands) {
        run(commands, R"(
            layout(binding = 0) buffer B { uint results[]; };
            layout(binding = 1) uniform U { uint number; };
            layout(binding = 5) uniform sampler samplers[2];
            layout(binding = 5) uniform texture2D images[2];
            void main() {
                results[0] = results.length();
                results[1] = number;
                results[2] = packUnorm4x8(textureLod(sampler2D(images[1], samplers[0]), vec2(1.25), 0));
            })");
    });
    EXPECT_THAT(results.read<uint32_t>(), ElementsAre(3, 77, kRed, 0));
}

// The copy must wait for the second dispatch, though only the first one tells where that will write.
TEST_F(DescriptorBuffers, ADescriptorThatAShaderWritesOrdersLaterWork) {
    declare({{0, VK_DESCRIPTOR_TYPE_STORAGE_BUFFER, 1, VK_SHADER_STAGE_ALL}});
    const Buffer target(Words{0}), copied(Words{0});
    Words descriptor(sizes_.storageBufferDescriptorSize / sizeof(uint32_t));
    getStorage(descriptor.data(), target, 4);
    const Buffer source(descriptor);
    submit([&](Commands& commands) {
        bindCompute(commands, {.shader = R"(
            layout(binding = 0) buffer S { uint source[]; };
            layout(binding = 1) buffer D { uint set[]; };
            layout(push_constant) uniform P { uint first; };
            void main() {
                for (int i = 0; i < 1000000; ++i) set[0] = set[0] * 3 + 1;
                for (int i = 0; i < source.length(); ++i) set[first + i] = source[i];
            })",
                               .bindings = {storage(source), storage(VkBuffer(memory_))},
                               .pushConstants = {uint32_t(offsetOf(0) / sizeof(uint32_t))}});
        vkCmdDispatch(commands, 1, 1, 1);
        commands.barrier();
        run(commands, "layout(binding = 0) buffer B { uint word; }; void main() { word = 5; }");
        commands.barrier();
        const VkBufferCopy word{0, 0, 4};
        vkCmdCopyBuffer(commands, target, copied, 1, &word);
    });
    EXPECT_THAT(copied.read<uint32_t>(), ElementsAre(5));
}

class DescriptorHeaps : public testing::Test {
protected:
    using Mapping = VkDescriptorSetAndBindingMappingEXT;
    // Room for a descriptor of any kind.
    static constexpr uint32_t kSlotBytes = 128;

    static Mapping map(uint32_t binding, VkDescriptorMappingSourceEXT source, VkDescriptorMappingSourceDataEXT data) {
        return {VK_STRUCTURE_TYPE_DESCRIPTOR_SET_AND_BINDING_MAPPING_EXT,
                nullptr,
                0,
                binding,
                1,
                VK_SPIRV_RESOURCE_TYPE_ALL_EXT,
                source,
                data};
    }

    static Mapping atSlot(uint32_t binding, uint32_t slot, const VkSamplerCreateInfo* embedded = nullptr) {
        return map(binding, VK_DESCRIPTOR_MAPPING_SOURCE_HEAP_WITH_CONSTANT_OFFSET_EXT,
                   {.constantOffset = {slot * kSlotBytes, kSlotBytes, embedded}});
    }

    void write(uint32_t slot, VkDescriptorType type, VkResourceDescriptorDataEXT data) const {
        const VkResourceDescriptorInfoEXT info{VK_STRUCTURE_TYPE_RESOURCE_DESCRIPTOR_INFO_EXT, nullptr, type, data};
        const VkHostAddressRangeEXT place{resources_.at(VkDeviceSize{slot} * kSlotBytes), kSlotBytes};
        check(EXTENSION(vkWriteResourceDescriptorsEXT)(gpu().device, 1, &info, &place));
    }

    void write(uint32_t slot, const Buffer& buffer) const {
        const VkDeviceAddressRangeEXT range{buffer.address(), buffer.read<uint8_t>().size()};
        write(slot, VK_DESCRIPTOR_TYPE_STORAGE_BUFFER, {.pAddressRange = &range});
    }

    void write(uint32_t slot, VkDescriptorType type, VkImage image, VkFormat format) const {
        const VkImageViewCreateInfo view{.sType = VK_STRUCTURE_TYPE_IMAGE_VIEW_CREATE_INFO,
                                         .image = image,
                                         .viewType = VK_IMAGE_VIEW_TYPE_2D,
                                         .format = format,
                                         .subresourceRange = {VK_IMAGE_ASPECT_COLOR_BIT, 0, 1, 0, 1}};
        const VkImageDescriptorInfoEXT info{VK_STRUCTURE_TYPE_IMAGE_DESCRIPTOR_INFO_EXT, nullptr, &view,
                                            VK_IMAGE_LAYOUT_GENERAL};
        write(slot, type, {.pImage = &info});
    }

    void run(const std::string& shader, const std::vector<Mapping>& mappings,
             const std::vector<uint64_t>& pushData = {0}) const {
        submit([&](Commands& commands) {
            vkCmdBindPipeline(commands, VK_PIPELINE_BIND_POINT_COMPUTE,
                              commands.keep(createHeapPipeline(shader, mappings)));
            VkBindHeapInfoEXT heap{
                VK_STRUCTURE_TYPE_BIND_HEAP_INFO_EXT, nullptr, {resources_.address(), DescriptorMemory::kSizeBytes}};
            EXTENSION(vkCmdBindResourceHeapEXT)(commands, &heap);
            heap.heapRange.address = samplers_.address();
            EXTENSION(vkCmdBindSamplerHeapEXT)(commands, &heap);
            const VkPushDataInfoEXT push{VK_STRUCTURE_TYPE_PUSH_DATA_INFO_EXT,
                                         nullptr,
                                         0,
                                         {pushData.data(), pushData.size() * sizeof(uint64_t)}};
            EXTENSION(vkCmdPushDataEXT)(commands, &push);
            vkCmdDispatch(commands, 1, 1, 1);
        });
    }

    const Gpu device_{{.validation = false, .robustAccess = true}};
    const DescriptorMemory resources_{VK_BUFFER_USAGE_DESCRIPTOR_HEAP_BIT_EXT};
    const DescriptorMemory samplers_{VK_BUFFER_USAGE_DESCRIPTOR_HEAP_BIT_EXT};
};

TEST_F(DescriptorHeaps, EachSourceOfAMappingFindsItsBuffer) {
    const Buffer results(Words(8)), ten(Words{10}), twenty(Words{20}), thirty(Words{30}), forty(Words{40});
    const Buffer indices(Words{3, 1}), addresses(std::vector<uint64_t>{0, forty.address()});
    write(0, results);
    write(1, ten);
    write(2, twenty);
    write(3, thirty);
    const uint32_t inHeap = 50;
    std::memcpy(resources_.at(1024 + 16), &inHeap, sizeof inHeap);
    run(R"(
        layout(local_size_x = 2) in;
        layout(binding = 0) buffer R { uint results[]; };
        layout(binding = 1) buffer A { uint n; } pushedIndex;
        layout(binding = 2) buffer B { uint n; } indirectIndex;
        layout(binding = 3) buffer C { uint n; } indexArray[2];
        layout(binding = 4) buffer D { uint n; } pushedAddress;
        layout(binding = 5) buffer E { uint n; } indirectAddress;
        layout(binding = 6) uniform F { uint n; } heapData;
        layout(binding = 7) uniform G { uint n; } pushData;
        void main() {
            results[gl_LocalInvocationIndex] = indexArray[gl_LocalInvocationIndex].n;
            results[2] = pushedIndex.n;
            results[3] = indirectIndex.n;
            results[4] = pushedAddress.n;
            results[5] = indirectAddress.n;
            results[6] = heapData.n;
            results[7] = pushData.n;
        })",
        {atSlot(0, 0),
         map(1, VK_DESCRIPTOR_MAPPING_SOURCE_HEAP_WITH_PUSH_INDEX_EXT, {.pushIndex = {kSlotBytes, 0, kSlotBytes}}),
         map(2, VK_DESCRIPTOR_MAPPING_SOURCE_HEAP_WITH_INDIRECT_INDEX_EXT, {.indirectIndex = {0, 8, 4, kSlotBytes}}),
         map(3, VK_DESCRIPTOR_MAPPING_SOURCE_HEAP_WITH_INDIRECT_INDEX_ARRAY_EXT,
             {.indirectIndexArray = {0, 8, 0, kSlotBytes}}),
         map(4, VK_DESCRIPTOR_MAPPING_SOURCE_PUSH_ADDRESS_EXT, {.pushAddressOffset = 16}),
         map(5, VK_DESCRIPTOR_MAPPING_SOURCE_INDIRECT_ADDRESS_EXT, {.indirectAddress = {24, 8}}),
         map(6, VK_DESCRIPTOR_MAPPING_SOURCE_RESOURCE_HEAP_DATA_EXT, {.heapData = {1024, 32}}),
         map(7, VK_DESCRIPTOR_MAPPING_SOURCE_PUSH_DATA_EXT, {.pushDataOffset = 48})},
        {1, indices.address(), thirty.address(), addresses.address(), 16, 0, 60});
    EXPECT_THAT(results.read<uint32_t>(), ElementsAre(30, 10, 20, 10, 30, 40, 50, 60));
}

// An address in the push data need be valid only if the shader accesses its resource. Otherwise that place may still
// hold the constants of an earlier dispatch.
TEST_F(DescriptorHeaps, AnAddressIsFollowedOnlyWhereItsBufferIsAccessed) {
    const Buffer results(Words(2)), seven(Words{7});
    const Buffer indices(Words{1}), addresses(std::vector<uint64_t>{seven.address()});
    write(0, results);
    write(1, seven);
    const auto sums = [&](uint64_t rounds, VkDeviceAddress ofIndex, VkDeviceAddress ofAddress) {
        run(R"(
            layout(local_size_x = 2) in;
            layout(binding = 0) buffer R { uint results[]; };
            layout(binding = 1) buffer A { uint n; } byIndex;
            layout(binding = 2) buffer B { uint n; } byIndexArray;
            layout(binding = 3) buffer C { uint n; } byAddress;
            layout(push_constant) uniform P { uint rounds; };
            void main() {
                uint sum = 1, own = rounds * gl_LocalInvocationIndex;
                for (uint i = 0; i < rounds; ++i) sum += byIndex.n + byAddress.n;
                if (own != 0) sum += 100 * byIndexArray.n + 1000 * byAddress.n;
                results[gl_LocalInvocationIndex] = sum;
            })",
            {atSlot(0, 0),
             map(1, VK_DESCRIPTOR_MAPPING_SOURCE_HEAP_WITH_INDIRECT_INDEX_EXT,
                 {.indirectIndex = {0, 8, 0, kSlotBytes}}),
             map(2, VK_DESCRIPTOR_MAPPING_SOURCE_HEAP_WITH_INDIRECT_INDEX_ARRAY_EXT,
                 {.indirectIndexArray = {0, 8, 0, kSlotBytes}}),
             map(3, VK_DESCRIPTOR_MAPPING_SOURCE_INDIRECT_ADDRESS_EXT, {.indirectAddress = {16, 0}})},
            {rounds, ofIndex, ofAddress});
        return results.read<uint32_t>();
    };
    constexpr uint64_t kTwoFloats = 0x3f8000003f800000;
    EXPECT_THAT(sums(2, indices.address(), addresses.address()), ElementsAre(29, 7729));
    EXPECT_THAT(sums(0, kTwoFloats, kTwoFloats), Each(1));
}

TEST_F(DescriptorHeaps, ADescriptorBeyondTheHeapIsNull) {
    const Buffer results(Words{9, 9});
    write(0, results);
    run(R"(
        layout(binding = 0) buffer R { uint results[]; };
        layout(binding = 1) buffer B { uint n; };
        layout(binding = 2, r32ui) uniform uimage2D image;
        void main() { results[0] = n; results[1] = imageSize(image).x; })",
        {atSlot(0, 0), atSlot(1, DescriptorMemory::kSizeBytes / kSlotBytes), atSlot(2, 1U << 24)});
    EXPECT_THAT(results.read<uint32_t>(), Each(0));
}

TEST_F(DescriptorHeaps, BlocksWrittenWithoutAViewObjectAreSampled) {
    const Image image({.format = VK_FORMAT_BC1_RGB_UNORM_BLOCK,
                       .width = 8,
                       .height = 4,
                       .flags = VK_IMAGE_CREATE_MUTABLE_FORMAT_BIT | VK_IMAGE_CREATE_BLOCK_TEXEL_VIEW_COMPATIBLE_BIT |
                                VK_IMAGE_CREATE_EXTENDED_USAGE_BIT});
    image.write(std::vector{kRedBlock, kBlueBlock});
    const Buffer results(Words(2));
    write(0, results);
    write(1, VK_DESCRIPTOR_TYPE_SAMPLED_IMAGE, image, VK_FORMAT_BC1_RGB_UNORM_BLOCK);
    write(2, VK_DESCRIPTOR_TYPE_STORAGE_IMAGE, image, VK_FORMAT_R32G32_UINT);
    const VkSamplerCreateInfo repeating{VK_STRUCTURE_TYPE_SAMPLER_CREATE_INFO};
    const VkSamplerCreateInfo clamping{.sType = VK_STRUCTURE_TYPE_SAMPLER_CREATE_INFO,
                                       .addressModeU = VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE};
    const VkHostAddressRangeEXT place{samplers_.at(VkDeviceSize{3} * kSlotBytes), kSlotBytes};
    check(EXTENSION(vkWriteSamplerDescriptorsEXT)(gpu().device, 1, &repeating, &place));
    // Both indices are in one word of the push data.
    const Mapping fromHeaps = map(1, VK_DESCRIPTOR_MAPPING_SOURCE_HEAP_WITH_PUSH_INDEX_EXT,
                                  {.pushIndex = {.heapIndexStride = kSlotBytes,
                                                 .useCombinedImageSamplerIndex = VK_TRUE,
                                                 .samplerHeapIndexStride = kSlotBytes}});
    const auto sample = [&] {
        run(R"(
            layout(binding = 0) buffer R { uint results[]; };
            layout(binding = 1) uniform sampler2D repeating;
            layout(binding = 2) uniform sampler2D clamping;
            void main() {
                results[0] = packUnorm4x8(textureLod(repeating, vec2(1.25), 0));
                results[1] = packUnorm4x8(textureLod(clamping, vec2(1.25), 0));
            })",
            {atSlot(0, 0), fromHeaps, atSlot(2, 1, &clamping)}, {3U << 20 | 1});
        return results.read<uint32_t>();
    };
    EXPECT_THAT(sample(), ElementsAre(kRed, kBlue));
    run("layout(binding = 0, rg32ui) uniform uimage2D blocks;"
        "void main() { imageStore(blocks, ivec2(1, 0), imageLoad(blocks, ivec2(0))); }",
        {atSlot(0, 2)});
    EXPECT_THAT(sample(), ElementsAre(kRed, kRed));
}

// The assembler is older than these instructions, so each is given as !0xCCCCOOOO: its count of words, and its opcode.
TEST_F(DescriptorHeaps, AShaderIndexesTheHeapItselfThroughUntypedPointers) {
    const Buffer words(Words{0x04030201, 0x08070605, 0, 0, 0});
    const auto sizes = deviceProperties<VkPhysicalDeviceDescriptorHeapPropertiesEXT>(
        VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_DESCRIPTOR_HEAP_PROPERTIES_EXT);
    write(1, words);
    run(R"(
        OpCapability Shader OpCapability Int8 OpCapability StorageBuffer8BitAccess
        !0x00020011 4473 !0x00020011 5128                ; OpCapability UntypedPointersKHR, DescriptorHeapEXT
        OpMemoryModel Logical GLSL450
        OpEntryPoint GLCompute %main "main" %heap
        OpExecutionMode %main LocalSize 1 1 1
        !0x00040047 %heap 11 5123                        ; OpDecorate BuiltIn ResourceHeapEXT
        !0x0004014c %descriptors 5124 %descriptorBytes   ; OpDecorateId ArrayStrideIdEXT
        OpDecorate %words ArrayStride 4
        OpDecorate %bytes ArrayStride 1
        OpMemberDecorate %block 0 Offset 0
        OpDecorate %block Block
        %void = OpTypeVoid
        %signature = OpTypeFunction %void
        %word = OpTypeInt 32 0
        %byte = OpTypeInt 8 0
        %0 = OpConstant %word 0 %2 = OpConstant %word 2 %4 = OpConstant %word 4 %6 = OpConstant %word 6
        %index = OpConstant %word )" +
            std::to_string(kSlotBytes / sizes.bufferDescriptorSize) + R"(
        %words = OpTypeRuntimeArray %word
        %bytes = OpTypeRuntimeArray %byte
        %block = OpTypeStruct %words
        OpNoLine                                         ; ends the list of members
        !0x000313fb %descriptor 12                       ; OpTypeBufferEXT StorageBuffer
        !0x00041409 %word %descriptorBytes %descriptor   ; OpConstantSizeOfEXT
        %descriptors = OpTypeRuntimeArray %descriptor
        !0x00031141 %inHeap 0                            ; OpTypeUntypedPointerKHR UniformConstant
        !0x00031141 %inBuffer 12                         ; OpTypeUntypedPointerKHR StorageBuffer
        !0x00041142 %inHeap %heap 0                      ; OpUntypedVariableKHR UniformConstant
        %main = OpFunction %void None %signature
        %entry = OpLabel
        !0x00061143 %inHeap %slot %descriptors %heap %index         ; OpUntypedAccessChainKHR
        !0x000413ff %inBuffer %buffer %slot                         ; OpBufferPointerEXT
        !0x00071143 %inBuffer %word2 %block %buffer %0 %2           ; OpUntypedAccessChainKHR
        !0x00071143 %inBuffer %word4 %block %buffer %0 %4
        !0x00061143 %inBuffer %byte18 %bytes %word4 %2
        OpCopyMemorySized %word2 %buffer %6
        OpNoLine
        !0x00061149 %word %length %block %buffer 0                  ; OpUntypedArrayLengthKHR
        OpStore %word4 %length
        %first = OpLoad %byte %buffer
        OpStore %byte18 %first
        OpReturn
        OpFunctionEnd)",
        {});
    EXPECT_THAT(words.read<uint32_t>(), ElementsAre(0x04030201, 0x08070605, 0x04030201, 0x0605, 0x00010005));
}

}  // namespace
}  // namespace frisket::test
