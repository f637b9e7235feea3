#include "wsi/xcb_library.h"

#include "wsi/client_library.h"

namespace frisket {
namespace {

XcbLibrary loadXcb() {
    XcbLibrary functions{};
    void* core = requireLibrary("libxcb.so.1");
    bindSymbol(core, "xcb_get_setup", functions.getSetup);
    bindSymbol(core, "xcb_setup_roots_iterator", functions.setupRootsIterator);
    bindSymbol(core, "xcb_screen_next", functions.screenNext);
    bindSymbol(core, "xcb_screen_allowed_depths_iterator", functions.screenAllowedDepthsIterator);
    bindSymbol(core, "xcb_depth_next", functions.depthNext);
    bindSymbol(core, "xcb_depth_visuals_iterator", functions.depthVisualsIterator);
    bindSymbol(core, "xcb_visualtype_next", functions.visualtypeNext);
    bindSymbol(core, "xcb_get_window_attributes", functions.getWindowAttributes);
    bindSymbol(core, "xcb_get_window_attributes_reply", functions.getWindowAttributesReply);
    bindSymbol(core, "xcb_get_geometry", functions.getGeometry);
    bindSymbol(core, "xcb_get_geometry_reply", functions.getGeometryReply);
    bindSymbol(core, "xcb_generate_id", functions.generateId);
    bindSymbol(core, "xcb_create_gc_checked", functions.createGcChecked);
    bindSymbol(core, "xcb_free_gc_checked", functions.freeGcChecked);
    bindSymbol(core, "xcb_put_image_checked", functions.putImageChecked);
    bindSymbol(core, "xcb_get_maximum_request_length", functions.getMaximumRequestLength);
    bindSymbol(core, "xcb_get_extension_data", functions.getExtensionData);
    bindSymbol(core, "xcb_get_file_descriptor", functions.getFileDescriptor);
    bindSymbol(core, "xcb_request_check", functions.requestCheck);
    bindSymbol(core, "xcb_discard_reply", functions.discardReply);
    bindSymbol(core, "xcb_flush", functions.flush);

    if (void* shm = openLibrary("libxcb-shm.so.0")) {
        bindSymbol(shm, "xcb_shm_id", functions.shmId);
        bindSymbol(shm, "xcb_shm_attach_fd_checked", functions.shmAttachFdChecked);
        bindSymbol(shm, "xcb_shm_detach_checked", functions.shmDetachChecked);
        bindSymbol(shm, "xcb_shm_put_image_checked", functions.shmPutImageChecked);
    }
    return functions;
}

}  // namespace

const XcbLibrary& xcb() {
    static const XcbLibrary functions = loadXcb();
    return functions;
}

xcb_connection_t* connectionOfXlibDisplay(void* display) {
    xcb_connection_t* (*getConnection)(void*) = nullptr;
    bindSymbol(requireLibrary("libX11-xcb.so.1"), "XGetXCBConnection", getConnection);
    return getConnection(display);
}

}  // namespace frisket
