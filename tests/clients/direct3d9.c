// Two-sided stencil shadows in Direct3D 9. It prints the middle row.
#include "direct3d_platform.h"
#include "shadow_scene.h"

static IDirect3DDevice9* device;

static void set(D3DRENDERSTATETYPE state, DWORD value) { IDirect3DDevice9_SetRenderState(device, state, value); }

static void draw(int index) {
    const struct Strip strip = kStrips[index];
    // Pixel centres are at whole coordinates.
    const float from = strip.from - 0.5F;
    const float to = strip.to - 0.5F;
    const float corners[4][4] = {{from, -1, strip.depth, 1},
                                 {to, -1, strip.depth, 1},
                                 {from, kSidePixels, strip.depth, 1},
                                 {to, kSidePixels, strip.depth, 1}};
    IDirect3DDevice9_DrawPrimitiveUP(device, D3DPT_TRIANGLESTRIP, 2, corners, sizeof corners[0]);
}

static void drawScene(void) {
    IDirect3DDevice9_Clear(device, 0, NULL, D3DCLEAR_TARGET | D3DCLEAR_ZBUFFER | D3DCLEAR_STENCIL, 0, 1, 0);
    IDirect3DDevice9_SetFVF(device, D3DFVF_XYZRHW);
    set(D3DRS_CULLMODE, D3DCULL_NONE);
    set(D3DRS_COLORWRITEENABLE, 0);
    draw(kFloor);

    set(D3DRS_ZWRITEENABLE, FALSE);
    set(D3DRS_STENCILENABLE, TRUE);
    set(D3DRS_TWOSIDEDSTENCILMODE, TRUE);
    set(D3DRS_STENCILZFAIL, D3DSTENCILOP_DECR);
    set(D3DRS_CCW_STENCILZFAIL, D3DSTENCILOP_INCR);
    for (int face = 0; face < kVolumeFaces; ++face) draw(kFirstVolumeFace + face);

    set(D3DRS_STENCILFUNC, D3DCMP_EQUAL);
    set(D3DRS_COLORWRITEENABLE, 0xf);
    draw(kFloor);
}

int main(void) {
    IDirect3D9* direct3d = Direct3DCreate9(D3D_SDK_VERSION);
    if (!direct3d) return 1;
    if (FAILED(IDirect3D9_CheckDeviceFormat(direct3d, 0, D3DDEVTYPE_HAL, D3DFMT_X8R8G8B8, D3DUSAGE_DEPTHSTENCIL,
                                            D3DRTYPE_SURFACE, D3DFMT_D24S8)))
        return 2;
    HWND window = openWindow(kSidePixels);
    D3DPRESENT_PARAMETERS present = {.BackBufferWidth = kSidePixels,
                                     .BackBufferHeight = kSidePixels,
                                     .BackBufferFormat = D3DFMT_X8R8G8B8,
                                     .SwapEffect = D3DSWAPEFFECT_DISCARD,
                                     .Windowed = TRUE,
                                     .EnableAutoDepthStencil = TRUE,
                                     .AutoDepthStencilFormat = D3DFMT_D24S8,
                                     .Flags = D3DPRESENTFLAG_LOCKABLE_BACKBUFFER};
    if (FAILED(IDirect3D9_CreateDevice(direct3d, 0, D3DDEVTYPE_HAL, window, D3DCREATE_HARDWARE_VERTEXPROCESSING,
                                       &present, &device)))
        return 3;
    IDirect3DDevice9_BeginScene(device);
    drawScene();
    IDirect3DDevice9_EndScene(device);

    IDirect3DSurface9* target = NULL;
    D3DLOCKED_RECT pixels;
    IDirect3DDevice9_GetRenderTarget(device, 0, &target);
    if (FAILED(IDirect3DSurface9_LockRect(target, &pixels, NULL, D3DLOCK_READONLY))) return 4;
    printRow((const unsigned*)((const char*)pixels.pBits + pixels.Pitch * kSidePixels / 2));
    return 0;
}
