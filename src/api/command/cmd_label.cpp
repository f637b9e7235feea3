// Debug labels, which name the draws in what the inspector captures, and the jobs in a trace.
#include <cstring>

#include "api/command/command_buffer.h"
#include "api/entry_points.h"
#include "base/settings.h"
#include "exec/inspect_commands.h"

namespace frisket::api {
namespace {

void recordLabel(VkCommandBuffer buffer, LabelCommand::Kind kind, const char* name = nullptr) {
    if (!settings().inspect.isOn() && settings().traceDirectory.empty()) return;
    const char* text = name ? name : "";
    commandsOf(buffer).add(LabelCommand{kind, commandsOf(buffer).keepAll(std::span(text, std::strlen(text)))});
}

}  // namespace

void cmdBeginDebugUtilsLabelEXT(VkCommandBuffer buffer, const VkDebugUtilsLabelEXT* label) {
    recordLabel(buffer, LabelCommand::Kind::Begin, label->pLabelName);
}

void cmdEndDebugUtilsLabelEXT(VkCommandBuffer buffer) { recordLabel(buffer, LabelCommand::Kind::End); }

void cmdInsertDebugUtilsLabelEXT(VkCommandBuffer buffer, const VkDebugUtilsLabelEXT* label) {
    recordLabel(buffer, LabelCommand::Kind::Insert, label->pLabelName);
}

void cmdDebugMarkerBeginEXT(VkCommandBuffer buffer, const VkDebugMarkerMarkerInfoEXT* marker) {
    recordLabel(buffer, LabelCommand::Kind::Begin, marker->pMarkerName);
}

void cmdDebugMarkerEndEXT(VkCommandBuffer buffer) { recordLabel(buffer, LabelCommand::Kind::End); }

void cmdDebugMarkerInsertEXT(VkCommandBuffer buffer, const VkDebugMarkerMarkerInfoEXT* marker) {
    recordLabel(buffer, LabelCommand::Kind::Insert, marker->pMarkerName);
}

}  // namespace frisket::api
