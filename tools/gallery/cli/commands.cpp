#include "gallery/cli/commands.h"

#include <charconv>
#include <chrono>
#include <cstdio>
#include <filesystem>
#include <fstream>
#include <stdexcept>
#include <thread>

#include "gallery/cli/json.h"
#include "gallery/cli/window.h"
#include "gallery/moment.h"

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

void saveMoment(const Moment& moment, const std::string& stem) {
    save(stencilAsColors(moment.picture), stem + ".moment.png");
    std::ofstream legend(stem + ".moment.txt");
    if (!(legend << legendOf(moment) << std::flush)) throw std::runtime_error("cannot write " + stem + ".moment.txt");
}

// Returns whether there were none.
bool printComplaints(const SceneInfo& scene, const std::vector<std::string>& messages) {
    for (const std::string& message : messages) std::fprintf(stderr, "%s: %s\n", scene.name, message.c_str());
    return messages.empty();
}

// Returns whether the validation layer, if on, had no complaint.
bool renderToFiles(const SceneInfo& scene, std::optional<VkExtent2D> size, const RenderArguments& arguments) {
    std::vector<std::string> messages;
    const Picture picture = render(scene, arguments.frame,
                                   {.size = size,
                                    .stencil = arguments.stencil || arguments.sideBySide,
                                    .validationMessages = arguments.validate ? &messages : nullptr});
    const std::string stem = std::filesystem::path(arguments.folder) / scene.name;
    save(arguments.sideBySide ? withStencilBeside(picture) : picture, stem + ".png");
    if (arguments.stencil && !picture.stencil.empty()) save(stencilAsColors(picture), stem + ".stencil.png");
    if (const auto moment = arguments.moment ? findMoment(scene, arguments.frame, size) : std::nullopt)
        saveMoment(*moment, stem);
    return printComplaints(scene, messages);
}

// Keeps to the clock: it waits for a frame that is not yet due, and skips those that are past.
void play(Device& device, const SceneInfo& scene, std::optional<VkExtent2D> size, const PlayArguments& arguments) {
    Renderer renderer(device, scene, size, arguments.stencil);
    renderer.draw(0);
    Window window(device, std::string("frisket-gallery: ") + scene.name, withStencilBeside(renderer.picture()).size);
    using Seconds = std::chrono::duration<double>;
    const auto start = std::chrono::steady_clock::now();
    while (window.isOpen()) {
        window.show(withStencilBeside(renderer.picture()));
        const double seconds = Seconds(std::chrono::steady_clock::now() - start).count();
        if (arguments.seconds != 0 && seconds >= arguments.seconds) return;
        const auto frame = static_cast<uint32_t>(seconds * kFramesPerSecond) + 1;
        renderer.draw(frame);
        std::this_thread::sleep_until(start + Seconds(frame / double{kFramesPerSecond}));
    }
}

}  // namespace

int listCommand(bool json, bool techniques) {
    const std::vector<SceneInfo> scenes = techniques ? techniqueScenes() : chooseScenes({});
    std::puts((json ? toJson(scenes) : sceneList(scenes)).c_str());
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

int playCommand(const PlayArguments& arguments) {
    const SceneInfo& scene = findScene(arguments.scene);
    const std::optional<VkExtent2D> size = parseSize(arguments.size);
    std::vector<std::string> messages;
    Device device(arguments.validate ? &messages : nullptr, Output::XcbWindow);
    play(device, scene, size, arguments);
    return printComplaints(scene, messages) ? 0 : kExitCheckFailed;
}

int measureCommand(const MeasureArguments& arguments) {
    const auto time = arguments.firstFrames ? measureFirstFrames : measure;
    const Measurement measurement =
        time(findScene(arguments.scene), arguments.frameCount, parseSize(arguments.size), arguments.detail);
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
