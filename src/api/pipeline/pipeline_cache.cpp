#include "api/pipeline/pipeline_cache.h"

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

// Only counts when it has nowhere to write.
class DataWriter {
public:
    DataWriter(void* data, size_t capacityBytes)
        : data_(static_cast<std::byte*>(data)), capacityBytes_(data ? capacityBytes : SIZE_MAX) {}

    // Writes both pieces or neither.
    template <class Head>
    bool write(const Head& head, std::span<const std::byte> body = {}) {
        if (sizeof head + body.size() > capacityBytes_ - sizeBytes_) return false;
        if (data_) {
            std::memcpy(data_ + sizeBytes_, &head, sizeof head);
            std::copy(body.begin(), body.end(), data_ + sizeBytes_ + sizeof head);
        }
        sizeBytes_ += sizeof head + body.size();
        return true;
    }

    size_t sizeBytes() const { return sizeBytes_; }

private:
    std::byte* data_;
    size_t capacityBytes_;
    size_t sizeBytes_ = 0;
};

bool writeCache(const PipelineCache& cache, DataWriter& writer) {
    if (!writer.write(makeHeader())) return false;
    for (const jit::RoutinePtr& routine : cache.routines()) {
        const std::vector<std::byte> bytes = routine->serialize();
        if (!writer.write(RecordLength{bytes.size()}, bytes)) return false;
    }
    return true;
}

}  // namespace

PipelineCache::PipelineCache(const VkPipelineCacheCreateInfo& info) {
    add(loadRoutines({static_cast<const std::byte*>(info.pInitialData), info.initialDataSize}));
}

bool PipelineCache::add(std::span<const jit::RoutinePtr> routines) {
    const std::lock_guard lock(mutex_);
    const size_t countBefore = routines_.size();
    for (const jit::RoutinePtr& routine : routines) {
        routines_.try_emplace({routine->key().high, routine->key().low}, routine);
    }
    return routines_.size() == countBefore;
}

std::vector<jit::RoutinePtr> PipelineCache::routines() const {
    const std::lock_guard lock(mutex_);
    std::vector<jit::RoutinePtr> routines;
    routines.reserve(routines_.size());
    for (const auto& [key, routine] : routines_) routines.push_back(routine);
    return routines;
}

VkResult createPipelineCache(VkDevice device, const VkPipelineCacheCreateInfo* info,
                             const VkAllocationCallbacks* allocator, VkPipelineCache* cache) {
    return create<PipelineCache>(device, allocator, cache, *info);
}

void destroyPipelineCache(VkDevice device, VkPipelineCache cache, const VkAllocationCallbacks* allocator) {
    destroy<PipelineCache>(device, cache, allocator);
}

VkResult getPipelineCacheData(VkDevice, VkPipelineCache cache, size_t* sizeBytes, void* data) {
    DataWriter writer(data, *sizeBytes);
    const bool isComplete = writeCache(*PipelineCache::from(cache), writer);
    *sizeBytes = writer.sizeBytes();
    return isComplete ? VK_SUCCESS : VK_INCOMPLETE;
}

VkResult mergePipelineCaches(VkDevice, VkPipelineCache destination, uint32_t count, const VkPipelineCache* sources) {
    for (VkPipelineCache source : std::span(sources, count)) {
        PipelineCache::from(destination)->add(PipelineCache::from(source)->routines());
    }
    return VK_SUCCESS;
}

}  // namespace frisket::api
