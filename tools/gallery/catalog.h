// The list of scenes.
#pragma once

#include <vulkan/vulkan_core.h>

#include <memory>
#include <span>
#include <string>

namespace gallery {

class Canvas;
class Scene;

// What the benchmark times.
enum class Timed : uint8_t {
    Frames,
    SceneCreation,   // creating the scene and drawing its first frame
    DeviceCreation,  // the same, from before the instance exists
};

struct SceneInfo {
    const char* name;
    const char* group;  // the benchmark runs "stencil", "general" and "latency", and no other
    const char* summary;
    std::unique_ptr<Scene> (*create)(Canvas&);
    Timed timed = Timed::Frames;
    VkExtent2D defaultSize{1920, 1080};
};

std::span<const SceneInfo> allScenes();

// One line a scene.
std::string sceneList();

// Throws std::runtime_error, with the list, if there is no such scene.
const SceneInfo& findScene(const std::string& name);

}  // namespace gallery
