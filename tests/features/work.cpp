#include "features/work.h"

#include <numeric>
#include <stdexcept>

namespace frisket::test {

const std::map<std::string, std::function<void()>>& smallWork() {
    static const std::map<std::string, std::function<void()>> kWork{
        {"mesh", [] { drawLargestMesh(4, 1); }},
        {"ray-queries", [] { traceLastItem(Items::Triangles, 3); }},
        {"ray-pipelines", [] { launchRays({3, 2, 1}, 32); }},
        {"sparse-buffers", [] { writeSparseBuffers(1, 1 << 17); }},
        {"sparse-images", [] { writeSparseImage(256, 1); }},
        {"descriptor-buffers", [] { readDescriptorBuffers(2, 4096); }},
        {"descriptor-heaps", [] { readDescriptorHeap(4096); }},
        {"generated-commands", [] { runGeneratedCommands({}); }},
        {"shader-binaries", runShaderBinary},
        {"matrices", [] { multiplyMatrices(16, 8); }},
    };
    return kWork;
}

void expectWords(const Buffer& buffer, const std::vector<uint32_t>& expected) {
    const std::vector<uint32_t> words = buffer.read<uint32_t>();
    for (size_t i = 0; i < words.size(); ++i) {
        if (words[i] == expected.at(i)) continue;
        throw std::logic_error("word " + std::to_string(i) + " is " + std::to_string(words[i]) + ", not " +
                               std::to_string(expected[i]));
    }
}

std::vector<uint32_t> fromOneTo(uint32_t count) {
    std::vector<uint32_t> numbers(count);
    std::iota(numbers.begin(), numbers.end(), 1);
    return numbers;
}

LazyBuffer::LazyBuffer(VkDeviceSize sizeBytes, VkBufferUsageFlags usage) {
    handle = create(vkCreateBuffer, vkDestroyBuffer,
                    {VK_STRUCTURE_TYPE_BUFFER_CREATE_INFO, nullptr, 0, sizeBytes,
                     usage | VK_BUFFER_USAGE_SHADER_DEVICE_ADDRESS_BIT});
    VkMemoryRequirements requirements;
    vkGetBufferMemoryRequirements(gpu().device, handle, &requirements);
    const VkMemoryAllocateFlagsInfo flags{
        VK_STRUCTURE_TYPE_MEMORY_ALLOCATE_FLAGS_INFO, nullptr,
        VK_MEMORY_ALLOCATE_DEVICE_ADDRESS_BIT | VK_MEMORY_ALLOCATE_ZERO_INITIALIZE_BIT_EXT};
    memory =
        create(vkAllocateMemory, vkFreeMemory, {VK_STRUCTURE_TYPE_MEMORY_ALLOCATE_INFO, &flags, requirements.size});
    check(vkBindBufferMemory(gpu().device, handle, memory, 0));
    const VkBufferDeviceAddressInfo info{VK_STRUCTURE_TYPE_BUFFER_DEVICE_ADDRESS_INFO, nullptr, handle};
    address = vkGetBufferDeviceAddress(gpu().device, &info);
    void* mapped = nullptr;
    check(vkMapMemory(gpu().device, memory, 0, VK_WHOLE_SIZE, 0, &mapped));
    data = static_cast<std::byte*>(mapped);
}

}  // namespace frisket::test
