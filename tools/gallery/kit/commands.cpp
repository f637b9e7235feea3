#include "gallery/kit/commands.h"

#include "gallery/kit/probe.h"

namespace gallery {
namespace {

constexpr VkAccessFlags kAnyAccess = VK_ACCESS_MEMORY_READ_BIT | VK_ACCESS_MEMORY_WRITE_BIT;

}  // namespace

void transition(VkCommandBuffer commands, const Image& image, VkImageLayout from, VkImageLayout to) {
    const VkImageMemoryBarrier barrier{
        .sType = VK_STRUCTURE_TYPE_IMAGE_MEMORY_BARRIER,
        .srcAccessMask = VK_ACCESS_MEMORY_WRITE_BIT,
        .dstAccessMask = kAnyAccess,
        .oldLayout = from,
        .newLayout = to,
        .srcQueueFamilyIndex = VK_QUEUE_FAMILY_IGNORED,
        .dstQueueFamilyIndex = VK_QUEUE_FAMILY_IGNORED,
        .image = image.handle,
        .subresourceRange = {image.aspects(), 0, image.info.mipLevels, 0, image.info.layerCount()}};
    vkCmdPipelineBarrier(commands, VK_PIPELINE_STAGE_ALL_COMMANDS_BIT, VK_PIPELINE_STAGE_ALL_COMMANDS_BIT, 0, 0,
                         nullptr, 0, nullptr, 1, &barrier);
}

void Commands::begin(const Pass& pass) {
    passSize_ = pass.size;
    const VkRenderPassBeginInfo info{.sType = VK_STRUCTURE_TYPE_RENDER_PASS_BEGIN_INFO,
                                     .renderPass = pass.handle,
                                     .framebuffer = pass.framebuffer,
                                     .renderArea = {{0, 0}, pass.size},
                                     .clearValueCount = static_cast<uint32_t>(pass.clearValues.size()),
                                     .pClearValues = pass.clearValues.data()};
    vkCmdBeginRenderPass(handle_, &info, VK_SUBPASS_CONTENTS_INLINE);
    const VkViewport viewport{0, 0, static_cast<float>(pass.size.width), static_cast<float>(pass.size.height), 0, 1};
    vkCmdSetViewport(handle_, 0, 1, &viewport);
    vkCmdSetScissor(handle_, 0, 1, &info.renderArea);
    setReference(0);
    bindCamera();
}

void Commands::bindCamera() {
    vkCmdBindDescriptorSets(handle_, VK_PIPELINE_BIND_POINT_GRAPHICS, camera_.layout, 0, 1, &camera_.set, 0, nullptr);
}

void Commands::bind(const Bindings& bindings) {
    vkCmdBindDescriptorSets(handle_, VK_PIPELINE_BIND_POINT_GRAPHICS, bindings.layout, 1, 1, &bindings.set, 0, nullptr);
}

void Commands::bindVertices(const Buffer& vertices) {
    if (boundVertices_ == vertices.handle) return;
    boundVertices_ = vertices.handle;
    const VkDeviceSize offset = 0;
    vkCmdBindVertexBuffers(handle_, 0, 1, &vertices.handle, &offset);
}

void Commands::push(const Object& object) {
    vkCmdPushConstants(handle_, camera_.layout, kAllStages, 0, sizeof(object), &object);
}

void Commands::clearStencil(uint32_t value) {
    if (probe_ != nullptr && probe_->isPastLimit()) return;
    const VkClearAttachment attachment{.aspectMask = VK_IMAGE_ASPECT_STENCIL_BIT,
                                       .clearValue = {.depthStencil = {0, value}}};
    const VkClearRect everywhere{{{0, 0}, passSize_}, 0, 1};
    vkCmdClearAttachments(handle_, 1, &attachment, 1, &everywhere);
}

void Commands::draw(const Mesh& mesh, const Object& object, uint32_t instanceCount) {
    bindVertices(mesh.vertices);
    if (boundIndices_ != mesh.indices.handle) {
        boundIndices_ = mesh.indices.handle;
        vkCmdBindIndexBuffer(handle_, boundIndices_, 0, VK_INDEX_TYPE_UINT32);
    }
    push(object);
    if (probe_ != nullptr && !probe_->addDraw(handle_, boundPipeline_, {mesh, object, reference_})) return;
    vkCmdDrawIndexed(handle_, mesh.indexCount(), instanceCount, 0, 0, 0);
}

void Commands::draw(uint32_t vertexCount, const Object& object, uint32_t instanceCount) {
    push(object);
    if (probe_ != nullptr && !probe_->addDraw(handle_, boundPipeline_, {{}, object, reference_})) return;
    vkCmdDraw(handle_, vertexCount, instanceCount, 0, 0);
}

void Commands::dispatch(VkPipeline pipeline, const Bindings& bindings, uint32_t groupsX, uint32_t groupsY) {
    vkCmdBindPipeline(handle_, VK_PIPELINE_BIND_POINT_COMPUTE, pipeline);
    vkCmdBindDescriptorSets(handle_, VK_PIPELINE_BIND_POINT_COMPUTE, bindings.layout, 1, 1, &bindings.set, 0, nullptr);
    vkCmdDispatch(handle_, groupsX, groupsY, 1);
    const VkMemoryBarrier barrier{.sType = VK_STRUCTURE_TYPE_MEMORY_BARRIER,
                                  .srcAccessMask = VK_ACCESS_SHADER_WRITE_BIT,
                                  .dstAccessMask = kAnyAccess};
    vkCmdPipelineBarrier(handle_, VK_PIPELINE_STAGE_COMPUTE_SHADER_BIT, VK_PIPELINE_STAGE_ALL_COMMANDS_BIT, 0, 1,
                         &barrier, 0, nullptr, 0, nullptr);
}

}  // namespace gallery
