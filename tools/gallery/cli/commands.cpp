#include "gallery/cli/commands.h"

#include <charconv>
#include <cstdio>
#include <filesystem>
#include <stdexcept>

#include "gallery/cli/json.h"

namespace gallery {
namespace {

bool parsePositive(std::string_view text, uint32_t& value) {
    const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
    return error == std::errc{} && end == text.data() + text.size() && value > 0;
}

std::optional<VkExtent2D> parseSize(std::string_view text) {
    if (text.empty()) return std::nullopt;
    const size_t cross = text.find_first_of("xX");
    VkExtent2D size{};
    if (cross == std::string_view::npos || !parsePositive(text.substr(0, cross), size.width) ||
        !parsePositive(text.substr(cross + 1), size.height)) {
        throw std::runtime_error("'" + std::string(text) + "' is not a size: give WIDTHxHEIGHT, such as 1280x720");
    }
    return size;
}

std::vector<SceneInfo> chooseScenes(const std::vector<std::string>& names) {
    if (names.empty()) return {allScenes().begin(), allScenes().end()};
    std::vector<SceneInfo> scenes;
    scenes.reserve(names.size());
    for (const std::string& name : names) scenes.push_back(findScene(name));
    return scenes;
}

void createFolder(const std::string& folder) {
    std::error_code error;
    std::filesystem::create_directories(folder, error);
    if (error) throw std::runtime_error("cannot create the folder '" + folder + "': " + error.message());
}

void save(const Picture& picture, const std::filesystem::path& path) {
    writePng(picture, path);
    std::puts(path.c_str());
    std::fflush(stdout);
}

// Returns whether the validation layer, if on, had no complaint.
bool renderToFiles(const SceneInfo& scene, std::optional<VkExtent2D> size, const RenderArguments& arguments) {
    std::vector<std::string> messages;
    const Picture picture = render(
        scene, arguments.frame,
        {.size = size, .stencil = arguments.stencil, .validationMessages = arguments.validate ? &messages : nullptr});
    const std::string stem = std::filesystem::path(arguments.folder) / scene.name;
    save(picture, stem + ".png");
    if (!picture.stencil.empty()) save(stencilAsColors(picture), stem + ".stencil.png");
    for (const std::string& message : messages) std::fprintf(stderr, "%s: %s\n", scene.name, message.c_str());
    return messages.empty();
}

}  // namespace

int listCommand(bool json) {
    std::puts((json ? toJson(allScenes()) : sceneList()).c_str());
    return 0;
}

int renderCommand(const RenderArguments& arguments) {
    const std::vector<SceneInfo> scenes = chooseScenes(arguments.scenes);
    const std::optional<VkExtent2D> size = parseSize(arguments.size);
    createFolder(arguments.folder);
    int status = 0;
    for (const SceneInfo& scene : scenes) {
        try {
            if (!renderToFiles(scene, size, arguments)) status = kExitCheckFailed;
        } catch (const std::runtime_error& error) {
            throw std::runtime_error(std::string(scene.name) + ": " + error.what());
        }
    }
    return status;
}

int measureCommand(const MeasureArguments& arguments) {
    const Measurement measurement =
        measure(findScene(arguments.scene), arguments.frameCount, parseSize(arguments.size), arguments.detail);
    if (!arguments.image.empty()) writePng(measurement.lastFrame, arguments.image);
    std::puts(toJson(measurement).c_str());
    return 0;
}

int compareCommand(const std::string& firstPath, const std::string& secondPath) {
    const Picture first = readPng(firstPath);
    const Difference difference = compare(first, readPng(secondPath));
    std::puts(toJson(difference).c_str());
    return difference.withinTolerance() ? 0 : kExitCheckFailed;
}

}  // namespace gallery
