#include "api/vertex_attributes.h"

#include "api/command_buffer.h"
#include "format/format_info.h"

namespace frisket::api {
namespace {

constexpr uint32_t kLocationBytes = 16;

void setLocation(VertexInputState& input, uint64_t location, VkFormat format, uint32_t binding, uint32_t offsetBytes) {
    requireWithinLimit(location + 1, kMaxVertexAttributes, "maxVertexInputAttributes");
    requireWithinLimit(uint64_t{binding} + 1, kMaxVertexBindings, "maxVertexInputBindings");
    input.attributes[location] = {format, static_cast<uint16_t>(binding), static_cast<uint16_t>(offsetBytes)};
}

}  // namespace

// "Vertex Input Extraction" converts no 64-bit channel and makes up no missing one, and a shader reads each as two
// words.
void addAttribute(VertexInputState& input, const VkVertexInputAttributeDescription& attribute) {
    const FormatInfo& format = formatInfo(attribute.format);
    if (format.firstChannel().bits != 64) {
        return setLocation(input, attribute.location, attribute.format, attribute.binding, attribute.offset);
    }
    for (uint32_t doneBytes = 0; doneBytes < format.blockBytes; doneBytes += kLocationBytes) {
        const bool fillsLocation = format.blockBytes - doneBytes >= kLocationBytes;
        setLocation(input, uint64_t{attribute.location} + doneBytes / kLocationBytes,
                    fillsLocation ? VK_FORMAT_R32G32B32A32_UINT : VK_FORMAT_R32G32_UINT, attribute.binding,
                    attribute.offset + doneBytes);
    }
}

}  // namespace frisket::api
