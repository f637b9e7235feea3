// Sparse buffers and images: binding, aliasing, and what happens where nothing is bound.
#include <fstream>

#include "support/kit.h"

namespace frisket::test {
namespace {

constexpr VkDeviceSize kBlockBytes = 65536;
constexpr uint32_t kBlockWords = kBlockBytes / sizeof(uint32_t);
constexpr uint32_t kSide = 128;  // of the standard block of 32-bit texels
constexpr VkImageCreateFlags kSparseImage =
    VK_IMAGE_CREATE_SPARSE_BINDING_BIT | VK_IMAGE_CREATE_SPARSE_RESIDENCY_BIT | VK_IMAGE_CREATE_SPARSE_ALIASED_BIT;

Owned<VkDeviceMemory> allocateBlocks(uint32_t count) { return allocateMemory({count * kBlockBytes, kBlockBytes, 1}); }

uint32_t* wordsOf(VkDeviceMemory memory) {
    void* data = nullptr;
    check(vkMapMemory(gpu().device, memory, 0, VK_WHOLE_SIZE, 0, &data));
    return static_cast<uint32_t*>(data);
}

VkResult bindAndWait(VkBindSparseInfo info) {
    info.sType = VK_STRUCTURE_TYPE_BIND_SPARSE_INFO;
    const VkResult result = vkQueueBindSparse(gpu().queue, 1, &info, VK_NULL_HANDLE);
    return result == VK_SUCCESS ? vkQueueWaitIdle(gpu().queue) : result;
}

struct SparseBuffer {
    explicit SparseBuffer(uint32_t blockCount)
        : sizeBytes(blockCount * kBlockBytes),
          handle(create(vkCreateBuffer, vkDestroyBuffer,
                        {VK_STRUCTURE_TYPE_BUFFER_CREATE_INFO, nullptr,
                         VK_BUFFER_CREATE_SPARSE_BINDING_BIT | VK_BUFFER_CREATE_SPARSE_RESIDENCY_BIT |
                             VK_BUFFER_CREATE_SPARSE_ALIASED_BIT,
                         sizeBytes,
                         VK_BUFFER_USAGE_TRANSFER_SRC_BIT | VK_BUFFER_USAGE_TRANSFER_DST_BIT |
                             VK_BUFFER_USAGE_STORAGE_BUFFER_BIT | VK_BUFFER_USAGE_STORAGE_TEXEL_BUFFER_BIT})) {}

    VkResult tryBind(const std::vector<VkSparseMemoryBind>& binds) const {
        const VkSparseBufferMemoryBindInfo info{handle, uint32_t(binds.size()), binds.data()};
        return bindAndWait({.bufferBindCount = 1, .pBufferBinds = &info});
    }
    void bind(uint32_t block, VkDeviceMemory memory, uint32_t memoryBlock = 0) const {
        check(tryBind({{block * kBlockBytes, kBlockBytes, memory, memoryBlock * kBlockBytes}}));
    }

    // The last word of each block, after these commands.
    std::vector<uint32_t> lastWordsAfter(const std::function<void(Commands&)>& record = [](Commands&) {}) const {
        const Buffer words(sizeBytes / kBlockWords);
        submit([&](Commands& commands) {
            record(commands);
            commands.barrier();
            for (VkDeviceSize block = 0; block < sizeBytes / kBlockBytes; ++block) {
                const VkBufferCopy copy{(block + 1) * kBlockBytes - 4, block * 4, 4};
                vkCmdCopyBuffer(commands, handle, words, 1, &copy);
            }
        });
        return words.read<uint32_t>();
    }

