// The subcommands of frisket-gallery. Each returns the exit status, or throws an error for the user.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

namespace gallery {

// The status when pictures disagree or the validation layer complains, as against an error that stops the work.
constexpr int kExitCheckFailed = 1;
constexpr int kExitError = 2;

struct RenderArguments {
    std::vector<std::string> scenes;
    std::string size;
    std::string folder = ".";
    uint32_t frame = 0;
    bool stencil = false;
    bool moment = false;
    bool sideBySide = false;
    bool validate = false;
};

struct PlayArguments {
    std::string scene;
    std::string size = "960x540";
    uint32_t seconds = 0;  // 0 is until the window is closed
    bool stencil = false;
    bool validate = false;
};

struct MeasureArguments {
    std::string scene;
    std::string size;
    std::string image;
    uint32_t frameCount = 10;
    uint32_t detail = 1;
    bool firstFrames = false;
};

int listCommand(bool json, bool techniques);
int renderCommand(const RenderArguments& arguments);
int playCommand(const PlayArguments& arguments);
int measureCommand(const MeasureArguments& arguments);
int compareCommand(const std::string& firstPath, const std::string& secondPath);

}  // namespace gallery
