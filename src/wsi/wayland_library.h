// libwayland-client, and ownership of the objects that the driver makes with it.
#pragma once

#include <wayland-client.h>

#include <memory>
#include <new>

namespace frisket {

// Each member is the symbol of the same name in snake case, after "wl_". The header's inline functions for requests
// would need the library at link time, so requests are marshalled by their opcodes.
struct WaylandLibrary {
    decltype(&wl_display_create_queue) displayCreateQueue;
    decltype(&wl_event_queue_destroy) eventQueueDestroy;
    decltype(&wl_display_roundtrip_queue) displayRoundtripQueue;
    decltype(&wl_display_prepare_read_queue) displayPrepareReadQueue;
    decltype(&wl_display_read_events) displayReadEvents;
    decltype(&wl_display_cancel_read) displayCancelRead;
    decltype(&wl_display_dispatch_queue_pending) displayDispatchQueuePending;
    decltype(&wl_display_flush) displayFlush;
    decltype(&wl_display_get_fd) displayGetFd;
    decltype(&wl_display_get_error) displayGetError;
    decltype(&wl_proxy_create_wrapper) proxyCreateWrapper;
    decltype(&wl_proxy_wrapper_destroy) proxyWrapperDestroy;
    decltype(&wl_proxy_set_queue) proxySetQueue;
    decltype(&wl_proxy_get_version) proxyGetVersion;
    decltype(&wl_proxy_add_listener) proxyAddListener;
    decltype(&wl_proxy_marshal) proxyMarshal;
    decltype(&wl_proxy_marshal_constructor_versioned) proxyMarshalConstructorVersioned;
    decltype(&wl_proxy_destroy) proxyDestroy;

    const wl_interface* registryInterface;
    const wl_interface* shmInterface;
    const wl_interface* shmPoolInterface;
    const wl_interface* bufferInterface;
    const wl_interface* callbackInterface;
};

// Throws VK_ERROR_SURFACE_LOST_KHR when the library is missing.
const WaylandLibrary& wayland();

using WaylandObject = std::unique_ptr<wl_proxy, void (*)(wl_proxy*)>;

inline WaylandObject ownWaylandObject(void* proxy, void (*destroy)(wl_proxy*)) {
    if (!proxy) throw std::bad_alloc();
    return {static_cast<wl_proxy*>(proxy), destroy};
}

// For an object that the compositor must be told about, by the request `kOpcode`.
template <uint32_t kOpcode>
void destroyByRequest(wl_proxy* proxy) {
    wayland().proxyMarshal(proxy, kOpcode);
    wayland().proxyDestroy(proxy);
}

// Sends a request that makes an object, of version 1. Among the arguments, null stands for that object.
template <typename... Arguments>
wl_proxy* construct(const WaylandObject& parent, uint32_t opcode, const wl_interface* interface,
                    Arguments... arguments) {
    return wayland().proxyMarshalConstructorVersioned(parent.get(), opcode, interface, 1, arguments...);
}

template <typename Listener>
void addListener(const WaylandObject& object, const Listener& listener, void* data) {
    wayland().proxyAddListener(object.get(), reinterpret_cast<void (**)()>(const_cast<Listener*>(&listener)), data);
}

}  // namespace frisket
