// The library of a window system, opened on first use so that the driver loads on a machine without it.
#pragma once

#include <dlfcn.h>

#include "base/error.h"

namespace frisket {

// Null if it is not installed. Never closed: the application's connection outlives the driver.
inline void* openLibrary(const char* name) { return dlopen(name, RTLD_NOW | RTLD_LOCAL); }

inline void* requireLibrary(const char* name) {
    void* library = openLibrary(name);
    if (!library) fail(VK_ERROR_SURFACE_LOST_KHR, "cannot open %s, which the surface needs", name);
    return library;
}

template <typename Pointer>
void bindSymbol(void* library, const char* name, Pointer& pointer) {
    pointer = reinterpret_cast<Pointer>(dlsym(library, name));
    if (!pointer) fail(VK_ERROR_SURFACE_LOST_KHR, "the window system's libraries lack %s", name);
}

}  // namespace frisket
