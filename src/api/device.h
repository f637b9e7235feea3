// A logical device: what the application enabled, the worker threads and the queue.
#pragma once

#include <mutex>

#include "api/capabilities.h"
#include "api/object.h"
#include "api/queue.h"
#include "base/thread_pool.h"
#include "exec/monitor.h"
#include "jit/routine.h"

namespace frisket::api {

class Instance;

class Device : public Object<Device, VkDevice> {
public:
    Device(Instance& instance, const VkDeviceCreateInfo& info, const HostAllocator& allocator);

    Instance& instance() const { return instance_; }
    const HostAllocator& allocator() const { return allocator_; }
    const ExtensionSet& extensions() const { return extensions_; }
    const Features& features() const { return features_; }
    Monitor& monitor() { return monitor_; }
    Queue& queue() { return queue_; }

    // Guards the private data of all the device's objects.
    std::mutex& privateDataMutex() { return privateDataMutex_; }

private:
    Instance& instance_;
    HostAllocator allocator_;
    ExtensionSet extensions_;
    Features features_;
    std::mutex privateDataMutex_;
    jit::BackgroundCompilation backgroundCompilation_;
    ThreadPool threads_;
    Monitor monitor_;
    Queue queue_{threads_, monitor_};
};

}  // namespace frisket::api
