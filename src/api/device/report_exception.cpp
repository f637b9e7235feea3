#include "api/device/report_exception.h"

#include "api/device/device.h"
#include "api/device/instance.h"
#include "base/error.h"
#include "base/log.h"

namespace frisket::api {
namespace {

VkResult report(VkDevice device, VkResult result, const char* reason) noexcept {
    if (result >= VK_SUCCESS) return result;
    logMessage(LogLevel::Error, "%s", reason);
    if (device) deviceOf(device).instance().messengers().reportError(reason);
    return result;
}

}  // namespace

VkResult reportException(VkDevice device) noexcept {
    try {
        throw;
    } catch (const Error& error) {
        return report(device, error.result(), error.what());
    } catch (const std::bad_alloc&) {
        return report(device, VK_ERROR_OUT_OF_HOST_MEMORY, "out of host memory");
    } catch (const std::exception& error) {
        return report(device, VK_ERROR_UNKNOWN, error.what());
    } catch (...) {
        return report(device, VK_ERROR_UNKNOWN, "a callback of the application threw an exception");
    }
}

}  // namespace frisket::api
