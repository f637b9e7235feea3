#include "base/error.h"

#include <algorithm>
#include <cstdarg>
#include <cstdio>
#include <utility>

namespace frisket {
namespace {

thread_local VkResult deferredFailure = VK_SUCCESS;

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

void deferFailure(VkResult result) noexcept { deferredFailure = result; }

bool hasDeferredFailure() noexcept { return deferredFailure != VK_SUCCESS; }

void throwDeferredFailure() {
    if (hasDeferredFailure()) throw Error(std::exchange(deferredFailure, VK_SUCCESS), "a routine could not go on");
}

}  // namespace frisket
