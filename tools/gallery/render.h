// Draws and times scenes on the driver that the Vulkan loader finds. Failures throw std::runtime_error.
#pragma once

#include <optional>

#include "gallery/catalog.h"
#include "gallery/kit/device.h"
#include "gallery/picture.h"

namespace gallery {

class Probe;

constexpr float kFramesPerSecond = 30;

struct RenderOptions {
    std::optional<VkExtent2D> size;  // else the scene's own
    bool stencil = false;
    std::vector<std::string>* validationMessages = nullptr;  // turns the validation layer on
};

// A scene on a device, for drawing several frames.
class Renderer {
public:
    Renderer(Device& device, const SceneInfo& scene, std::optional<VkExtent2D> size, bool stencil, uint32_t detail = 1,
             Probe* probe = nullptr);
    Renderer(const Renderer&) = delete;
    Renderer& operator=(const Renderer&) = delete;
    ~Renderer();

    // Returns when the frame is in host memory.
    void draw(uint32_t frame);
    Picture picture() const;

private:
    std::unique_ptr<Canvas> canvas_;
    std::unique_ptr<Scene> scene_;
};

// One frame, on a device of its own.
Picture render(const SceneInfo& scene, uint32_t frame, const RenderOptions& options = {});

struct Measurement {
    DriverInfo driver;
    std::vector<double> timesMs;
    std::vector<double> cpuTimesMs;  // of all threads together
    size_t peakMemoryBytes = 0;
    Picture lastFrame;
};

// Times frames 1 to `frameCount`, after frame 0 has warmed the driver up. Where the scene's creation is what is timed,
// there is one time, which includes frame 0.
Measurement measure(const SceneInfo& scene, uint32_t frameCount, std::optional<VkExtent2D> size, uint32_t detail);

// With no warming up: times the scene's creation, which makes its pipelines, and then each of its first frames.
Measurement measureFirstFrames(const SceneInfo& scene, uint32_t frameCount, std::optional<VkExtent2D> size,
                               uint32_t detail);

}  // namespace gallery
