// A frame in host memory: its PNG files, and how far it is from another.
#pragma once

#include <vulkan/vulkan_core.h>

#include <string>
#include <vector>

namespace gallery {

// As "1920x1080".
std::string toString(VkExtent2D size);

// Rows run from the top, without padding.
struct Picture {
    VkExtent2D size{};
    std::vector<uint8_t> rgba;
    std::vector<uint8_t> stencil;  // sample 0; empty unless it was asked for and the scene has one
};

// The stencil values as colours: 0 is black, and neighbouring values differ clearly.
Picture stencilAsColors(const Picture& picture);

// Twice as wide, with the stencil values as colours on the right. A picture without them stays as it is.
Picture withStencilBeside(const Picture& picture);

// Alpha is neither written nor compared. Both throw std::runtime_error, naming the file.
void writePng(const Picture& picture, const std::string& path);
Picture readPng(const std::string& path);

// Vulkan leaves rounding, filter weights and sub-pixel snapping to the driver, so two right pictures differ a little
// everywhere and a lot along some edges. Levels are steps of an 8-bit channel.
constexpr double kMaxMeanLevels = 1.0;
constexpr int kOutlierLevels = 16;
constexpr double kMaxOutlierShare = 0.005;

struct Difference {
    double meanLevels = 0;    // over all pixels and channels
    double outlierShare = 0;  // of pixels with a channel off by more than kOutlierLevels

    bool withinTolerance() const { return meanLevels <= kMaxMeanLevels && outlierShare <= kMaxOutlierShare; }
};

// Throws std::runtime_error if the sizes differ.
Difference compare(const Picture& first, const Picture& second);

}  // namespace gallery
