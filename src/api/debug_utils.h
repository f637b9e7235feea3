// VK_EXT_debug_utils: the messengers through which an application hears why a command failed.
#pragma once

#include <mutex>
#include <vector>

#include "api/object.h"

namespace frisket::api {

class Messenger : public Object<Messenger, VkDebugUtilsMessengerEXT> {
public:
    explicit Messenger(const VkDebugUtilsMessengerCreateInfoEXT& info) : info_(info) {}

    void deliver(VkDebugUtilsMessageSeverityFlagBitsEXT severity, VkDebugUtilsMessageTypeFlagsEXT types,
                 const VkDebugUtilsMessengerCallbackDataEXT& data) const;

private:
    VkDebugUtilsMessengerCreateInfoEXT info_;
};

class Messengers {
public:
    void add(const Messenger* messenger);
    void remove(const Messenger* messenger);

    void deliver(VkDebugUtilsMessageSeverityFlagBitsEXT severity, VkDebugUtilsMessageTypeFlagsEXT types,
                 const VkDebugUtilsMessengerCallbackDataEXT& data);
    void reportError(const char* message);

private:
    std::mutex mutex_;
    std::vector<const Messenger*> messengers_;
};

}  // namespace frisket::api
