// The work of work.h for sparse resources.
#include "features/work.h"

namespace frisket::test {
namespace {

constexpr VkDeviceSize kBlockBytes = 65536;

Owned<VkDeviceMemory> allocateBlocks(uint32_t count) { return allocateMemory({count * kBlockBytes, kBlockBytes, 1}); }

void bindAndWait(VkBindSparseInfo info) {
    info.sType = VK_STRUCTURE_TYPE_BIND_SPARSE_INFO;
    check(vkQueueBindSparse(gpu().queue, 1, &info, VK_NULL_HANDLE));
    check(vkQueueWaitIdle(gpu().queue));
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

void writeSparseImage(uint32_t side, uint32_t layers, uint32_t samples) {
    const VkExtent3D block{128 / samples, 128, 1};  // The standard one, for samples of 32 bits.
    const Owned<VkDeviceMemory> memory = allocateBlocks(1);
    const Image image({.format = VK_FORMAT_R32_UINT,
                       .width = side,
                       .height = side,
                       .layers = layers,
                       .samples = samples,
                       .viewType = VK_IMAGE_VIEW_TYPE_2D_ARRAY,
                       .flags = VK_IMAGE_CREATE_SPARSE_BINDING_BIT | VK_IMAGE_CREATE_SPARSE_RESIDENCY_BIT});
    const VkSparseImageMemoryBind bind{{VK_IMAGE_ASPECT_COLOR_BIT, 0, layers - 1},
                                       {int32_t(side - block.width), int32_t(side - block.height), 0},
                                       block,
                                       memory};
    const VkSparseImageMemoryBindInfo info{image, 1, &bind};
    bindAndWait({.imageBindCount = 1, .pImageBinds = &info});
    const Buffer words(4 * sizeof(uint32_t));
    const std::string macros = samples == 1 ? "#define IMAGE uimage2DArray\n#define LAST_SAMPLE(at) at\n"
                                            : "#define IMAGE uimage2DMSArray\n#define LAST_SAMPLE(at) at, 1\n";
    dispatch({.shader = macros + R"(
                  #extension GL_ARB_sparse_texture2 : require
                  layout(local_size_x = 2) in;
                  layout(binding = 0, r32ui) coherent uniform IMAGE image;
                  layout(binding = 1) buffer B { uvec2 results[]; };
                  void main() {
                      ivec3 at = imageSize(image) - ivec3(1 + 128 * gl_LocalInvocationIndex, 1, 1);
                      imageStore(image, LAST_SAMPLE(at), uvec4(7));
                      uvec4 texel;
                      bool isResident = sparseTexelsResidentARB(sparseImageLoadARB(image, LAST_SAMPLE(at), texel));
                      results[gl_LocalInvocationIndex] = uvec2(texel.x, isResident);
                  })",
              .bindings = {storage(image.view()), storage(words)}});
    expectWords(words, {7, 1, 0, 0});
}

}  // namespace frisket::test
