#include "api/debug_utils.h"

#include <cstring>

#include "api/command_buffer.h"
#include "api/entry_points.h"
#include "api/instance.h"
#include "base/settings.h"
#include "exec/inspect_commands.h"

namespace frisket::api {
namespace {

void recordLabel(VkCommandBuffer buffer, LabelCommand::Kind kind, const VkDebugUtilsLabelEXT* label) {
    if (!settings().inspect.isOn()) return;
    const char* text = label && label->pLabelName ? label->pLabelName : "";
    commandsOf(buffer).add(LabelCommand{kind, commandsOf(buffer).keepAll(std::span(text, std::strlen(text)))});
}

}  // namespace

void Messenger::deliver(VkDebugUtilsMessageSeverityFlagBitsEXT severity, VkDebugUtilsMessageTypeFlagsEXT types,
                        const VkDebugUtilsMessengerCallbackDataEXT& data) const {
    if ((info_.messageSeverity & severity) && (info_.messageType & types)) {
        info_.pfnUserCallback(severity, types, &data, info_.pUserData);
    }
}

void Messengers::add(const Messenger* messenger) {
    const std::lock_guard lock(mutex_);
    messengers_.push_back(messenger);
}

void Messengers::remove(const Messenger* messenger) {
    const std::lock_guard lock(mutex_);
    std::erase(messengers_, messenger);
}

// A callback must not call Vulkan, so the lock can be held around it.
void Messengers::deliver(VkDebugUtilsMessageSeverityFlagBitsEXT severity, VkDebugUtilsMessageTypeFlagsEXT types,
                         const VkDebugUtilsMessengerCallbackDataEXT& data) {
    const std::lock_guard lock(mutex_);
    for (const Messenger* messenger : messengers_) messenger->deliver(severity, types, data);
}

void Messengers::reportError(const char* message) {
    deliver(VK_DEBUG_UTILS_MESSAGE_SEVERITY_ERROR_BIT_EXT, VK_DEBUG_UTILS_MESSAGE_TYPE_GENERAL_BIT_EXT,
            {.sType = VK_STRUCTURE_TYPE_DEBUG_UTILS_MESSENGER_CALLBACK_DATA_EXT,
             .pMessageIdName = "Frisket",
             .pMessage = message});
}

VkResult createDebugUtilsMessengerEXT(VkInstance handle, const VkDebugUtilsMessengerCreateInfoEXT* info,
                                      const VkAllocationCallbacks* callbacks, VkDebugUtilsMessengerEXT* out) {
    Instance& instance = *Instance::from(handle);
    const HostAllocator allocator = instance.allocator().orOverride(callbacks);
    auto* messenger = allocator.make<Messenger>(*info);
    try {
        instance.messengers().add(messenger);
    } catch (...) {
        allocator.destroy(messenger);
        throw;
    }
    *out = messenger->handle();
    return VK_SUCCESS;
}

void destroyDebugUtilsMessengerEXT(VkInstance handle, VkDebugUtilsMessengerEXT messenger,
                                   const VkAllocationCallbacks* callbacks) {
    Instance& instance = *Instance::from(handle);
    instance.messengers().remove(Messenger::from(messenger));
    instance.allocator().orOverride(callbacks).destroy(Messenger::from(messenger));
}

void submitDebugUtilsMessageEXT(VkInstance instance, VkDebugUtilsMessageSeverityFlagBitsEXT severity,
                                VkDebugUtilsMessageTypeFlagsEXT types,
                                const VkDebugUtilsMessengerCallbackDataEXT* data) {
    Instance::from(instance)->messengers().deliver(severity, types, *data);
}

// Names, tags and the labels of queues are for layers and debuggers: no message of the driver mentions an object.
VkResult setDebugUtilsObjectNameEXT(VkDevice, const VkDebugUtilsObjectNameInfoEXT*) { return VK_SUCCESS; }
VkResult setDebugUtilsObjectTagEXT(VkDevice, const VkDebugUtilsObjectTagInfoEXT*) { return VK_SUCCESS; }
void queueBeginDebugUtilsLabelEXT(VkQueue, const VkDebugUtilsLabelEXT*) {}
void queueEndDebugUtilsLabelEXT(VkQueue) {}
void queueInsertDebugUtilsLabelEXT(VkQueue, const VkDebugUtilsLabelEXT*) {}

void cmdBeginDebugUtilsLabelEXT(VkCommandBuffer buffer, const VkDebugUtilsLabelEXT* label) {
    recordLabel(buffer, LabelCommand::Kind::Begin, label);
}

void cmdEndDebugUtilsLabelEXT(VkCommandBuffer buffer) { recordLabel(buffer, LabelCommand::Kind::End, nullptr); }

void cmdInsertDebugUtilsLabelEXT(VkCommandBuffer buffer, const VkDebugUtilsLabelEXT* label) {
    recordLabel(buffer, LabelCommand::Kind::Insert, label);
}

}  // namespace frisket::api