    VkDeviceSize sizeBytes;
    Owned<VkBuffer> handle;
};

void bindRegion(const Image& image, VkOffset3D offset, VkExtent3D extent, VkDeviceMemory memory,
                VkImageSubresource subresource = {VK_IMAGE_ASPECT_COLOR_BIT}) {
    const VkSparseImageMemoryBind bind{subresource, offset, extent, memory};
    const VkSparseImageMemoryBindInfo info{image, 1, &bind};
    check(bindAndWait({.imageBindCount = 1, .pImageBinds = &info}));
}

void bindBlock(const Image& image, int32_t x, int32_t y, VkDeviceMemory memory) {
    bindRegion(image, {x * int32_t{kSide}, y * int32_t{kSide}, 0}, {kSide, kSide, 1}, memory);
}

// Two by two blocks.
Image sparseSquare(VkFormat format, uint32_t levels = 1) {
    return Image({.format = format, .width = 2 * kSide, .height = 2 * kSide, .levels = levels, .flags = kSparseImage});
}

std::vector<uint32_t> squareOf(const std::function<uint32_t(uint32_t x, uint32_t y)>& texel) {
    std::vector<uint32_t> texels(size_t{4} * kSide * kSide);
    for (uint32_t i = 0; i < texels.size(); ++i) texels[i] = texel(i % (2 * kSide), i / (2 * kSide));
    return texels;
}

uint32_t label(uint32_t x, uint32_t y) { return 1 + x + 1000 * y; }

TEST(SparseBuffers, ShowTheMemoryThatIsBoundAndZerosElsewhere) {
    const Owned<VkDeviceMemory> memory = allocateBlocks(2);
    uint32_t* const words = wordsOf(memory);
    words[kBlockWords - 1] = 11;
    const SparseBuffer buffer(4);
    buffer.bind(2, memory, 0);
    buffer.bind(0, memory, 1);
    words[2 * kBlockWords - 1] = 22;
    EXPECT_THAT(buffer.lastWordsAfter(), ElementsAre(22, 0, 11, 0));
    EXPECT_THAT(buffer.lastWordsAfter(
                    [&](Commands& commands) { vkCmdFillBuffer(commands, buffer.handle, 0, VK_WHOLE_SIZE, 7); }),
                ElementsAre(7, 0, 7, 0));
    buffer.bind(2, VK_NULL_HANDLE);
    EXPECT_THAT(buffer.lastWordsAfter(), ElementsAre(7, 0, 0, 0));
    EXPECT_EQ(words[0], 7U);
}

TEST(SparseBuffers, ABarrierOrdersTwoAddressesOfOneMemory) {
    constexpr uint32_t kBlocks = 64;  // enough for a fill to become a job
    const Owned<VkDeviceMemory> memory = allocateBlocks(kBlocks);
    const SparseBuffer written(kBlocks), read(kBlocks);
    for (const SparseBuffer* buffer : {&written, &read}) check(buffer->tryBind({{0, kBlocks * kBlockBytes, memory}}));
    EXPECT_THAT(read.lastWordsAfter(
                    [&](Commands& commands) { vkCmdFillBuffer(commands, written.handle, 0, VK_WHOLE_SIZE, 5); }),
                Each(5));
}

TEST(SparseBuffers, ShadersCannotWriteToUnboundBlocks) {
    const Owned<VkDeviceMemory> memory = allocateBlocks(1);
    const SparseBuffer buffer(2);
    buffer.bind(1, memory);
    const Owned<VkBufferView> view = create(
        vkCreateBufferView, vkDestroyBufferView,
        {VK_STRUCTURE_TYPE_BUFFER_VIEW_CREATE_INFO, nullptr, 0, buffer.handle, VK_FORMAT_R32_UINT, 0, VK_WHOLE_SIZE});
    const Buffer seen(8 * sizeof(uint32_t));
    dispatch(
        {.shader = R"(
                  layout(local_size_x = 2) in;
                  layout(binding = 0) volatile buffer Sparse { uint words[]; };
                  layout(binding = 1, r32ui) volatile uniform uimageBuffer texels;
                  layout(binding = 2) buffer Seen { uvec4 seen[]; };
                  void main() {
                      uint lane = gl_LocalInvocationIndex, i = lane * 16384;
                      words[i] = 3;
                      seen[lane].x = words[i];
                      atomicAdd(words[i], 1);
                      seen[lane].y = atomicAdd(words[i], 1);
                      imageStore(texels, int(i + 1), uvec4(8));
                      seen[lane].z = imageLoad(texels, int(i + 1)).x;
                      seen[lane].w = words[i];
                  })",
         .bindings = {
             storage(buffer.handle.get()), {VK_DESCRIPTOR_TYPE_STORAGE_TEXEL_BUFFER, {}, {}, view}, storage(seen)}});
    EXPECT_THAT(seen.read<uint32_t>(), ElementsAre(0, 0, 0, 0, 3, 4, 8, 5));
}

TEST(SparseBuffers, ABindOutsideTheBufferOrTheMemoryIsRefused) {
    const Gpu device({.validation = false});
    const Owned<VkDeviceMemory> memory = allocateBlocks(1);
    const SparseBuffer buffer(2);
    EXPECT_EQ(buffer.tryBind({{2 * kBlockBytes, kBlockBytes, memory}}), VK_ERROR_UNKNOWN);
    EXPECT_EQ(buffer.tryBind({{0, 2 * kBlockBytes, memory}}), VK_ERROR_UNKNOWN);
    EXPECT_EQ(buffer.tryBind({{0, kBlockBytes, memory, 64}}), VK_ERROR_UNKNOWN);
    EXPECT_EQ(buffer.tryBind({{kBlockBytes, kBlockBytes, memory}}), VK_SUCCESS);
}

TEST(SparseBuffers, ScatteredBindingsLeaveTheProcessSomeMappings) {
    uint32_t limit = 0;
    std::ifstream("/proc/sys/vm/max_map_count") >> limit;
    if (limit == 0 || limit > 65536) GTEST_SKIP() << "one buffer cannot reach the kernel's limit";
    const Gpu device({.validation = false});
    const Owned<VkDeviceMemory> memory = allocateBlocks(1);
    const SparseBuffer buffer(limit);
    // Every other block is bound, so each is a mapping of its own and so is each gap.
    std::vector<VkSparseMemoryBind> binds;
    for (uint32_t block = 0; block < limit; block += 2) binds.push_back({block * kBlockBytes, kBlockBytes, memory});
    EXPECT_EQ(buffer.tryBind(binds), VK_ERROR_DEVICE_LOST);
    std::ifstream mappings("/proc/self/maps");
    EXPECT_LT(std::count(std::istreambuf_iterator<char>(mappings), {}, '\n'), limit / 8 * 7);
}

TEST(SparseImages, HaveTheStandardBlocksAndOneMipTail) {
    const Image image(
        {.format = VK_FORMAT_R32_UINT, .width = 300, .height = 256, .layers = 2, .levels = 4, .flags = kSparseImage});
    uint32_t count = 1;
    VkSparseImageMemoryRequirements sparse;
    vkGetImageSparseMemoryRequirements(gpu().device, image, &count, &sparse);
    const VkExtent3D block = sparse.formatProperties.imageGranularity;
    EXPECT_THAT((std::array{block.width, block.height, block.depth}), ElementsAre(kSide, kSide, 1));
    EXPECT_EQ(sparse.imageMipTailFirstLod, 2U);  // 75 x 64 is the first level that is smaller than a block
    VkMemoryRequirements requirements;
    vkGetImageMemoryRequirements(gpu().device, image, &requirements);
    EXPECT_EQ(requirements.size, (3 * 2 + 2 * 1) * kBlockBytes * 2 + sparse.imageMipTailSize);
}

TEST(SparseImages, KeepWhatIsCopiedOnlyWhereTheyAreBound) {
    const Owned<VkDeviceMemory> memory = allocateBlocks(1);
    const Image image = sparseSquare(VK_FORMAT_R32_UINT);
    bindBlock(image, 1, 0, memory);
    image.write(squareOf(label));
    EXPECT_EQ(image.read<uint32_t>(),
              squareOf([](uint32_t x, uint32_t y) { return x >= kSide && y < kSide ? label(x, y) : 0; }));

    // The texels go with the memory.
    bindBlock(image, 1, 0, VK_NULL_HANDLE);
    bindBlock(image, 0, 1, memory);
    EXPECT_EQ(image.read<uint32_t>(), squareOf([](uint32_t x, uint32_t y) {
                  return x < kSide && y >= kSide ? label(x + kSide, y - kSide) : 0;
              }));
}

TEST(SparseImages, AShadersStoresReachEveryAliasAndNoUnboundBlock) {
    const Owned<VkDeviceMemory> memory = allocateBlocks(1);
    const Image written = sparseSquare(VK_FORMAT_R32_UINT), alias = sparseSquare(VK_FORMAT_R32_UINT);
    bindBlock(written, 0, 0, memory);
    bindBlock(alias, 1, 1, memory);
    dispatch({.shader = R"(
                  layout(local_size_x = 8, local_size_y = 8) in;
                  layout(binding = 0, r32ui) coherent uniform uimage2D image;
                  void main() {
                      ivec2 at = ivec2(gl_GlobalInvocationID);
                      imageStore(image, at, uvec4(at.x + 1000 * at.y));
                      imageAtomicAdd(image, at, 1);
                  })",
              .bindings = {storage(written.view())},
              .groups = {kSide / 4, kSide / 4, 1}});
    EXPECT_EQ(written.read<uint32_t>(),
              squareOf([](uint32_t x, uint32_t y) { return std::max(x, y) < kSide ? label(x, y) : 0; }));
    EXPECT_EQ(alias.read<uint32_t>(), squareOf([](uint32_t x, uint32_t y) {
                  return std::min(x, y) >= kSide ? label(x - kSide, y - kSide) : 0;
              }));
}

