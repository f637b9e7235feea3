// The one exception that the driver throws, besides std::bad_alloc.
#pragma once

#include <vulkan/vulkan_core.h>

#include <stdexcept>
#include <string>

namespace frisket {

class Error : public std::runtime_error {
public:
    Error(VkResult result, const std::string& message) : std::runtime_error(message), result_(result) {}

    VkResult result() const { return result_; }

private:
    VkResult result_;
};

// printf into a string, for messages.
[[gnu::format(printf, 1, 2)]] std::string formatText(const char* format, ...);

// Throws an Error whose message is formatted as by printf.
[[noreturn, gnu::format(printf, 2, 3)]] void fail(VkResult result, const char* format, ...);

// No exception can pass through generated code. A function that a routine calls notes its failure for the thread
// instead, and whoever ran the routine throws it.
void deferFailure(VkResult result) noexcept;
bool hasDeferredFailure() noexcept;
void throwDeferredFailure();

}  // namespace frisket
