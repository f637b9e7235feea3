// A logical device: what the application enabled, the worker threads and the queues.
#pragma once

#include <array>
#include <atomic>
#include <mutex>
#include <optional>

#include "api/core/capabilities.h"
#include "api/core/object.h"
#include "api/device/heap_samplers.h"
#include "api/device/memory_ranges.h"
#include "api/device/queue.h"
#include "api/device/queue_families.h"
#include "api/device/spare_memory.h"
#include "base/jobs/thread_pool.h"
#include "exec/monitor.h"
#include "jit/routine.h"
#include "render/program/shader_linker.h"

namespace frisket::api {

class Instance;

class Device : public Object<Device, VkDevice> {
public:
    Device(Instance& instance, const VkDeviceCreateInfo& info, const HostAllocator& allocator);

    Instance& instance() const { return instance_; }
    const HostAllocator& allocator() const { return allocator_; }
    const ExtensionSet& extensions() const { return extensions_; }
    const Features& features() const { return features_; }
    SpareMemory& spareMemory() { return spareMemory_; }
    HeapSamplers& heapSamplers() { return heapSamplers_; }
    // Kept only for a device with the feature deviceGeneratedCommands.
    const MemoryRanges& memoryRanges() const { return memoryRanges_; }
    void listMemory(std::optional<MemoryRanges::Listing>& listing, std::span<const std::byte> bytes) {
        if (features_.deviceGeneratedCommands) listing.emplace(memoryRanges_, bytes);
    }
    Monitor& monitor() { return monitor_; }
    ThreadPool& threads() { return threads_; }
    BlockViews& blockViews() { return blockViews_; }
    SparseSpace& sparseSpace() { return sparseSpace_; }
    ShaderLinker& shaderLinker() const { return shaderLinker_; }
    // Null unless the application asked for it.
    Queue* queue(uint32_t family);
    VkResult waitIdle();

    // Two equal stamps show that between them the device wrote to no memory. There is none while a queue is at work.
    std::optional<uint64_t> writeStamp() const;
    // For a call that writes to device memory on the host, or makes something through which later calls can.
    void noteHostWrite() { ++hostWriteCount_; }

    // Guards the private data of all the device's objects.
    std::mutex& privateDataMutex() { return privateDataMutex_; }

private:
    Instance& instance_;
    HostAllocator allocator_;
    ExtensionSet extensions_;
    Features features_;
    SpareMemory spareMemory_;
    std::atomic<uint64_t> hostWriteCount_ = 0;
    HeapSamplers heapSamplers_;
    MemoryRanges memoryRanges_;
    std::mutex privateDataMutex_;
    jit::BackgroundCompilation backgroundCompilation_;
    ThreadPool threads_;
    Monitor monitor_;
    BlockViews blockViews_;
    SparseSpace sparseSpace_;
    mutable ShaderLinker shaderLinker_;  // a cache
    std::array<std::optional<Queue>, kQueueFamilies.size()> queues_;
};

}  // namespace frisket::api