TEST(SparseImages, AnAttachmentKeepsOnlyItsBoundBlocks) {
    const Owned<VkDeviceMemory> memory = allocateBlocks(1);
    Target target = clearedTarget({.format = VK_FORMAT_UNDEFINED, .width = 2 * kSide, .height = 2 * kSide});
    target.colors[0] = sparseSquare(VK_FORMAT_R8G8B8A8_UNORM);
    bindBlock(target.colors[0], 1, 1, memory);
    target.drawFullScreen({});
    bindBlock(target.colors[0], 0, 0, memory);
    EXPECT_EQ(target.color<uint32_t>(),
              squareOf([](uint32_t x, uint32_t y) { return x / kSide == y / kSide ? ~0U : 0; }));
}

// Whether a sparse instruction on `image`, whose last operand is `texel`, finds its texels resident.
bool isResident(const Image& image, const std::string& call) {
    const Buffer result(sizeof(uint32_t));
    dispatch({.shader = R"(
                  #extension GL_ARB_sparse_texture2 : require
                  layout(binding = 0) uniform sampler2D image;
                  layout(binding = 1) buffer Result { bool result; };
                  void main() { vec4 texel; result = sparseTexelsResidentARB()" +
                        call + "); }",
              .bindings = {sampled(image.view(), sampler({VK_FILTER_LINEAR, VK_SAMPLER_MIPMAP_MODE_LINEAR})),
                           storage(result)}});
    return result.read<uint32_t>()[0] != 0;
}

TEST(SparseImages, TheResidencyCodeCoversEveryTexelThatIsRead) {
    const Owned<VkDeviceMemory> memory = allocateBlocks(1);
    const Image image = sparseSquare(VK_FORMAT_R8G8B8A8_UNORM, 2);
    bindBlock(image, 0, 0, memory);
    EXPECT_TRUE(isResident(image, "sparseTexelFetchARB(image, ivec2(127, 127), 0, texel)"));
    EXPECT_FALSE(isResident(image, "sparseTexelFetchARB(image, ivec2(128, 127), 0, texel)"));
    EXPECT_TRUE(isResident(image, "sparseTextureLodARB(image, vec2(127.25, 9) / 256, 0, texel)"));
    EXPECT_FALSE(isResident(image, "sparseTextureLodARB(image, vec2(127.75, 9) / 256, 0, texel)"));
    EXPECT_FALSE(isResident(image, "sparseTextureLodARB(image, vec2(9, 9) / 256, 0.5, texel)"));
    EXPECT_TRUE(isResident(image, "sparseTextureGatherARB(image, vec2(9, 127) / 256, texel)"));
    EXPECT_FALSE(isResident(image, "sparseTextureGatherARB(image, vec2(9, 128) / 256, texel)"));
    EXPECT_TRUE(isResident(Image({}), "sparseTextureLodARB(image, vec2(0.5), 0, texel)"));
}

TEST(SparseImages, ACompressedImageIsDecodedAgainWhenItsBindingChanges) {
    // A block of BC1 has 8 bytes for 4 x 4 texels, so a sparse block is 512 x 256. These are all red.
    constexpr VkExtent3D kBlock{512, 256, 1};
    const Owned<VkDeviceMemory> memory = allocateBlocks(1);
    const Image image({.format = VK_FORMAT_BC1_RGB_UNORM_BLOCK, .width = 1024, .height = 256, .flags = kSparseImage});
    bindRegion(image, {}, kBlock, memory);
    image.write(std::vector<uint64_t>(1024 * 256 / 16, 0xf800));
    const auto reds = [&] {
        const Buffer result(2 * sizeof(float));
        dispatch({.shader = R"(
                      layout(binding = 0) uniform sampler2D image;
                      layout(binding = 1) buffer Result { vec2 reds; };
                      void main() { reds = vec2(texelFetch(image, ivec2(511, 9), 0).r, texelFetch(image, ivec2(512, 9), 0).r); })",
                  .bindings = {sampled(image.view()), storage(result)}});
        return result.read<float>();
    };
    EXPECT_THAT(reds(), ElementsAre(1, 0));
    bindRegion(image, {}, kBlock, VK_NULL_HANDLE);
    bindRegion(image, {512, 0, 0}, kBlock, memory);
    EXPECT_THAT(reds(), ElementsAre(0, 1));
    EXPECT_FALSE(isResident(image, "sparseTexelFetchARB(image, ivec2(511, 255), 0, texel)"));
    EXPECT_TRUE(isResident(image, "sparseTexelFetchARB(image, ivec2(512, 0), 0, texel)"));
}

}  // namespace
}  // namespace frisket::test
