// Two-sided stencil shadows in Direct3D 11. It prints the middle row.
#define COBJMACROS
#include <d3d11.h>
#include <d3dcompiler.h>
#include <stdlib.h>
#include <string.h>

#include "shadow_scene.h"

static ID3D11Device* device;
static ID3D11DeviceContext* context;

static void check(HRESULT result) {
    if (FAILED(result)) exit(1);
}

static ID3DBlob* compile(const char* source, const char* profile) {
    ID3DBlob* code = NULL;
    check(D3DCompile(source, strlen(source), NULL, NULL, NULL, "main", profile, 0, 0, &code, NULL));
    return code;
}

static void bindShaders(void) {
    ID3DBlob* vertex = compile("float4 main(float4 p : POSITION) : SV_Position { return p; }", "vs_4_0");
    ID3DBlob* pixel = compile("float4 main() : SV_Target { return float4(1, 1, 1, 1); }", "ps_4_0");
    const D3D11_INPUT_ELEMENT_DESC position = {.SemanticName = "POSITION", .Format = DXGI_FORMAT_R32G32B32_FLOAT};
    ID3D11VertexShader* vertexShader = NULL;
    ID3D11PixelShader* pixelShader = NULL;
    ID3D11InputLayout* layout = NULL;
    const void* code = ID3D10Blob_GetBufferPointer(vertex);
    check(ID3D11Device_CreateVertexShader(device, code, ID3D10Blob_GetBufferSize(vertex), NULL, &vertexShader));
    check(ID3D11Device_CreateInputLayout(device, &position, 1, code, ID3D10Blob_GetBufferSize(vertex), &layout));
    check(ID3D11Device_CreatePixelShader(device, ID3D10Blob_GetBufferPointer(pixel), ID3D10Blob_GetBufferSize(pixel),
                                         NULL, &pixelShader));
    ID3D11DeviceContext_VSSetShader(context, vertexShader, NULL, 0);
    ID3D11DeviceContext_PSSetShader(context, pixelShader, NULL, 0);
    ID3D11DeviceContext_IASetInputLayout(context, layout);
}

static void bindStrips(void) {
    float corners[4 * kStripCount][3];
    for (int i = 0; i < 4 * kStripCount; ++i) {
        const struct Strip strip = kStrips[i / 4];
        corners[i][0] = (i % 2 == 0 ? strip.from : strip.to) * 2 / kSidePixels - 1;
        corners[i][1] = i % 4 < 2 ? 1 : -1;
        corners[i][2] = strip.depth;
    }
    const D3D11_BUFFER_DESC description = {.ByteWidth = sizeof corners, .BindFlags = D3D11_BIND_VERTEX_BUFFER};
    const UINT stride = sizeof corners[0];
    const UINT offset = 0;
    ID3D11Buffer* buffer = NULL;
    ID3D11RasterizerState* bothFaces = NULL;
    check(ID3D11Device_CreateBuffer(device, &description, &(D3D11_SUBRESOURCE_DATA){.pSysMem = corners}, &buffer));
    const D3D11_RASTERIZER_DESC rasterizer = {
        .FillMode = D3D11_FILL_SOLID, .CullMode = D3D11_CULL_NONE, .DepthClipEnable = TRUE};
    check(ID3D11Device_CreateRasterizerState(device, &rasterizer, &bothFaces));
    ID3D11DeviceContext_IASetVertexBuffers(context, 0, 1, &buffer, &stride, &offset);
    ID3D11DeviceContext_IASetPrimitiveTopology(context, D3D11_PRIMITIVE_TOPOLOGY_TRIANGLESTRIP);
    ID3D11DeviceContext_RSSetState(context, bothFaces);
    const D3D11_VIEWPORT viewport = {0, 0, kSidePixels, kSidePixels, 0, 1};
    ID3D11DeviceContext_RSSetViewports(context, 1, &viewport);
}

