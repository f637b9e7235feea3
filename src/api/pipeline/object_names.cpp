// The names that a program gives its objects. Only the inspector shows them: those of pipelines, shaders and
// attachments.
#include "api/entry_points.h"
#include "api/pipeline/pipeline.h"
#include "api/pipeline/shader_module.h"
#include "api/pipeline/shader_object.h"
#include "api/resource/image.h"
#include "api/resource/view.h"
#include "base/settings.h"
#include "inspect/catalog.h"

namespace frisket::api {
namespace {

template <class T>
const T& objectOf(uint64_t handle) {
    return *T::from(reinterpret_cast<typename T::Handle>(handle));
}

void nameObject(VkObjectType type, uint64_t handle, const char* text) {
    if (!settings().inspect.isOn() || handle == 0) return;
    inspect::Catalog& catalog = inspect::Catalog::ofProcess();
    const std::string_view name = text ? text : "";
    switch (type) {
        case VK_OBJECT_TYPE_IMAGE: return catalog.name(&objectOf<Image>(handle), name);
        case VK_OBJECT_TYPE_IMAGE_VIEW: return catalog.name(&objectOf<ImageView>(handle), name);
        case VK_OBJECT_TYPE_SHADER_MODULE: return catalog.nameCode(objectOf<ShaderModule>(handle).spirv(), name);
        case VK_OBJECT_TYPE_SHADER_EXT: return catalog.nameCode(*objectOf<ShaderObject>(handle).shader().program, name);
        case VK_OBJECT_TYPE_PIPELINE:
            // A draw knows its pipeline's program, and not the pipeline.
            if (const auto* program = objectOf<Pipeline>(handle).graphicsProgram()) catalog.name(program, name);
            return;
        default: return;
    }
}

}  // namespace

VkResult setDebugUtilsObjectNameEXT(VkDevice, const VkDebugUtilsObjectNameInfoEXT* info) {
    nameObject(info->objectType, info->objectHandle, info->pObjectName);
    return VK_SUCCESS;
}

// The two enumerations agree on the types of Vulkan 1.0.
VkResult debugMarkerSetObjectNameEXT(VkDevice, const VkDebugMarkerObjectNameInfoEXT* info) {
    nameObject(static_cast<VkObjectType>(info->objectType), info->object, info->pObjectName);
    return VK_SUCCESS;
}

}  // namespace frisket::api
