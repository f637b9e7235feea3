// Tiled resources in Direct3D 11. It prints the feature level and the tier of the device. Then it maps tiles of a pool
// into a texture and a buffer, writes to all of both, and prints a letter for what each tile holds.
#include "direct3d_platform.h"

#include <d3d11_2.h>

enum { kTiles = 4, kTileBytes = 65536, kTileWords = kTileBytes / 4, kTileSide = 128, kUnmapped = -1 };

static ID3D11Device* device;
static ID3D11DeviceContext2* context;
static ID3D11Buffer* pool;

static void createDevice(void) {
    const D3D_FEATURE_LEVEL levels[] = {D3D_FEATURE_LEVEL_12_1, D3D_FEATURE_LEVEL_12_0, D3D_FEATURE_LEVEL_11_1,
                                        D3D_FEATURE_LEVEL_11_0};
    D3D_FEATURE_LEVEL level;
    ID3D11DeviceContext* plain = NULL;
    check(D3D11CreateDevice(NULL, D3D_DRIVER_TYPE_HARDWARE, NULL, 0, levels, 4, D3D11_SDK_VERSION, &device, &level,
                            &plain));
    check(ID3D11DeviceContext_QueryInterface(plain, &IID_ID3D11DeviceContext2, (void**)&context));
    D3D11_FEATURE_DATA_D3D11_OPTIONS1 options;
    check(ID3D11Device_CheckFeatureSupport(device, D3D11_FEATURE_D3D11_OPTIONS1, &options, sizeof options));
    printf("level: %x\ntier: %d\n", level, options.TiledResourcesTier);
}

static ID3D11Buffer* createBuffer(D3D11_BUFFER_DESC description) {
    ID3D11Buffer* buffer = NULL;
    check(ID3D11Device_CreateBuffer(device, &description, NULL, &buffer));
    return buffer;
}

// One row of tiles.
static ID3D11Resource* createTexture(int isTiled) {
    const D3D11_TEXTURE2D_DESC description = {.Width = kTiles * kTileSide,
                                              .Height = kTileSide,
                                              .MipLevels = 1,
                                              .ArraySize = 1,
                                              .Format = DXGI_FORMAT_R32_UINT,
                                              .SampleDesc = {1, 0},
                                              .Usage = isTiled ? D3D11_USAGE_DEFAULT : D3D11_USAGE_STAGING,
                                              .BindFlags = isTiled ? D3D11_BIND_SHADER_RESOURCE : 0,
                                              .CPUAccessFlags = isTiled ? 0 : D3D11_CPU_ACCESS_READ,
                                              .MiscFlags = isTiled ? D3D11_RESOURCE_MISC_TILED : 0};
    ID3D11Texture2D* texture = NULL;
    check(ID3D11Device_CreateTexture2D(device, &description, NULL, &texture));
    return (ID3D11Resource*)texture;
}

static void mapTile(ID3D11Resource* resource, UINT tile, int poolTile) {
    const D3D11_TILED_RESOURCE_COORDINATE at = {.X = tile};
    const D3D11_TILE_REGION_SIZE size = {.NumTiles = 1};
    const UINT flags = poolTile == kUnmapped ? D3D11_TILE_RANGE_NULL : 0;
    const UINT start = poolTile == kUnmapped ? 0 : poolTile;
    check(ID3D11DeviceContext2_UpdateTileMappings(context, resource, 1, &at, &size, pool, 1, &flags, &start,
                                                  &size.NumTiles, 0));
}

// The first row of tile i starts at word i * `tileStepWords`.
static void printTiles(const char* name, ID3D11Resource* resource, ID3D11Resource* staging, int tileStepWords) {
    D3D11_MAPPED_SUBRESOURCE mapped;
    ID3D11DeviceContext2_TiledResourceBarrier(context, NULL, NULL);
    ID3D11DeviceContext2_CopyResource(context, staging, resource);
    check(ID3D11DeviceContext2_Map(context, staging, 0, D3D11_MAP_READ, 0, &mapped));
    printf("%s: ", name);
    for (int tile = 0; tile < kTiles; ++tile) {
        const unsigned word = ((const unsigned*)mapped.pData)[tile * tileStepWords + 7];
        putchar(word != 0 ? (int)word : '.');
    }
    putchar('\n');
    ID3D11DeviceContext2_Unmap(context, staging, 0);
}

// Tiles 0 and 2 are mapped, and the four get "abcd". Then tile 1 shares the memory of 2, and 3 takes that of 0.
static void exercise(const char* name, ID3D11Resource* resource, ID3D11Resource* staging, int firstPoolTile,
                     int tileStepWords) {
    static unsigned words[kTiles * kTileWords];
    for (int i = 0; i < kTiles * kTileWords; ++i) words[i] = 'a' + i / tileStepWords % kTiles;
    mapTile(resource, 0, firstPoolTile);
    mapTile(resource, 2, firstPoolTile + 1);
    ID3D11DeviceContext2_UpdateSubresource(context, resource, 0, NULL, words, kTiles * tileStepWords * sizeof words[0],
                                           0);
    printTiles(name, resource, staging, tileStepWords);
    mapTile(resource, 0, kUnmapped);
    mapTile(resource, 1, firstPoolTile + 1);
    mapTile(resource, 3, firstPoolTile);
    printTiles(name, resource, staging, tileStepWords);
}

int main(int count, char** arguments) {
    createDevice();
    if (count > 1 && strcmp(arguments[1], "levels-only") == 0) return 0;
    const UINT sizeBytes = kTiles * kTileBytes;
    pool = createBuffer((D3D11_BUFFER_DESC){.ByteWidth = sizeBytes, .MiscFlags = D3D11_RESOURCE_MISC_TILE_POOL});
    exercise("texture", createTexture(1), createTexture(0), 0, kTileSide);
    ID3D11Buffer* tiled = createBuffer((D3D11_BUFFER_DESC){
        .ByteWidth = sizeBytes, .BindFlags = D3D11_BIND_SHADER_RESOURCE, .MiscFlags = D3D11_RESOURCE_MISC_TILED});
    ID3D11Buffer* staging = createBuffer((D3D11_BUFFER_DESC){
        .ByteWidth = sizeBytes, .Usage = D3D11_USAGE_STAGING, .CPUAccessFlags = D3D11_CPU_ACCESS_READ});
    exercise("buffer", (ID3D11Resource*)tiled, (ID3D11Resource*)staging, 2, kTileWords);
    return 0;
}
