// Short forms of the commands that scenes record. For any other, Commands converts to its VkCommandBuffer.
#pragma once

#include "gallery/kit/bindings.h"
#include "gallery/kit/meshes.h"
#include "gallery/kit/pass.h"

namespace gallery {

// The push constants of a draw, as in shaders/kit/uniforms.glsl.
struct Object {
    mat4 model{1};
    vec4 color{1};
    vec4 parameters{0};  // up to the shader
};
static_assert(sizeof(Object) <= kPushConstantBytes);

void transition(VkCommandBuffer commands, const Image& image, VkImageLayout from, VkImageLayout to);

class Probe;

class Commands {
public:
    Commands(VkCommandBuffer handle, const Bindings& camera, Probe* probe = nullptr)
        : handle_(handle), camera_(camera), probe_(probe) {}

    operator VkCommandBuffer() const { return handle_; }

    // Also binds the camera, and resets the viewport, the scissor and the stencil reference.
    void begin(const Pass& pass);
    void nextSubpass() { vkCmdNextSubpass(handle_, VK_SUBPASS_CONTENTS_INLINE); }
    void end() { vkCmdEndRenderPass(handle_); }

    void bind(VkPipeline pipeline) {
        boundPipeline_ = pipeline;
        vkCmdBindPipeline(handle_, VK_PIPELINE_BIND_POINT_GRAPHICS, pipeline);
    }
    void bind(const Bindings& bindings);
    void bindCamera();
    void bindVertices(const Buffer& vertices);
    void setReference(uint32_t reference) {
        reference_ = reference;
        vkCmdSetStencilReference(handle_, VK_STENCIL_FACE_FRONT_AND_BACK, reference);
    }
    void push(const Object& object);
    void clearStencil(uint32_t value);

    void draw(const Mesh& mesh, const Object& object, uint32_t instanceCount = 1);
    // Without indices, from the vertices last bound or from none.
    void draw(uint32_t vertexCount, const Object& object, uint32_t instanceCount = 1);
    // The one triangle of shaders/kit/screen.vert.
    void drawScreen(const Object& object = {}) { draw(3, object); }

    // Later commands see what the dispatch writes.
    void dispatch(VkPipeline pipeline, const Bindings& bindings, uint32_t groupsX, uint32_t groupsY = 1);

private:
    VkCommandBuffer handle_;
    Bindings camera_;
    Probe* probe_;
    VkExtent2D passSize_{};
    VkPipeline boundPipeline_ = VK_NULL_HANDLE;
    uint32_t reference_ = 0;
    VkBuffer boundVertices_ = VK_NULL_HANDLE;
    VkBuffer boundIndices_ = VK_NULL_HANDLE;
};

}  // namespace gallery
