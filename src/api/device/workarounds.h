// What the driver does differently for a program that has a known fault.
#pragma once

#include <vulkan/vulkan_core.h>

#include <string_view>

namespace frisket::api {

struct Workarounds {
    // The program is offered the default subgroup size alone.
    bool hasOneSubgroupSize = false;
};

inline Workarounds findWorkarounds(const VkApplicationInfo& application) {
    const std::string_view name = application.pApplicationName ? application.pApplicationName : "";
    // ggml, under llama.cpp and whisper.cpp, sizes the tiles of MUL_MAT_ID for the default of 8 and then requires 16 if
    // it can. That leaves three quarters of each tile unwritten, on any device.
    return {.hasOneSubgroupSize = name == "ggml-vulkan"};
}

}  // namespace frisket::api
