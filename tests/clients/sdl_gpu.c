// Two-sided stencil shadows in SDL's GPU API. Its arguments are the SPIR-V of a vertex and of a fragment shader. It
// prints the device and the middle row.
#include <SDL3/SDL.h>
#include <stdlib.h>

#include "shadow_scene.h"

static const SDL_GPUTextureFormat kColorFormat = SDL_GPU_TEXTUREFORMAT_R8G8B8A8_UNORM;
static const SDL_GPUTextureFormat kDepthFormat = SDL_GPU_TEXTUREFORMAT_D24_UNORM_S8_UINT;

static SDL_GPUDevice* device;
static SDL_GPUShader* vertexShader;
static SDL_GPUShader* fragmentShader;

static void* checked(void* object) {
    if (object) return object;
    fprintf(stderr, "SDL failed: %s\n", SDL_GetError());
    exit(1);
}

static SDL_GPUShader* loadShader(const char* file, SDL_GPUShaderStage stage) {
    SDL_GPUShaderCreateInfo info = {.entrypoint = "main",
                                    .format = SDL_GPU_SHADERFORMAT_SPIRV,
                                    .stage = stage,
                                    .num_uniform_buffers = stage == SDL_GPU_SHADERSTAGE_VERTEX};
    info.code = checked(SDL_LoadFile(file, &info.code_size));
    return checked(SDL_CreateGPUShader(device, &info));
}

static SDL_GPUTexture* createTexture(SDL_GPUTextureFormat format, SDL_GPUTextureUsageFlags usage) {
    const SDL_GPUTextureCreateInfo info = {.format = format,
                                           .usage = usage,
                                           .width = kSidePixels,
                                           .height = kSidePixels,
                                           .layer_count_or_depth = 1,
                                           .num_levels = 1};
    return checked(SDL_CreateGPUTexture(device, &info));
}

enum Step { kLayFloor, kCountVolumes, kLightFloor };

static void bindPipeline(SDL_GPURenderPass* pass, enum Step step) {
    const SDL_GPUStencilOp keep = SDL_GPU_STENCILOP_KEEP;
    const SDL_GPUCompareOp comparison = step == kLightFloor ? SDL_GPU_COMPAREOP_EQUAL : SDL_GPU_COMPAREOP_ALWAYS;
    const SDL_GPUColorTargetDescription color = {kColorFormat, {.enable_color_write_mask = step != kLightFloor}};
    const SDL_GPUGraphicsPipelineCreateInfo info = {
        .vertex_shader = vertexShader,
        .fragment_shader = fragmentShader,
        .primitive_type = SDL_GPU_PRIMITIVETYPE_TRIANGLESTRIP,
        .depth_stencil_state = {.compare_op = SDL_GPU_COMPAREOP_LESS_OR_EQUAL,
                                .back_stencil_state = {keep, keep, SDL_GPU_STENCILOP_INCREMENT_AND_WRAP, comparison},
                                .front_stencil_state = {keep, keep, SDL_GPU_STENCILOP_DECREMENT_AND_WRAP, comparison},
                                .compare_mask = 0xff,
                                .write_mask = 0xff,
                                .enable_depth_test = true,
                                .enable_depth_write = step == kLayFloor,
                                .enable_stencil_test = step != kLayFloor},
        .target_info = {&color, 1, kDepthFormat, .has_depth_stencil_target = true}};
    SDL_BindGPUGraphicsPipeline(pass, checked(SDL_CreateGPUGraphicsPipeline(device, &info)));
}

static void draw(SDL_GPUCommandBuffer* commands, SDL_GPURenderPass* pass, int index) {
    SDL_PushGPUVertexUniformData(commands, 0, &kStrips[index], sizeof kStrips[index]);
    SDL_DrawGPUPrimitives(pass, 4, 1, 0, 0);
}

static void drawScene(SDL_GPUCommandBuffer* commands, SDL_GPUTexture* target) {
    const SDL_GPUColorTargetInfo color = {.texture = target, .load_op = SDL_GPU_LOADOP_CLEAR};
    const SDL_GPUDepthStencilTargetInfo depth = {
        .texture = createTexture(kDepthFormat, SDL_GPU_TEXTUREUSAGE_DEPTH_STENCIL_TARGET),
        .clear_depth = 1,
        .load_op = SDL_GPU_LOADOP_CLEAR,
        .stencil_load_op = SDL_GPU_LOADOP_CLEAR};
    SDL_GPURenderPass* pass = SDL_BeginGPURenderPass(commands, &color, 1, &depth);
    bindPipeline(pass, kLayFloor);
    draw(commands, pass, kFloor);
    bindPipeline(pass, kCountVolumes);
    for (int face = 0; face < kVolumeFaces; ++face) draw(commands, pass, kFirstVolumeFace + face);
    bindPipeline(pass, kLightFloor);
    draw(commands, pass, kFloor);
    SDL_EndGPURenderPass(pass);
}

int main(int count, char** arguments) {
    if (count != 3 || !SDL_Init(SDL_INIT_VIDEO)) return 2;
    device = checked(SDL_CreateGPUDevice(SDL_GPU_SHADERFORMAT_SPIRV, false, "vulkan"));
    printf("device: %s\n",
           SDL_GetStringProperty(SDL_GetGPUDeviceProperties(device), SDL_PROP_GPU_DEVICE_NAME_STRING, ""));
    vertexShader = loadShader(arguments[1], SDL_GPU_SHADERSTAGE_VERTEX);
    fragmentShader = loadShader(arguments[2], SDL_GPU_SHADERSTAGE_FRAGMENT);
    SDL_GPUTexture* target = createTexture(kColorFormat, SDL_GPU_TEXTUREUSAGE_COLOR_TARGET);
    SDL_GPUCommandBuffer* commands = checked(SDL_AcquireGPUCommandBuffer(device));
    drawScene(commands, target);

    const SDL_GPUTransferBufferCreateInfo rowInfo = {.usage = SDL_GPU_TRANSFERBUFFERUSAGE_DOWNLOAD,
                                                     .size = kSidePixels * sizeof(unsigned)};
    SDL_GPUTransferBuffer* row = checked(SDL_CreateGPUTransferBuffer(device, &rowInfo));
    const SDL_GPUTextureRegion middle = {.texture = target, .y = kSidePixels / 2, .w = kSidePixels, .h = 1, .d = 1};
    SDL_GPUCopyPass* copy = SDL_BeginGPUCopyPass(commands);
    SDL_DownloadFromGPUTexture(copy, &middle, &(SDL_GPUTextureTransferInfo){.transfer_buffer = row});
    SDL_EndGPUCopyPass(copy);
    SDL_SubmitGPUCommandBuffer(commands);
    SDL_WaitForGPUIdle(device);
    printRow(checked(SDL_MapGPUTransferBuffer(device, row, false)));
    return 0;
}
