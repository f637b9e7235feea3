// Two-sided stencil shadows in Direct3D 11; or, given any argument, stencil values that a shader writes. It prints the
// middle row.
#include "direct3d_platform.h"
#include "shadow_scene.h"

static ID3D11Device* device;
static ID3D11DeviceContext* context;

static const char kWhite[] = "float4 main() : SV_Target { return float4(1, 1, 1, 1); }";
static const char kThriceTheColumn[] = "uint main(float4 p : SV_Position) : SV_StencilRef { return 3 * (uint)p.x; }";

static void bindVertexShader(void) {
    const struct Bytecode code = compile("float4 main(float4 p : POSITION) : SV_Position { return p; }", "vs_4_0");
    const D3D11_INPUT_ELEMENT_DESC position = {.SemanticName = "POSITION", .Format = DXGI_FORMAT_R32G32B32_FLOAT};
    ID3D11VertexShader* shader = NULL;
    ID3D11InputLayout* layout = NULL;
    check(ID3D11Device_CreateVertexShader(device, code.bytes, code.size, NULL, &shader));
    check(ID3D11Device_CreateInputLayout(device, &position, 1, code.bytes, code.size, &layout));
    ID3D11DeviceContext_VSSetShader(context, shader, NULL, 0);
    ID3D11DeviceContext_IASetInputLayout(context, layout);
}

static void bindPixelShader(const char* source, const char* profile) {
    const struct Bytecode code = compile(source, profile);
    ID3D11PixelShader* shader = NULL;
    check(ID3D11Device_CreatePixelShader(device, code.bytes, code.size, NULL, &shader));
    ID3D11DeviceContext_PSSetShader(context, shader, NULL, 0);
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

static void testStencil(D3D11_COMPARISON_FUNC comparison, D3D11_STENCIL_OP pass, UINT reference) {
    const D3D11_STENCIL_OP keep = D3D11_STENCIL_OP_KEEP;
    const D3D11_DEPTH_STENCIL_DESC description = {TRUE,
                                                  D3D11_DEPTH_WRITE_MASK_ZERO,
                                                  D3D11_COMPARISON_LESS_EQUAL,
                                                  TRUE,
                                                  0xff,
                                                  0xff,
                                                  {keep, D3D11_STENCIL_OP_DECR, pass, comparison},
                                                  {keep, D3D11_STENCIL_OP_INCR, pass, comparison}};
    ID3D11DepthStencilState* state = NULL;
    check(ID3D11Device_CreateDepthStencilState(device, &description, &state));
    ID3D11DeviceContext_OMSetDepthStencilState(context, state, reference);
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

static void drawShadows(ID3D11RenderTargetView* color, ID3D11DepthStencilView* depth) {
    bindPixelShader(kWhite, "ps_4_0");
    ID3D11DeviceContext_OMSetRenderTargets(context, 0, NULL, depth);
    ID3D11DeviceContext_Draw(context, 4, 4 * kFloor);
    testStencil(D3D11_COMPARISON_ALWAYS, D3D11_STENCIL_OP_KEEP, 0);
    for (int face = 0; face < kVolumeFaces; ++face) ID3D11DeviceContext_Draw(context, 4, 4 * (kFirstVolumeFace + face));
    ID3D11DeviceContext_OMSetRenderTargets(context, 1, &color, depth);
    testStencil(D3D11_COMPARISON_EQUAL, D3D11_STENCIL_OP_KEEP, 0);
    ID3D11DeviceContext_Draw(context, 4, 4 * kFloor);
}

// Each column stores three times its number, instead of the state's 77. Then those that hold 15, 16, 77 or 90 are
// painted.
static void drawExportedStencil(ID3D11RenderTargetView* color, ID3D11DepthStencilView* depth) {
    bindPixelShader(kThriceTheColumn, "ps_5_0");
    ID3D11DeviceContext_OMSetRenderTargets(context, 0, NULL, depth);
    testStencil(D3D11_COMPARISON_ALWAYS, D3D11_STENCIL_OP_REPLACE, 77);
    ID3D11DeviceContext_Draw(context, 4, 4 * kFloor);
    bindPixelShader(kWhite, "ps_4_0");
    ID3D11DeviceContext_OMSetRenderTargets(context, 1, &color, depth);
    const UINT painted[] = {15, 16, 77, 90};
    for (size_t i = 0; i < sizeof painted / sizeof painted[0]; ++i) {
        testStencil(D3D11_COMPARISON_EQUAL, D3D11_STENCIL_OP_KEEP, painted[i]);
        ID3D11DeviceContext_Draw(context, 4, 4 * kFloor);
    }
}

int main(int count, char** arguments) {
    (void)arguments;
    const int exportsStencil = count > 1;
    const D3D_FEATURE_LEVEL level = exportsStencil ? D3D_FEATURE_LEVEL_11_1 : D3D_FEATURE_LEVEL_11_0;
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
    bindVertexShader();
    bindStrips();
    (exportsStencil ? drawExportedStencil : drawShadows)(colorView, depthView);

    ID3D11Resource* copy = createTexture(DXGI_FORMAT_R8G8B8A8_UNORM, 0);
    D3D11_MAPPED_SUBRESOURCE pixels;
    ID3D11DeviceContext_CopyResource(context, copy, color);
    check(ID3D11DeviceContext_Map(context, copy, 0, D3D11_MAP_READ, 0, &pixels));
    printRow((const unsigned*)((const char*)pixels.pData + pixels.RowPitch * kSidePixels / 2));
    return 0;
}
