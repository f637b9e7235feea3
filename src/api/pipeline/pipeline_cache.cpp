#include "api/pipeline/pipeline_cache.h"

#include <algorithm>
#include <cstring>

#include "api/core/capabilities.h"
#include "api/entry_points.h"

// The data is Vulkan's header and then, for each routine, its length and its serialised form.
namespace frisket::api {
namespace {

using RecordLength = uint64_t;

VkPipelineCacheHeaderVersionOne makeHeader() {
    const Properties properties = supportedProperties();
    VkPipelineCacheHeaderVersionOne header{sizeof header, VK_PIPELINE_CACHE_HEADER_VERSION_ONE, properties.vendorID,
                                           properties.deviceID};
    std::memcpy(header.pipelineCacheUUID, properties.pipelineCacheUUID, VK_UUID_SIZE);
    return header;
}

std::vector<jit::RoutinePtr> loadRoutines(std::span<const std::byte> data) {
    std::vector<jit::RoutinePtr> routines;
    const VkPipelineCacheHeaderVersionOne header = makeHeader();
    if (data.size() < sizeof header || std::memcmp(data.data(), &header, sizeof header) != 0) return routines;
    data = data.subspan(sizeof header);
    while (data.size() >= sizeof(RecordLength)) {
        RecordLength lengthBytes = 0;
        std::memcpy(&lengthBytes, data.data(), sizeof lengthBytes);
        data = data.subspan(sizeof lengthBytes);
        if (lengthBytes > data.size()) break;
        if (jit::RoutinePtr routine = jit::RoutineCache::load(data.first(lengthBytes))) routines.push_back(routine);
        data = data.subspan(lengthBytes);
    }
    return routines;
}

template <class T>
std::byte* append(std::byte* place, std::span<const T> items) {
    return std::ranges::copy(std::as_bytes(items), place).out;
}

}  // namespace

PipelineCache::PipelineCache(const VkPipelineCacheCreateInfo& info) {
    add(loadRoutines({static_cast<const std::byte*>(info.pInitialData), info.initialDataSize}));
}

bool PipelineCache::add(std::span<const jit::RoutinePtr> routines) {
    const std::lock_guard lock(mutex_);
    const size_t countBefore = routines_.size();
    for (const jit::RoutinePtr& routine : routines) {
        routines_.try_emplace({routine->key().high, routine->key().low}, Entry{routine, routine->image()});
    }
    return routines_.size() == countBefore;
}

std::vector<jit::RoutinePtr> PipelineCache::routines() const {
    const std::lock_guard lock(mutex_);
    std::vector<jit::RoutinePtr> routines;
    routines.reserve(routines_.size());
    for (const auto& [key, entry] : routines_) routines.push_back(entry.routine);
    return routines;
}

size_t PipelineCache::measureData() {
    const std::lock_guard lock(mutex_);
    size_t sizeBytes = sizeof(VkPipelineCacheHeaderVersionOne);
    for (auto& [key, entry] : routines_) {
        entry.measuredImage = entry.routine->image();
        sizeBytes += sizeof(RecordLength) + entry.measuredImage->serializedBytes();
    }
    return sizeBytes;
}

PipelineCache::Written PipelineCache::writeData(std::span<std::byte> data) const {
    const VkPipelineCacheHeaderVersionOne header = makeHeader();
    if (data.size() < sizeof header) return {0, false};
    std::byte* end = append(data.data(), std::span(&header, 1));
    const auto writtenBytes = [&] { return static_cast<size_t>(end - data.data()); };
    const std::lock_guard lock(mutex_);
    for (const auto& [key, entry] : routines_) {
        const RecordLength lengthBytes = entry.measuredImage->serializedBytes();
        if (sizeof lengthBytes + lengthBytes > data.size() - writtenBytes()) return {writtenBytes(), false};
        end = append<std::byte>(append(end, std::span(&lengthBytes, 1)), entry.measuredImage->serialize());
    }
    return {writtenBytes(), true};
}

VkResult createPipelineCache(VkDevice device, const VkPipelineCacheCreateInfo* info,
                             const VkAllocationCallbacks* allocator, VkPipelineCache* cache) {
    return create<PipelineCache>(device, allocator, cache, *info);
}

void destroyPipelineCache(VkDevice device, VkPipelineCache cache, const VkAllocationCallbacks* allocator) {
    destroy<PipelineCache>(device, cache, allocator);
}

VkResult getPipelineCacheData(VkDevice, VkPipelineCache cache, size_t* sizeBytes, void* data) {
    if (!data) {
        *sizeBytes = PipelineCache::from(cache)->measureData();
        return VK_SUCCESS;
    }
    const auto [writtenBytes, isComplete] =
        PipelineCache::from(cache)->writeData({static_cast<std::byte*>(data), *sizeBytes});
    *sizeBytes = writtenBytes;
    return isComplete ? VK_SUCCESS : VK_INCOMPLETE;
}

VkResult mergePipelineCaches(VkDevice, VkPipelineCache destination, uint32_t count, const VkPipelineCache* sources) {
    for (VkPipelineCache source : std::span(sources, count)) {
        PipelineCache::from(destination)->add(PipelineCache::from(source)->routines());
    }
    return VK_SUCCESS;
}

}  // namespace frisket::api
