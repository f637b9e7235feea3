#include "support/target.h"

#include "support/query.h"

namespace frisket::test {
namespace {

VkClearValue clearValue(VkImageAspectFlags aspect, const ClearValues& values) {
    if (aspect != VK_IMAGE_ASPECT_COLOR_BIT) return {.depthStencil = {values.depth, values.stencil}};
    return {.color = {{values.color[0], values.color[1], values.color[2], values.color[3]}}};
}

VkResolveModeFlagBits resolveMode(VkImageAspectFlags aspect, const PassInfo& pass) {
    if (!pass.resolveTo) return VK_RESOLVE_MODE_NONE;
    if (aspect == VK_IMAGE_ASPECT_COLOR_BIT) return VK_RESOLVE_MODE_AVERAGE_BIT;
    return aspect == VK_IMAGE_ASPECT_DEPTH_BIT ? pass.depthResolve : pass.stencilResolve;
}

VkRenderingAttachmentInfo attachment(const Target& target, const PassInfo& pass, VkImageAspectFlags aspect,
                                     size_t colorIndex = 0) {
    const auto viewIn = [&](const Target& owner) {
        return (aspect == VK_IMAGE_ASPECT_COLOR_BIT ? owner.colors.at(colorIndex) : owner.depthStencil.value()).view();
    };
    const VkResolveModeFlagBits resolve = resolveMode(aspect, pass);
    return {.sType = VK_STRUCTURE_TYPE_RENDERING_ATTACHMENT_INFO,
            .imageView = viewIn(target),
            .imageLayout = VK_IMAGE_LAYOUT_GENERAL,
            .resolveMode = resolve,
            .resolveImageView = resolve != VK_RESOLVE_MODE_NONE ? viewIn(*pass.resolveTo) : VK_NULL_HANDLE,
            .resolveImageLayout = VK_IMAGE_LAYOUT_GENERAL,
            .loadOp = pass.clear & aspect ? VK_ATTACHMENT_LOAD_OP_CLEAR : VK_ATTACHMENT_LOAD_OP_LOAD,
            .storeOp = pass.discard & aspect ? VK_ATTACHMENT_STORE_OP_DONT_CARE : VK_ATTACHMENT_STORE_OP_STORE,
            .clearValue = clearValue(aspect, pass.values)};
}

}  // namespace

Vertices fullScreen(float depth, const Vec4& color) {
    return {{{-1, -1, depth, 1}, color}, {{-1, 3, depth, 1}, color}, {{3, -1, depth, 1}, color}};
}

Vertices reversed(Vertices triangles) {
    for (size_t first = 0; first + 2 < triangles.size(); first += 3) {
        std::swap(triangles[first + 1], triangles[first + 2]);
    }
    return triangles;
}

void Pass::bind(const Draw& draw, const Vertices& vertices) const {
    bindDraw(commands, layout, draw);
    const VkBuffer buffer = commands.keep(Buffer(vertices));
    const VkDeviceSize offset = 0;
    vkCmdBindVertexBuffers(commands, 0, 1, &buffer, &offset);
}

void Pass::draw(const Draw& draw, const Vertices& vertices) const {
    bind(draw, vertices);
    vkCmdDraw(commands, uint32_t(vertices.size()), 1, 0, 0);
}

void Pass::drawFullScreen(const Draw& state) const { draw(state, fullScreen(state.depth, state.color)); }

void Pass::clear(VkImageAspectFlags aspects, const ClearValues& values, const VkRect2D& area) const {
    std::vector<VkClearAttachment> clears;
    for (uint32_t i = 0; (aspects & VK_IMAGE_ASPECT_COLOR_BIT) && i < layout.colorFormats.size(); ++i) {
        clears.push_back({VK_IMAGE_ASPECT_COLOR_BIT, i, clearValue(VK_IMAGE_ASPECT_COLOR_BIT, values)});
    }
    if (const VkImageAspectFlags others = aspects & ~VK_IMAGE_ASPECT_COLOR_BIT) {
        clears.push_back({others, 0, clearValue(others, values)});
    }
    const VkClearRect rect{area, 0, 1};
    vkCmdClearAttachments(commands, uint32_t(clears.size()), clears.data(), 1, &rect);
}

PassLayout Target::layout(VkImageAspectFlags detach) const {
    const VkImageAspectFlags attached = aspectsOf(info.format) & ~detach;
    return {.extent = {info.width, info.height},
            .colorFormats = info.colorFormats,
            .depthFormat = attached & VK_IMAGE_ASPECT_DEPTH_BIT ? info.format : VK_FORMAT_UNDEFINED,
            .stencilFormat = attached & VK_IMAGE_ASPECT_STENCIL_BIT ? info.format : VK_FORMAT_UNDEFINED,
            .samples = info.samples};
}

Vertex Target::at(float x, float y, float depth, const Vec4& color) const {
    return {{2 * x / float(info.width) - 1, 2 * y / float(info.height) - 1, depth, 1}, color};
}

void Target::record(Commands& commands, const PassInfo& pass, const Record& contents) const {
    const PassLayout passLayout = layout(pass.detach);
    std::vector<VkRenderingAttachmentInfo> colorInfos;
    for (size_t i = 0; i < colors.size(); ++i) {
        colorInfos.push_back(attachment(*this, pass, VK_IMAGE_ASPECT_COLOR_BIT, i));
    }
    const auto depthStencilInfo = [&](VkFormat format, VkImageAspectFlags aspect) {
        return format != VK_FORMAT_UNDEFINED ? &commands.keep(attachment(*this, pass, aspect)) : nullptr;
    };
    const VkRenderingInfo rendering{
        .sType = VK_STRUCTURE_TYPE_RENDERING_INFO,
        .flags = pass.flags,
        .renderArea = pass.area.value_or(VkRect2D{{0, 0}, passLayout.extent}),
        .layerCount = 1,
        .colorAttachmentCount = uint32_t(colorInfos.size()),
        .pColorAttachments = colorInfos.data(),
        .pDepthAttachment = depthStencilInfo(passLayout.depthFormat, VK_IMAGE_ASPECT_DEPTH_BIT),
        .pStencilAttachment = depthStencilInfo(passLayout.stencilFormat, VK_IMAGE_ASPECT_STENCIL_BIT)};
    vkCmdBeginRendering(commands, &rendering);
    contents({commands, passLayout});
    vkCmdEndRendering(commands);
    // Nothing may come between a suspended pass and its resumption.
    if (!(pass.flags & VK_RENDERING_SUSPENDING_BIT)) commands.barrier();
}

void Target::render(const PassInfo& pass, const Record& contents) const {
    submit([&](Commands& commands) { record(commands, pass, contents); });
}

void Target::draw(const Draw& draw, const Vertices& vertices) const {
    render([&](const Pass& pass) { pass.draw(draw, vertices); });
}

void Target::drawFullScreen(const Draw& draw) const {
    render([&](const Pass& pass) { pass.drawFullScreen(draw); });
}

uint64_t Target::count(const Draw& draw, VkQueryPipelineStatisticFlags statistic) const {
    const Query query(statistic);
    render([&](const Pass& pass) {
        query.begin(pass);
        pass.drawFullScreen(draw);
        query.end(pass);
    });
    return query.result();
}

std::vector<Rgba8> Target::colorSamples() const {
    if (info.samples == 1) return color();
    std::vector<Rgba8> samples;
    for (const Vec4& sample : colors.at(0).colorSamples()) samples.push_back(toRgba8(sample));
    return samples;
}

Target clearedTarget(const TargetInfo& info) {
    const auto image = [&](VkFormat format) {
        return Image({.format = format, .width = info.width, .height = info.height, .samples = info.samples});
    };
    Target target{info};
    for (const VkFormat format : info.colorFormats) target.colors.push_back(image(format));
    if (info.format != VK_FORMAT_UNDEFINED) target.depthStencil = image(info.format);
    target.render({.clear = ~0U, .values = {info.depth, info.stencil, info.color}}, [](const Pass&) {});
    return target;
}

}  // namespace frisket::test
