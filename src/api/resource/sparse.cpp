// What a sparse image asks of its memory, and vkQueueBindSparse.
#include <cinttypes>
#include <span>

#include "api/device/queue.h"
#include "api/entry_points.h"
#include "api/resource/buffer.h"
#include "api/resource/image.h"
#include "api/resource/memory.h"
#include "base/error.h"
#include "exec/sparse/sparse_image.h"
#include "exec/sparse/sparse_range.h"

namespace frisket::api {
namespace {

std::vector<VkSparseImageMemoryRequirements> sparseRequirementsOf(const Image& image) {
    if (!image.layout().shape().isPartlyResident) return {};
    return BlockGrid(image.layout(), image.type()).requirements();
}

void describe2(VkSparseImageMemoryRequirements2& out, const VkSparseImageMemoryRequirements& requirements) {
    out.memoryRequirements = requirements;
}

// Turns the binds of one batch into steps, and refuses any that would reach outside its resource or its memory.
class BindReader {
public:
    explicit BindReader(SparseSpace& space) : space_(space) {}

    std::vector<SparseBind> read(const VkBindSparseInfo& info) {
        for (const auto& buffer : std::span(info.pBufferBinds, info.bufferBindCount))
            addOpaque({.range = Buffer::from(buffer.buffer)->sparseRange()}, {buffer.pBinds, buffer.bindCount});
        for (const auto& opaque : std::span(info.pImageOpaqueBinds, info.imageOpaqueBindCount)) {
            const Image& image = *Image::from(opaque.image);
            addOpaque({image.sparseRange(), image.sparseImage()}, {opaque.pBinds, opaque.bindCount});
        }
        for (const auto& regions : std::span(info.pImageBinds, info.imageBindCount)) {
            for (const VkSparseImageMemoryBind& bind : std::span(regions.pBinds, regions.bindCount))
                addRegion(*Image::from(regions.image), bind);
        }
        return std::move(steps_);
    }

private:
    std::byte* blocksOf(VkDeviceMemory memory, VkDeviceSize offsetBytes, size_t blockCount) const {
        return memory ? DeviceMemory::from(memory)->lendTo(space_, offsetBytes, blockCount * kSparseBlockBytes)
                      : nullptr;
    }

    void addOpaque(SparseBind step, std::span<const VkSparseMemoryBind> binds) {
        if (!step.range && !step.image) fail(VK_ERROR_UNKNOWN, "a resource that is not sparse is bound on a queue");
        const VkDeviceSize resourceBytes =
            step.range ? step.range->bytes().size() : step.image->grid().blockCount() * kSparseBlockBytes;
        for (const VkSparseMemoryBind& bind : binds) {
            if (bind.resourceOffset % kSparseBlockBytes != 0 || bind.resourceOffset > resourceBytes ||
                bind.size > resourceBytes - bind.resourceOffset) {
                fail(VK_ERROR_UNKNOWN,
                     "a sparse bind of %" PRIu64 " bytes at offset %" PRIu64
                     " is not whole blocks inside a resource of %" PRIu64 " bytes",
                     bind.size, bind.resourceOffset, resourceBytes);
            }
            step.firstBlock = bind.resourceOffset / kSparseBlockBytes;
            step.blockCount = divideRoundingUp(bind.size, kSparseBlockBytes);
            step.memory = blocksOf(bind.memory, bind.memoryOffset, step.blockCount);
            if (step.blockCount != 0) steps_.push_back(step);
        }
    }

    // The region's blocks take their memory in turn: along x, then y, then z.
    void addRegion(const Image& image, const VkSparseImageMemoryBind& bind) {
        if (!image.sparseImage())
            fail(VK_ERROR_UNKNOWN, "a region is bound to an image that is not partially resident");
        const BlockGrid& grid = image.sparseImage()->grid();
        const uint32_t planeIndex =
            formatInfo(image.format()).isColor() ? 0 : formatInfo(image.format()).planeOf(bind.subresource.aspectMask);
        const BlockGrid::Plane& plane = grid.planes().at(planeIndex);
        const uint32_t level = bind.subresource.mipLevel;
        if (level >= plane.tailLevel)
            fail(VK_ERROR_UNKNOWN, "level %u is bound by regions, but the mip tail begins at level %u", level,
                 plane.tailLevel);

        const VkExtent3D block = plane.properties.imageGranularity;
        const uint64_t x = static_cast<uint32_t>(bind.offset.x) / block.width;
        const uint64_t y = static_cast<uint32_t>(bind.offset.y) / block.height;
        const uint64_t z = uint64_t{bind.subresource.arrayLayer} + static_cast<uint32_t>(bind.offset.z) / block.depth;
        const uint64_t columns = divideRoundingUp<uint64_t>(bind.extent.width, block.width);
        const uint64_t rows = divideRoundingUp<uint64_t>(bind.extent.height, block.height);
        const uint64_t slices = divideRoundingUp<uint64_t>(bind.extent.depth, block.depth);
        const VkExtent3D counts = plane.blockCounts[level];
        if (x + columns > counts.width || y + rows > counts.height || z + slices > counts.depth)
            fail(VK_ERROR_UNKNOWN, "a sparse bind reaches outside level %u of its image", level);

        std::byte* const memory = blocksOf(bind.memory, bind.memoryOffset, columns * rows * slices);
        for (uint64_t row = 0; row < rows * slices; ++row) {
            const BlockPlace first{planeIndex, level, static_cast<uint32_t>(x), static_cast<uint32_t>(y + row % rows),
                                   static_cast<uint32_t>(z + row / rows)};
            steps_.push_back({.image = image.sparseImage(),
                              .firstBlock = grid.blockAt(first),
                              .blockCount = columns,
                              .memory = memory ? memory + row * columns * kSparseBlockBytes : nullptr});
        }
    }

    SparseSpace& space_;
    std::vector<SparseBind> steps_;
};

}  // namespace

void getImageSparseMemoryRequirements(VkDevice, VkImage image, uint32_t* count,
                                      VkSparseImageMemoryRequirements* requirements) {
    enumerate(sparseRequirementsOf(*Image::from(image)), count, requirements);
}

void getImageSparseMemoryRequirements2(VkDevice, const VkImageSparseMemoryRequirementsInfo2* info, uint32_t* count,
                                       VkSparseImageMemoryRequirements2* requirements) {
    enumerate(sparseRequirementsOf(*Image::from(info->image)), count, requirements, describe2);
}

void getDeviceImageSparseMemoryRequirements(VkDevice, const VkDeviceImageMemoryRequirements* info, uint32_t* count,
                                            VkSparseImageMemoryRequirements2* requirements) {
    enumerate(sparseRequirementsOf(Image(*info->pCreateInfo)), count, requirements, describe2);
}

VkResult queueBindSparse(VkQueue handle, uint32_t count, const VkBindSparseInfo* infos, VkFence fence) {
    Queue& queue = *Queue::from(handle);
    std::vector<Submission> submissions(count);
    // All that can fail comes first, since taking a semaphore changes it.
    for (uint32_t i = 0; i < count; ++i) {
        submissions[i].binds = BindReader(queue.sparseSpace()).read(infos[i]);
        queue.sparseSpace().prepare(submissions[i].binds);
    }
    for (uint32_t i = 0; i < count; ++i) addSemaphores(submissions[i], infos[i]);
    return queue.submit(std::move(submissions), fence);
}

}  // namespace frisket::api
