// The list of scenes.
#pragma once

#include <vulkan/vulkan_core.h>

#include <memory>
#include <span>
#include <string>
#include <vector>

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
    const char* group;  // unless asked, the benchmark runs none of "extension", "first-use" and "technique"
    const char* summary;
    std::unique_ptr<Scene> (*create)(Canvas&);
    Timed timed = Timed::Frames;
    VkExtent2D defaultSize{1920, 1080};
};

std::span<const SceneInfo> allScenes();

// One scene for each technique of docs/techniques.md, in its order. Some of them are the benchmark's.
std::vector<SceneInfo> techniqueScenes();

// One line a scene.
std::string sceneList(std::span<const SceneInfo> scenes = allScenes());

// Throws std::runtime_error, with the list, if there is no such scene.
const SceneInfo& findScene(const std::string& name);

}  // namespace gallery
