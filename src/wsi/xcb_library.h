// The X11 client libraries, opened on first use so that the driver loads on a machine without them.
#pragma once

#include <xcb/shm.h>
#include <xcb/xcb.h>

#include <cstdlib>
#include <memory>

namespace frisket {

// Each member is the function of the same name in snake case, after "xcb_".
struct XcbLibrary {
    decltype(&xcb_get_setup) getSetup;
    decltype(&xcb_setup_roots_iterator) setupRootsIterator;
    decltype(&xcb_screen_next) screenNext;
    decltype(&xcb_screen_allowed_depths_iterator) screenAllowedDepthsIterator;
    decltype(&xcb_depth_next) depthNext;
    decltype(&xcb_depth_visuals_iterator) depthVisualsIterator;
    decltype(&xcb_visualtype_next) visualtypeNext;
    decltype(&xcb_get_window_attributes) getWindowAttributes;
    decltype(&xcb_get_window_attributes_reply) getWindowAttributesReply;
    decltype(&xcb_get_geometry) getGeometry;
    decltype(&xcb_get_geometry_reply) getGeometryReply;
    decltype(&xcb_generate_id) generateId;
    decltype(&xcb_create_gc_checked) createGcChecked;
    decltype(&xcb_free_gc_checked) freeGcChecked;
    decltype(&xcb_put_image_checked) putImageChecked;
    decltype(&xcb_get_maximum_request_length) getMaximumRequestLength;
    decltype(&xcb_get_extension_data) getExtensionData;
    decltype(&xcb_get_file_descriptor) getFileDescriptor;
    decltype(&xcb_request_check) requestCheck;
    decltype(&xcb_discard_reply) discardReply;
    decltype(&xcb_flush) flush;

    // Null when libxcb-shm is not installed.
    xcb_extension_t* shmId;
    decltype(&xcb_shm_attach_fd_checked) shmAttachFdChecked;
    decltype(&xcb_shm_detach_checked) shmDetachChecked;
    decltype(&xcb_shm_put_image_checked) shmPutImageChecked;
};

// Both throw VK_ERROR_SURFACE_LOST_KHR when a library is missing.
const XcbLibrary& xcb();
xcb_connection_t* connectionOfXlibDisplay(void* display);

struct XcbFree {
    void operator()(void* reply) const { std::free(reply); }
};
template <typename T>
using XcbReply = std::unique_ptr<T, XcbFree>;

// Null on an error, which is dropped here so that it never reaches the application's event queue.
template <typename Reply, typename Cookie>
XcbReply<Reply> awaitReply(xcb_connection_t* connection,
                           Reply* (*receive)(xcb_connection_t*, Cookie, xcb_generic_error_t**), Cookie request) {
    xcb_generic_error_t* error = nullptr;
    XcbReply<Reply> reply(receive(connection, request, &error));
    std::free(error);
    return reply;
}

}  // namespace frisket
