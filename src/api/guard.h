// The wrappers around entry points, which keep exceptions from the application, and its floating-point mode from the
// driver.
#pragma once

#include <vulkan/vulkan_core.h>

#include <type_traits>

#include "api/command/command_buffer.h"
#include "api/device/report_exception.h"
#include "base/float_mode.h"

namespace frisket::api {

template <auto kFunction>
struct Guard;

template <class Result, class First, class... Rest, Result (*kFunction)(First, Rest...)>
struct Guard<kFunction> {
    static VKAPI_ATTR Result VKAPI_CALL call(First first, Rest... rest) noexcept {
        try {
            return kFunction(first, rest...);
        } catch (...) {
            VkDevice device = VK_NULL_HANDLE;
            if constexpr (std::is_same_v<First, VkDevice>) device = first;
            [[maybe_unused]] const VkResult result = reportException(device);
            if constexpr (std::is_same_v<Result, VkResult>) {
                return result;
            } else {
                if constexpr (std::is_same_v<First, VkCommandBuffer>) failRecording(first, result);
                return Result();
            }
        }
    }
};

// The application's mode would change what the driver computes on its thread, such as a sampler's scales or a shader's
// folded constants, or make that trap.
template <auto kFunction>
struct InStandardFloatMode;

template <class Result, class... Arguments, Result (*kFunction)(Arguments...)>
struct InStandardFloatMode<kFunction> {
    static Result call(Arguments... arguments) {
        const FloatModeGuard floatMode(FloatModeGuard::Denormals::Keep);
        return kFunction(arguments...);
    }
};

}  // namespace frisket::api
