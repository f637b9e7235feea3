#include "api/device/debug_utils.h"

#include "api/device/instance.h"
#include "api/entry_points.h"

namespace frisket::api {
namespace {

template <class Listener, class Info>
VkResult addListener(VkInstance handle, Listeners<Listener> Messengers::* list, const Info& info,
                     const VkAllocationCallbacks* callbacks, typename Listener::Handle* out) {
    Instance& instance = *Instance::from(handle);
    const HostAllocator allocator = instance.allocator().orOverride(callbacks);
    auto* listener = allocator.make<Listener>(info);
    try {
        (instance.messengers().*list).add(listener);
    } catch (...) {
        allocator.destroy(listener);
        throw;
    }
    *out = listener->handle();
    return VK_SUCCESS;
}

template <class Listener>
void removeListener(VkInstance handle, Listeners<Listener> Messengers::* list, Listener* listener,
                    const VkAllocationCallbacks* callbacks) {
    Instance& instance = *Instance::from(handle);
    (instance.messengers().*list).remove(listener);
    instance.allocator().orOverride(callbacks).destroy(listener);
}

}  // namespace

void Messenger::deliver(VkDebugUtilsMessageSeverityFlagBitsEXT severity, VkDebugUtilsMessageTypeFlagsEXT types,
                        const VkDebugUtilsMessengerCallbackDataEXT& data) const {
    if ((info_.messageSeverity & severity) && (info_.messageType & types)) {
        info_.pfnUserCallback(severity, types, &data, info_.pUserData);
    }
}

void ReportCallback::deliver(VkDebugReportFlagsEXT flags, const Report& report) const {
    if ((info_.flags & flags) == 0) return;
    info_.pfnCallback(flags, report.objectType, report.object, report.location, report.code, report.prefix,
                      report.message, info_.pUserData);
}

void Messengers::reportError(const char* message) {
    utils.deliver(
        VK_DEBUG_UTILS_MESSAGE_SEVERITY_ERROR_BIT_EXT, VK_DEBUG_UTILS_MESSAGE_TYPE_GENERAL_BIT_EXT,
        VkDebugUtilsMessengerCallbackDataEXT{.sType = VK_STRUCTURE_TYPE_DEBUG_UTILS_MESSENGER_CALLBACK_DATA_EXT,
                                             .pMessageIdName = "Frisket",
                                             .pMessage = message});
    reports.deliver(VK_DEBUG_REPORT_ERROR_BIT_EXT, ReportCallback::Report{.prefix = "Frisket", .message = message});
}

VkResult createDebugUtilsMessengerEXT(VkInstance instance, const VkDebugUtilsMessengerCreateInfoEXT* info,
                                      const VkAllocationCallbacks* callbacks, VkDebugUtilsMessengerEXT* messenger) {
    return addListener(instance, &Messengers::utils, *info, callbacks, messenger);
}

void destroyDebugUtilsMessengerEXT(VkInstance instance, VkDebugUtilsMessengerEXT messenger,
                                   const VkAllocationCallbacks* callbacks) {
    removeListener(instance, &Messengers::utils, Messenger::from(messenger), callbacks);
}

void submitDebugUtilsMessageEXT(VkInstance instance, VkDebugUtilsMessageSeverityFlagBitsEXT severity,
                                VkDebugUtilsMessageTypeFlagsEXT types,
                                const VkDebugUtilsMessengerCallbackDataEXT* data) {
    Instance::from(instance)->messengers().utils.deliver(severity, types, *data);
}

VkResult createDebugReportCallbackEXT(VkInstance instance, const VkDebugReportCallbackCreateInfoEXT* info,
                                      const VkAllocationCallbacks* callbacks, VkDebugReportCallbackEXT* callback) {
    return addListener(instance, &Messengers::reports, *info, callbacks, callback);
}

void destroyDebugReportCallbackEXT(VkInstance instance, VkDebugReportCallbackEXT callback,
                                   const VkAllocationCallbacks* callbacks) {
    removeListener(instance, &Messengers::reports, ReportCallback::from(callback), callbacks);
}

void debugReportMessageEXT(VkInstance instance, VkDebugReportFlagsEXT flags, VkDebugReportObjectTypeEXT objectType,
                           uint64_t object, size_t location, int32_t code, const char* prefix, const char* message) {
    Instance::from(instance)->messengers().reports.deliver(
        flags, ReportCallback::Report{objectType, object, location, code, prefix, message});
}

// Tags and the labels of queues are for layers and debuggers: no message of the driver mentions an object.
VkResult setDebugUtilsObjectTagEXT(VkDevice, const VkDebugUtilsObjectTagInfoEXT*) { return VK_SUCCESS; }
VkResult debugMarkerSetObjectTagEXT(VkDevice, const VkDebugMarkerObjectTagInfoEXT*) { return VK_SUCCESS; }
void queueBeginDebugUtilsLabelEXT(VkQueue, const VkDebugUtilsLabelEXT*) {}
void queueEndDebugUtilsLabelEXT(VkQueue) {}
void queueInsertDebugUtilsLabelEXT(VkQueue, const VkDebugUtilsLabelEXT*) {}

}  // namespace frisket::api