static void testStencil(D3D11_COMPARISON_FUNC comparison) {
    const D3D11_STENCIL_OP keep = D3D11_STENCIL_OP_KEEP;
    const D3D11_DEPTH_STENCIL_DESC description = {TRUE,
                                                  D3D11_DEPTH_WRITE_MASK_ZERO,
                                                  D3D11_COMPARISON_LESS_EQUAL,
                                                  TRUE,
                                                  0xff,
                                                  0xff,
                                                  {keep, D3D11_STENCIL_OP_DECR, keep, comparison},
                                                  {keep, D3D11_STENCIL_OP_INCR, keep, comparison}};
    ID3D11DepthStencilState* state = NULL;
    check(ID3D11Device_CreateDepthStencilState(device, &description, &state));
    ID3D11DeviceContext_OMSetDepthStencilState(context, state, 0);
}

static ID3D11Resource* createTexture(DXGI_FORMAT format, UINT bindFlags) {
    const D3D11_TEXTURE2D_DESC description = {kSidePixels,
                                              kSidePixels,
                                              1,
                                              1,
                                              format,
                                              {1, 0},
                                              bindFlags ? D3D11_USAGE_DEFAULT : D3D11_USAGE_STAGING,
                                              bindFlags,
                                              bindFlags ? 0 : D3D11_CPU_ACCESS_READ,
                                              0};
    ID3D11Texture2D* texture = NULL;
    check(ID3D11Device_CreateTexture2D(device, &description, NULL, &texture));
    return (ID3D11Resource*)texture;
}

int main(void) {
    const D3D_FEATURE_LEVEL level = D3D_FEATURE_LEVEL_11_0;
    check(D3D11CreateDevice(NULL, D3D_DRIVER_TYPE_HARDWARE, NULL, 0, &level, 1, D3D11_SDK_VERSION, &device, NULL,
                            &context));
    ID3D11Resource* color = createTexture(DXGI_FORMAT_R8G8B8A8_UNORM, D3D11_BIND_RENDER_TARGET);
    ID3D11Resource* depth = createTexture(DXGI_FORMAT_D24_UNORM_S8_UINT, D3D11_BIND_DEPTH_STENCIL);
    ID3D11RenderTargetView* colorView = NULL;
    ID3D11DepthStencilView* depthView = NULL;
    check(ID3D11Device_CreateRenderTargetView(device, color, NULL, &colorView));
    check(ID3D11Device_CreateDepthStencilView(device, depth, NULL, &depthView));
    const float black[4] = {0};
    ID3D11DeviceContext_ClearRenderTargetView(context, colorView, black);
    ID3D11DeviceContext_ClearDepthStencilView(context, depthView, D3D11_CLEAR_DEPTH | D3D11_CLEAR_STENCIL, 1, 0);
    bindShaders();
    bindStrips();

    ID3D11DeviceContext_OMSetRenderTargets(context, 0, NULL, depthView);
    ID3D11DeviceContext_Draw(context, 4, 4 * kFloor);
    testStencil(D3D11_COMPARISON_ALWAYS);
    for (int face = 0; face < kVolumeFaces; ++face) ID3D11DeviceContext_Draw(context, 4, 4 * (kFirstVolumeFace + face));
    ID3D11DeviceContext_OMSetRenderTargets(context, 1, &colorView, depthView);
    testStencil(D3D11_COMPARISON_EQUAL);
    ID3D11DeviceContext_Draw(context, 4, 4 * kFloor);

    ID3D11Resource* copy = createTexture(DXGI_FORMAT_R8G8B8A8_UNORM, 0);
    D3D11_MAPPED_SUBRESOURCE pixels;
    ID3D11DeviceContext_CopyResource(context, copy, color);
    check(ID3D11DeviceContext_Map(context, copy, 0, D3D11_MAP_READ, 0, &pixels));
    printRow((const unsigned*)((const char*)pixels.pData + pixels.RowPitch * kSidePixels / 2));
    return 0;
}
