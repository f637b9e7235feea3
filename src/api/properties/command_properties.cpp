#include "api/properties/command_properties.h"

#include <cstring>

#include "api/pipeline/shader_binary.h"

namespace frisket::api {

void setCommandProperties(Properties& properties) {
    const Hash128 uuid = shaderBinaryUuid();
    std::memcpy(properties.shaderBinaryUUID, &uuid, VK_UUID_SIZE);
    properties.shaderBinaryVersion = 1;
    // For indirect copies.
    properties.supportedQueues = VK_QUEUE_GRAPHICS_BIT | VK_QUEUE_COMPUTE_BIT | VK_QUEUE_TRANSFER_BIT;
}

}  // namespace frisket::api
