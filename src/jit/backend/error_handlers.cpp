#include "jit/backend/error_handlers.h"

#include <llvm/Support/ErrorHandling.h>

#include <mutex>
#include <new>

#include "base/error.h"

namespace frisket::jit {

void installErrorHandlers() {
    static std::once_flag once;
    std::call_once(once, [] {
        llvm::install_fatal_error_handler(
            [](void*, const char* reason, bool) { fail(VK_ERROR_UNKNOWN, "LLVM: %s", reason); });
        llvm::install_bad_alloc_error_handler([](void*, const char*, bool) { throw std::bad_alloc(); });
    });
}

}  // namespace frisket::jit
