// VK_EXT_debug_utils, and the older VK_EXT_debug_report and VK_EXT_debug_marker: labels, and the callbacks through
// which an application hears why a command failed.
#pragma once

#include <mutex>
#include <vector>

#include "api/core/object.h"

namespace frisket::api {

class Messenger : public Object<Messenger, VkDebugUtilsMessengerEXT> {
public:
    explicit Messenger(const VkDebugUtilsMessengerCreateInfoEXT& info) : info_(info) {}

    void deliver(VkDebugUtilsMessageSeverityFlagBitsEXT severity, VkDebugUtilsMessageTypeFlagsEXT types,
                 const VkDebugUtilsMessengerCallbackDataEXT& data) const;

private:
    VkDebugUtilsMessengerCreateInfoEXT info_;
};

class ReportCallback : public Object<ReportCallback, VkDebugReportCallbackEXT> {
public:
    struct Report {
        VkDebugReportObjectTypeEXT objectType;
        uint64_t object;
        size_t location;
        int32_t code;
        const char* prefix;
        const char* message;
    };

    explicit ReportCallback(const VkDebugReportCallbackCreateInfoEXT& info) : info_(info) {}

    void deliver(VkDebugReportFlagsEXT flags, const Report& report) const;

private:
    VkDebugReportCallbackCreateInfoEXT info_;
};

template <class Listener>
class Listeners {
public:
    void add(const Listener* listener) {
        const std::lock_guard lock(mutex_);
        listeners_.push_back(listener);
    }

    void remove(const Listener* listener) {
        const std::lock_guard lock(mutex_);
        std::erase(listeners_, listener);
    }

    // A callback must not call Vulkan, so the lock can be held around it.
    template <class... Message>
    void deliver(const Message&... message) {
        const std::lock_guard lock(mutex_);
        for (const Listener* listener : listeners_) listener->deliver(message...);
    }

private:
    std::mutex mutex_;
    std::vector<const Listener*> listeners_;
};

struct Messengers {
    Listeners<Messenger> utils;
    Listeners<ReportCallback> reports;

    void reportError(const char* message);
};

}  // namespace frisket::api
