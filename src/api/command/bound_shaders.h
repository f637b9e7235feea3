// What recording does for shader objects, beyond binding them.
#pragma once

#include "api/command/command_buffer.h"

namespace frisket::api {

// Binds the program of the bound shader objects, as if it were a pipeline. Fails if they cannot draw.
void linkBoundShaders(VkCommandBuffer buffer);

// Goes before each draw. Shaders are bound one by one, so only a draw shows which of them belong together.
inline void requireGraphicsProgram(VkCommandBuffer buffer) {
    if (!CommandBuffer::from(buffer)->bindings().hasGraphicsPipeline) linkBoundShaders(buffer);
}

// A pipeline has the numbers by which its fragment shader knows the attachments. Shader objects take them from
// commands, and these two give the first ones: to a new pass, and to a secondary command buffer that continues one.
void resetAttachmentNumbers(VkCommandBuffer buffer);
void inheritAttachmentNumbers(VkCommandBuffer buffer, const VkCommandBufferInheritanceInfo& inheritance);

}  // namespace frisket::api
