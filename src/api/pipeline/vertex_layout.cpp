#include "api/pipeline/vertex_layout.h"

#include "api/core/device_limit.h"
#include "api/core/structures.h"
#include "format/format_info.h"

namespace frisket::api {
namespace {

constexpr uint32_t kLocationBytes = 16;

void setLocation(VertexLayout& layout, uint64_t location, VkFormat format, uint32_t binding, uint32_t offsetBytes) {
    requireWithinLimit(location + 1, kMaxVertexAttributes, "maxVertexInputAttributes");
    requireWithinLimit(uint64_t{binding} + 1, kMaxVertexBindings, "maxVertexInputBindings");
    layout.formats[location] = format;
    layout.sources.attributes[location] = {static_cast<uint16_t>(binding), static_cast<uint16_t>(offsetBytes)};
}

// "Vertex Input Extraction" converts no 64-bit channel and makes up no missing one, and a shader reads each as two
// words.
void addAttribute(VertexLayout& layout, const VkVertexInputAttributeDescription& attribute) {
    const FormatInfo& format = formatInfo(attribute.format);
    if (format.firstChannel().bits != 64) {
        return setLocation(layout, attribute.location, attribute.format, attribute.binding, attribute.offset);
    }
    for (uint32_t doneBytes = 0; doneBytes < format.blockBytes; doneBytes += kLocationBytes) {
        const bool fillsLocation = format.blockBytes - doneBytes >= kLocationBytes;
        setLocation(layout, uint64_t{attribute.location} + doneBytes / kLocationBytes,
                    fillsLocation ? VK_FORMAT_R32G32B32A32_UINT : VK_FORMAT_R32G32_UINT, attribute.binding,
                    attribute.offset + doneBytes);
    }
}

void addBinding(VertexLayout& layout, const VkVertexInputBindingDescription& binding) {
    requireWithinLimit(uint64_t{binding.binding} + 1, kMaxVertexBindings, "maxVertexInputBindings");
    layout.stridesBytes[binding.binding] = static_cast<uint16_t>(binding.stride);
    if (binding.inputRate == VK_VERTEX_INPUT_RATE_INSTANCE)
        layout.sources.instanceRateBindings |= 1U << binding.binding;
}

// Only a binding that steps by instance reads its divisor.
void setDivisor(VertexSources& sources, uint32_t binding, uint32_t divisor) {
    sources.divisors.at(binding) = divisor;
    if (divisor != 1) sources.dividedBindings |= 1U << binding;
}

}  // namespace

VertexLayout vertexLayoutOf(const VkPipelineVertexInputStateCreateInfo& info) {
    VertexLayout layout;
    for (const auto& binding : std::span(info.pVertexBindingDescriptions, info.vertexBindingDescriptionCount)) {
        addBinding(layout, binding);
    }
    for (const auto& attribute : std::span(info.pVertexAttributeDescriptions, info.vertexAttributeDescriptionCount)) {
        addAttribute(layout, attribute);
    }
    if (const auto* divided = findInChain<VkPipelineVertexInputDivisorStateCreateInfo>(info)) {
        for (const auto [binding, divisor] :
             std::span(divided->pVertexBindingDivisors, divided->vertexBindingDivisorCount)) {
            setDivisor(layout.sources, binding, divisor);
        }
    }
    return layout;
}

VertexLayout vertexLayoutOf(std::span<const VkVertexInputBindingDescription2EXT> bindings,
                            std::span<const VkVertexInputAttributeDescription2EXT> attributes) {
    VertexLayout layout;
    for (const VkVertexInputBindingDescription2EXT& binding : bindings) {
        addBinding(layout, {binding.binding, binding.stride, binding.inputRate});
        setDivisor(layout.sources, binding.binding, binding.divisor);
    }
    for (const VkVertexInputAttributeDescription2EXT& attribute : attributes) {
        addAttribute(layout, {attribute.location, attribute.binding, attribute.format, attribute.offset});
    }
    return layout;
}

}  // namespace frisket::api
