#include "gallery/kit/canvas.h"

#include <stdexcept>

#include "gallery/kit/probe.h"
#include "kit/first_sample.comp.h"

namespace gallery {
namespace {

VkExtent2D checkedSize(const Device& device, VkExtent2D size) {
    const VkExtent2D most{device.limits().maxFramebufferWidth, device.limits().maxFramebufferHeight};
    if (size.width > 0 && size.height > 0 && size.width <= most.width && size.height <= most.height) return size;
    throw std::runtime_error("cannot draw at " + toString(size) + ": this driver takes sizes from 1x1 to " +
                             toString(most));
}

size_t pixelCount(VkExtent2D size) { return size_t{size.width} * size.height; }

void copyToBuffer(VkCommandBuffer commands, const Image& image, VkImageAspectFlags aspect, const Buffer& buffer) {
    const VkBufferImageCopy region{.imageSubresource = {aspect, 0, 0, 1},
                                   .imageExtent = {image.info.size.width, image.info.size.height, 1}};
    vkCmdCopyImageToBuffer(commands, image.handle, image.restingLayout(), buffer.handle, 1, &region);
}

}  // namespace

Canvas::Canvas(Device& device, VkExtent2D size, bool keepStencil, uint32_t detail, Probe* probe)
    : device_(device),
      size_(checkedSize(device, size)),
      keepStencil_(keepStencil),
      detail_(detail),
      probe_(probe),
      cameraUniforms_(createBuffer(device, sizeof(Camera), VK_BUFFER_USAGE_UNIFORM_BUFFER_BIT)),
      bindings_(device, cameraUniforms_),
      color_(createImage(
          device, {.size = size, .usage = VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT | VK_IMAGE_USAGE_TRANSFER_SRC_BIT})),
      hostColor_(createBuffer(device, 4 * pixelCount(size), VK_BUFFER_USAGE_TRANSFER_DST_BIT)) {
    camera() = {.viewProjection = mat4(1), .eye = vec3(0), .seconds = 0, .sizePixels = vec2(size.width, size.height)};
}

bool Canvas::plain() const { return probe_ != nullptr && probe_->plain; }

Attachment Canvas::color(vec3 clearColor) const {
    return {.image = color_, .clearValue = {.color = {.float32 = {clearColor.r, clearColor.g, clearColor.b, 1}}}};
}

Attachment Canvas::depthStencil(VkSampleCountFlagBits samples, VkImageUsageFlags moreUsage) {
    if (depthStencil_.handle == VK_NULL_HANDLE) {
        VkImageUsageFlags usage = VK_IMAGE_USAGE_DEPTH_STENCIL_ATTACHMENT_BIT | moreUsage;
        if (keepStencil_)
            usage |= samples == VK_SAMPLE_COUNT_1_BIT ? VK_IMAGE_USAGE_TRANSFER_SRC_BIT : VK_IMAGE_USAGE_SAMPLED_BIT;
        depthStencil_ = createImage(
            device_, {.size = size_, .format = device_.depthStencilFormat(), .usage = usage, .samples = samples});
        if (keepStencil_) prepareStencilReadback();
    }
    return {.image = depthStencil_,
            .storeOp = keepStencil_ ? VK_ATTACHMENT_STORE_OP_STORE : VK_ATTACHMENT_STORE_OP_DONT_CARE,
            .clearValue = {.depthStencil = {1, 0}}};
}

Attachment Canvas::createLayer(VkFormat format, VkImageUsageFlags readAs) const {
    return {.image = createImage(device_, {size_, format, VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT | readAs}),
            .storeOp =
                readAs == VK_IMAGE_USAGE_SAMPLED_BIT ? VK_ATTACHMENT_STORE_OP_STORE : VK_ATTACHMENT_STORE_OP_DONT_CARE};
}

void Canvas::prepareStencilReadback() {
    const size_t wordCount = (pixelCount(size_) + 3) / 4;
    hostStencil_ =
        createBuffer(device_, 4 * wordCount, VK_BUFFER_USAGE_TRANSFER_DST_BIT | VK_BUFFER_USAGE_STORAGE_BUFFER_BIT);
    if (depthStencil_.info.samples == VK_SAMPLE_COUNT_1_BIT) return;

    // Vulkan cannot copy a multisampled image to a buffer, so a shader fetches sample 0.
    Image stencil = depthStencil_;
    stencil.view = createView(device_, stencil, VK_IMAGE_ASPECT_STENCIL_BIT);
    firstSampleBindings_ =
        createBindings({sampledImage(stencil, createSampler(device_, VK_FILTER_NEAREST)), storageBuffer(hostStencil_)});
    copyFirstSamples_ = createComputePipeline(device_, kit_first_sample_comp, firstSampleBindings_);
}

VkPipeline Canvas::createPipeline(const Pass& pass, PipelineState state) {
    if (probe_ != nullptr) probe_->edit(state);
    const Bindings& bindings = state.bindings.layout != VK_NULL_HANDLE ? state.bindings : bindings_.camera();
    VkPipeline pipeline = createGraphicsPipeline(device_, pass, bindings.layout, state);
    if (probe_ != nullptr) probe_->addPipeline(pipeline, state);
    return pipeline;
}

void Canvas::lookAt(vec3 eye, vec3 target) {
    camera().viewProjection = perspectiveView(eye, target, aspect());
    camera().eye = eye;
}

void Canvas::lookFlat() { camera().viewProjection = scaling({1.0F / 16, -1.0F / 9, 1}); }

void Canvas::drawFrame(float seconds, const std::function<void(Commands&)>& record) {
    camera().seconds = seconds;
    device_.run([&](VkCommandBuffer handle) {
        Commands commands(handle, bindings_.camera(), probe_);
        if (probe_ != nullptr) probe_->beginFrame(device_, handle);
        record(commands);
        if (probe_ != nullptr) probe_->endFrame(handle, camera().viewProjection);
        readBack(commands);
    });
}

void Canvas::readBack(Commands& commands) const {
    copyToBuffer(commands, color_, VK_IMAGE_ASPECT_COLOR_BIT, hostColor_);
    if (copyFirstSamples_ != VK_NULL_HANDLE) {
        commands.dispatch(copyFirstSamples_, firstSampleBindings_, size_.height);
    } else if (hostStencil_.handle != VK_NULL_HANDLE) {
        copyToBuffer(commands, depthStencil_, VK_IMAGE_ASPECT_STENCIL_BIT, hostStencil_);
    }
    const VkMemoryBarrier toHost{.sType = VK_STRUCTURE_TYPE_MEMORY_BARRIER,
                                 .srcAccessMask = VK_ACCESS_MEMORY_WRITE_BIT,
                                 .dstAccessMask = VK_ACCESS_HOST_READ_BIT};
    vkCmdPipelineBarrier(commands, VK_PIPELINE_STAGE_ALL_COMMANDS_BIT, VK_PIPELINE_STAGE_HOST_BIT, 0, 1, &toHost, 0,
                         nullptr, 0, nullptr);
}

Picture Canvas::picture() const {
    const std::span color = hostColor_.as<uint8_t>();
    Picture picture{.size = size_, .rgba = {color.begin(), color.end()}};
    if (hostStencil_.handle != VK_NULL_HANDLE) {
        const std::span stencil = hostStencil_.as<uint8_t>().first(pixelCount(size_));
        picture.stencil.assign(stencil.begin(), stencil.end());
    }
    return picture;
}

}  // namespace gallery
