// What differs for the Direct3D programs between Windows, which Wine provides, and DXVK built for Linux.
#pragma once

#define COBJMACROS
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <windows.h>

struct Bytecode {
    const void* bytes;
    size_t size;
};

static inline void check(HRESULT result) {
    if (SUCCEEDED(result)) return;
    fprintf(stderr, "a call failed with 0x%08x\n", (unsigned)result);
    exit(1);
}

#ifdef _WIN32
#include <d3dcompiler.h>

static inline HWND openWindow(int sidePixels) {
    return CreateWindowA("static", "", WS_POPUP, 0, 0, sidePixels, sidePixels, NULL, NULL, NULL, NULL);
}

static inline struct Bytecode compile(const char* source, const char* profile) {
    ID3DBlob* code = NULL;
    check(D3DCompile(source, strlen(source), NULL, NULL, NULL, "main", profile, 0, 0, &code, NULL));
    return (struct Bytecode){ID3D10Blob_GetBufferPointer(code), ID3D10Blob_GetBufferSize(code)};
}

#else
#include <SDL3/SDL.h>
#include <vkd3d_shader.h>

// DXVK's windows.h declares methods for C++ alone. In C each takes its object first.
#undef THIS
#undef THIS_
#define THIS INTERFACE* This
#define THIS_ THIS,

static inline HWND openWindow(int sidePixels) {
    SDL_Init(SDL_INIT_VIDEO);
    return (HWND)SDL_CreateWindow("", sidePixels, sidePixels, SDL_WINDOW_VULKAN);
}

static inline struct Bytecode compile(const char* source, const char* profile) {
    const struct vkd3d_shader_hlsl_source_info hlsl = {
        .type = VKD3D_SHADER_STRUCTURE_TYPE_HLSL_SOURCE_INFO, .entry_point = "main", .profile = profile};
    const struct vkd3d_shader_compile_info info = {.type = VKD3D_SHADER_STRUCTURE_TYPE_COMPILE_INFO,
                                                   .next = &hlsl,
                                                   .source = {source, strlen(source)},
                                                   .source_type = VKD3D_SHADER_SOURCE_HLSL,
                                                   .target_type = VKD3D_SHADER_TARGET_DXBC_TPF};
    struct vkd3d_shader_code code = {0};
    check(vkd3d_shader_compile(&info, &code, NULL));
    return (struct Bytecode){code.code, code.size};
}
#endif

#include <d3d11.h>
#include <d3d9.h>
