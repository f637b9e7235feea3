#include "wsi/wayland_library.h"

#include "wsi/client_library.h"

namespace frisket {
namespace {

WaylandLibrary loadWayland() {
    WaylandLibrary symbols{};
    void* library = requireLibrary("libwayland-client.so.0");
    bindSymbol(library, "wl_display_create_queue", symbols.displayCreateQueue);
    bindSymbol(library, "wl_event_queue_destroy", symbols.eventQueueDestroy);
    bindSymbol(library, "wl_display_roundtrip_queue", symbols.displayRoundtripQueue);
    bindSymbol(library, "wl_display_prepare_read_queue", symbols.displayPrepareReadQueue);
    bindSymbol(library, "wl_display_read_events", symbols.displayReadEvents);
    bindSymbol(library, "wl_display_cancel_read", symbols.displayCancelRead);
    bindSymbol(library, "wl_display_dispatch_queue_pending", symbols.displayDispatchQueuePending);
    bindSymbol(library, "wl_display_flush", symbols.displayFlush);
    bindSymbol(library, "wl_display_get_fd", symbols.displayGetFd);
    bindSymbol(library, "wl_display_get_error", symbols.displayGetError);
    bindSymbol(library, "wl_proxy_create_wrapper", symbols.proxyCreateWrapper);
    bindSymbol(library, "wl_proxy_wrapper_destroy", symbols.proxyWrapperDestroy);
    bindSymbol(library, "wl_proxy_set_queue", symbols.proxySetQueue);
    bindSymbol(library, "wl_proxy_get_version", symbols.proxyGetVersion);
    bindSymbol(library, "wl_proxy_add_listener", symbols.proxyAddListener);
    bindSymbol(library, "wl_proxy_marshal", symbols.proxyMarshal);
    bindSymbol(library, "wl_proxy_marshal_constructor_versioned", symbols.proxyMarshalConstructorVersioned);
    bindSymbol(library, "wl_proxy_destroy", symbols.proxyDestroy);
    bindSymbol(library, "wl_registry_interface", symbols.registryInterface);
    bindSymbol(library, "wl_shm_interface", symbols.shmInterface);
    bindSymbol(library, "wl_shm_pool_interface", symbols.shmPoolInterface);
    bindSymbol(library, "wl_buffer_interface", symbols.bufferInterface);
    bindSymbol(library, "wl_callback_interface", symbols.callbackInterface);
    return symbols;
}

}  // namespace

const WaylandLibrary& wayland() {
    static const WaylandLibrary symbols = loadWayland();
    return symbols;
}

}  // namespace frisket
