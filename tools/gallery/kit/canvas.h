// What a scene draws on: the colour and depth-stencil images, the camera, and the way back to host memory.
#pragma once

#include "gallery/kit/commands.h"
#include "gallery/kit/device.h"
#include "gallery/kit/pipeline.h"
#include "gallery/picture.h"

namespace gallery {

class Canvas {
public:
    // Only with `keepStencil` is the depth-stencil image stored and read back.
    Canvas(Device& device, VkExtent2D size, bool keepStencil, uint32_t detail = 1, Probe* probe = nullptr);

    Device& device() const { return device_; }
    VkExtent2D size() const { return size_; }
    // Scenes that measure scaling multiply their triangles or draws by this.
    uint32_t detail() const { return detail_; }
    // Asks for the same picture drawn without the technique, where the scene has such a way.
    bool plain() const;
    float aspect() const { return static_cast<float>(size_.width) / static_cast<float>(size_.height); }

    Attachment color(vec3 clearColor = vec3(0)) const;
    // Cleared to depth 1 and stencil 0. The first call makes the image.
    Attachment depthStencil(VkSampleCountFlagBits samples = VK_SAMPLE_COUNT_1_BIT, VkImageUsageFlags moreUsage = 0);
    // A cleared colour image of the same size, which later subpasses read. With VK_IMAGE_USAGE_SAMPLED_BIT it is
    // stored, for later passes.
    Attachment createLayer(VkFormat format, VkImageUsageFlags readAs = VK_IMAGE_USAGE_INPUT_ATTACHMENT_BIT) const;

    Bindings createBindings(const std::vector<Descriptor>& descriptors) { return bindings_.create(descriptors); }
    Bindings createMeshBindings(const std::vector<Descriptor>& descriptors) {
        return bindings_.createForMeshes(descriptors);
    }
    Bindings createRayBindings(const std::vector<Descriptor>& descriptors) {
        return bindings_.createForRays(descriptors);
    }
    VkPipeline createPipeline(const Pass& pass, PipelineState state);

    // A frame has one camera, which is one of these two.
    void lookAt(vec3 eye, vec3 target);
    // Whatever the size, the image spans x in -16..16 and y in -9..9, upwards.
    void lookFlat();
    const mat4& viewProjection() const { return camera().viewProjection; }

    // Records, submits, copies the images to host memory and waits.
    void drawFrame(float seconds, const std::function<void(Commands&)>& record);
    Picture picture() const;

private:
    // As in shaders/kit/uniforms.glsl.
    struct Camera {
        mat4 viewProjection;
        vec3 eye;
        float seconds;
        vec2 sizePixels;
    };

    Camera& camera() const { return cameraUniforms_.as<Camera>().front(); }
    void prepareStencilReadback();
    void readBack(Commands& commands) const;

    Device& device_;
    VkExtent2D size_;
    bool keepStencil_;
    uint32_t detail_;
    Probe* probe_;
    Buffer cameraUniforms_;
    BindingsPool bindings_;
    Image color_;
    Image depthStencil_;
    Buffer hostColor_;
    Buffer hostStencil_;
    Bindings firstSampleBindings_;
    VkPipeline copyFirstSamples_ = VK_NULL_HANDLE;
};

}  // namespace gallery
