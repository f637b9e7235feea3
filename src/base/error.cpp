#include "base/error.h"

#include <algorithm>
#include <array>
#include <cstdarg>
#include <cstdio>
#include <utility>

#include "base/internal_error.h"

namespace frisket {
namespace {

thread_local VkResult deferredFailure = VK_SUCCESS;
// Empty unless the failure is an internal error. Its size is fixed, as the failure may be a lack of memory.
thread_local std::array<char, 256> deferredCause{};

std::string formatList(const char* format, va_list arguments) {
    va_list again;
    va_copy(again, arguments);
    const int length = std::vsnprintf(nullptr, 0, format, again);
    va_end(again);
    std::string text(std::max(length, 0), '\0');
    std::vsnprintf(text.data(), text.size() + 1, format, arguments);
    return text;
}

}  // namespace

std::string formatText(const char* format, ...) {
    va_list arguments;
    va_start(arguments, format);
    std::string text = formatList(format, arguments);
    va_end(arguments);
    return text;
}

void fail(VkResult result, const char* format, ...) {
    va_list arguments;
    va_start(arguments, format);
    const std::string message = formatList(format, arguments);
    va_end(arguments);
    throw Error(result, message);
}

void deferFailure(VkResult result) noexcept {
    deferredFailure = result;
    deferredCause[0] = '\0';
}

void deferInternalError(const char* format, ...) noexcept {
    deferredFailure = VK_ERROR_DEVICE_LOST;
    va_list arguments;
    va_start(arguments, format);
    std::vsnprintf(deferredCause.data(), deferredCause.size(), format, arguments);
    va_end(arguments);
}

bool hasDeferredFailure() noexcept { return deferredFailure != VK_SUCCESS; }

void throwDeferredFailure() {
    if (!hasDeferredFailure()) return;
    const VkResult result = std::exchange(deferredFailure, VK_SUCCESS);
    if (deferredCause[0] != '\0') throw InternalError(deferredCause.data());
    throw Error(result, "a routine could not go on");
}

}  // namespace frisket
