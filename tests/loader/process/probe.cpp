// Does one thing with the driver and prints the outcome, for tests that need a process with settings of its own.
#include <cstdio>
#include <cstdlib>
#include <stdexcept>
#include <string_view>

#include "support/compute.h"
#include "support/random.h"
#include "support/target.h"

namespace frisket::test {
namespace {

void printSubgroupSizes() {
    VkPhysicalDeviceSubgroupProperties subgroup{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_SUBGROUP_PROPERTIES};
    VkPhysicalDeviceProperties2 properties{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PROPERTIES_2, &subgroup};
    vkGetPhysicalDeviceProperties2(gpu().physicalDevice, &properties);
    const Buffer sizes(2 * sizeof(uint32_t));
    dispatch({.shader = R"(
                  #extension GL_KHR_shader_subgroup_ballot : require
                  layout(local_size_x = 64) in;
                  layout(binding = 0) buffer Sizes { uint declared, counted; };
                  void main() { declared = gl_SubgroupSize; counted = subgroupBallotBitCount(subgroupBallot(true)); })",
              .bindings = {storage(sizes)}});
    std::printf("%u %u %u\n", subgroup.subgroupSize, sizes.read<uint32_t>()[0], sizes.read<uint32_t>()[1]);
}

// Sums of floats of very different sizes, whose bits show the order in which they were added, and who took part.
void printReductions() {
    Random random(1);
    std::vector<float> numbers(200);
    for (float& number : numbers) number = random.real(-1, 1) * float(1 << random.below(20));
    const Buffer buffer(numbers);
    dispatch({.shader = R"(
                  #extension GL_KHR_shader_subgroup_arithmetic : require
                  #extension GL_KHR_shader_subgroup_clustered : require
                  #extension GL_KHR_shader_subgroup_shuffle : require
                  #extension GL_KHR_shader_subgroup_vote : require
                  layout(local_size_x = 100) in;
                  layout(binding = 0) buffer B { float numbers[]; };
                  shared float sums[32];
                  void main() {
                      float x = numbers[gl_GlobalInvocationID.x];
                      for (int round = 0; round < 9; ++round) {
                          if (subgroupAny(x < 0) && x < 100) x = subgroupExclusiveAdd(x) - subgroupAdd(x) + subgroupClusteredAdd(x, 4);
                      }
                      x += subgroupInclusiveAdd(subgroupShuffleXor(x, 3));
                      const float sum = subgroupAdd(x);
                      if (subgroupElect()) sums[gl_SubgroupID] = sum;
                      barrier();
                      numbers[gl_GlobalInvocationID.x] = x + sums[(gl_SubgroupID + 1) % gl_NumSubgroups];
                  })",
              .bindings = {storage(buffer)},
              .groups = {2, 1, 1}});
    for (const uint32_t bits : buffer.read<uint32_t>()) std::printf("%08x\n", bits);
}

// Thousands of overlapping triangles in perspective, some clipped. Their order shows in every attachment.
Vertices crowd(Random& random) {
    Vertices vertices;
    for (int triangle = 0; triangle < 6000; ++triangle) {
        const float size = triangle % 100 == 0 ? 3 : 0.15F;
        const Vec4 center{random.real(-2, 2), random.real(-2, 2), random.real(0, 1), random.real(1, 2)};
        for (int corner = 0; corner < 3; ++corner) {
            Vertex vertex{center, {random.real(0, 1), random.real(0, 1), random.real(0, 1), random.real(0, 1)}};
            for (float& component : vertex.position) component += random.real(-size, size);
            vertices.push_back(vertex);
        }
    }
    return vertices;
}

template <class T>
void write(const std::vector<T>& values) {
    std::fwrite(values.data(), sizeof(T), values.size(), stdout);
}

void writeImage() {
    Random random(1);
    std::vector<uint32_t> noise(size_t{32} * 32);
    for (uint32_t& texel : noise) texel = random.bits();
    const Image texture({.width = 32, .height = 32});
    texture.write(noise);
    const Draw draw{.passOp = VK_STENCIL_OP_INCREMENT_AND_WRAP,
                    .depthFailOp = VK_STENCIL_OP_INVERT,
                    .depthTest = true,
                    .depthWrite = true,
                    .depthCompareOp = VK_COMPARE_OP_LESS,
                    .fragmentShader = R"(
            layout(binding = 0) uniform sampler2D noise;
            layout(location = 0) in vec4 color;
            layout(location = 0) out vec4 result;
            void main() {
                vec4 texel = texture(noise, color.xy);
                if (texel.a < 0.2) discard;
                result = vec4(normalize(texel.rgb + sin(color.rgb * 20) + fwidth(color.rgb)), pow(color.a + 0.1, 2.2));
            })",
                    .bindings = {sampled(texture.view(), sampler({.filter = VK_FILTER_LINEAR}))},
                    .blend = {VK_TRUE, VK_BLEND_FACTOR_SRC_ALPHA, VK_BLEND_FACTOR_ONE_MINUS_SRC_ALPHA, VK_BLEND_OP_ADD,
                              VK_BLEND_FACTOR_ONE, VK_BLEND_FACTOR_ONE, VK_BLEND_OP_ADD, kAllComponents}};
    for (const uint32_t samples : {1, 4}) {
        const Target target =
            clearedTarget({VK_FORMAT_D32_SFLOAT_S8_UINT, 333, 250, samples, {VK_FORMAT_R32G32B32A32_SFLOAT}});
        target.draw(draw, crowd(random));
        write(target.colors[0].colorSamples());
        write(target.depthCodes());
        write(target.stencil());
    }
}

// Prints what creating a compute pipeline from the words returns.
void printPipelineResult(const std::vector<uint32_t>& words) {
    const VkShaderModuleCreateInfo moduleInfo{.sType = VK_STRUCTURE_TYPE_SHADER_MODULE_CREATE_INFO,
                                              .codeSize = words.size() * sizeof(uint32_t),
                                              .pCode = words.data()};
    VkShaderModule module = VK_NULL_HANDLE;
    VkPipeline pipeline = VK_NULL_HANDLE;
    VkResult result = vkCreateShaderModule(gpu().device, &moduleInfo, nullptr, &module);
    if (result == VK_SUCCESS) {
        const VkComputePipelineCreateInfo info{.sType = VK_STRUCTURE_TYPE_COMPUTE_PIPELINE_CREATE_INFO,
                                               .stage = {.sType = VK_STRUCTURE_TYPE_PIPELINE_SHADER_STAGE_CREATE_INFO,
                                                         .stage = VK_SHADER_STAGE_COMPUTE_BIT,
                                                         .module = module,
                                                         .pName = "main"},
                                               .layout = pipelineLayout({storage(VkBuffer{})})};
        result = vkCreateComputePipelines(gpu().device, VK_NULL_HANDLE, 1, &info, nullptr, &pipeline);
        vkDestroyPipeline(gpu().device, pipeline, nullptr);
        vkDestroyShaderModule(gpu().device, module, nullptr);
    }
    std::printf("%d\n", result);
}

std::vector<uint32_t> readWords() {
    std::vector<uint32_t> words;
    for (uint32_t word = 0; std::fread(&word, sizeof word, 1, stdin) == 1;) words.push_back(word);
    return words;
}

// Makes a VkPipelineCache of the bytes on stdin, runs a shader with it, and writes the cache's data.
void usePipelineCache() {
    std::vector<char> data;
    for (int byte = 0; (byte = std::getchar()) != EOF;) data.push_back(char(byte));
    const auto cache = create(vkCreatePipelineCache, vkDestroyPipelineCache,
                              {VK_STRUCTURE_TYPE_PIPELINE_CACHE_CREATE_INFO, nullptr, 0, data.size(), data.data()});
    gpu().pipelineCache = cache;
    const Buffer word(sizeof(uint32_t));
    dispatch(
        {.shader = "layout(binding = 0) buffer B { uint n; }; void main() { n = 7; }", .bindings = {storage(word)}});
    if (word.read<uint32_t>()[0] != 7) throw std::logic_error("the shader stored a wrong number");
    size_t sizeBytes = 0;
    check(vkGetPipelineCacheData(gpu().device, cache, &sizeBytes, nullptr));
    data.resize(sizeBytes);
    check(vkGetPipelineCacheData(gpu().device, cache, &sizeBytes, data.data()));
    write(data);
}

void printAllocationResult() {
    const VkMemoryAllocateInfo info{VK_STRUCTURE_TYPE_MEMORY_ALLOCATE_INFO, nullptr, VkDeviceSize{1} << 62};
    VkDeviceMemory memory = VK_NULL_HANDLE;
    std::printf("%d\n", vkAllocateMemory(gpu().device, &info, nullptr, &memory));
}

// Each variant has its own masks and reference, set both ways, and perhaps its own operation.
void drawStencilStates(uint32_t variants, bool varyOperation) {
    const Target target = clearedTarget();
    target.render([&](const Pass& pass) {
        for (uint32_t variant = 0; variant < variants; ++variant) {
            for (const bool dynamic : {false, true}) {
                pass.drawFullScreen({.passOp = varyOperation ? VkStencilOp(1 + variant % 7) : VK_STENCIL_OP_REPLACE,
                                     .compareOp = VK_COMPARE_OP_NOT_EQUAL,
                                     .compareMask = 0xf1 - variant,
                                     .writeMask = 0x7d - variant,
                                     .reference = 0x21 + variant,
                                     .dynamicDepthStencil = dynamic});
            }
        }
    });
}

[[noreturn]] void exitDuringAFrame() {
    Random random(1);
    const Target target = clearedTarget({.width = 1000, .height = 1000});
    Commands commands;
    target.record(commands, {}, [&](const Pass& pass) {
        const Vertices vertices = crowd(random);
        for (uint32_t op = 0; op < 8; ++op)
            pass.draw({.passOp = VkStencilOp(op), .dynamicDepthStencil = true}, vertices);
    });
    const VkCommandBuffer handle = commands.end();
    const VkSubmitInfo info{
        .sType = VK_STRUCTURE_TYPE_SUBMIT_INFO, .commandBufferCount = 1, .pCommandBuffers = &handle};
    check(vkQueueSubmit(gpu().queue, 1, &info, VK_NULL_HANDLE));
    std::exit(0);
}

// Each of these prints what waiting for its work returns.
void printWaitResult(const std::function<void(Commands&)>& record) {
    Commands commands;
    record(commands);
    const VkCommandBuffer handle = commands.end();
    const VkSubmitInfo info{
        .sType = VK_STRUCTURE_TYPE_SUBMIT_INFO, .commandBufferCount = 1, .pCommandBuffers = &handle};
    check(vkQueueSubmit(gpu().queue, 1, &info, VK_NULL_HANDLE));
    std::printf("%d\n", vkQueueWaitIdle(gpu().queue));
}

void dispatchLoop(uint32_t step, uint32_t groupsASide) {
    const Buffer count(sizeof(uint32_t));
    printWaitResult([&](Commands& commands) {
        bindCompute(commands, {.shader = R"(
                                   layout(local_size_x = 64) in;
                                   layout(binding = 0) buffer B { uint count; };
                                   layout(push_constant) uniform P { uint step; };
                                   void main() { for (uint i = 0; i < 1000; i += step) { barrier(); count = i; } })",
                               .bindings = {storage(count)},
                               .pushConstants = {step}});
        vkCmdDispatch(commands, groupsASide, groupsASide, 1);
    });
}

void drawEndlessly(VkShaderStageFlagBits stage) {
    const std::string loop = "void main() { float x = 0; while (x < 3) x = sin(x) + 1; ";
    Draw draw;
    if (stage == VK_SHADER_STAGE_VERTEX_BIT) {
        draw.vertexShader = loop + "gl_Position = vec4(x); }";
        draw.fragmentShader = "layout(location = 0) out vec4 color; void main() { color = vec4(1); }";
    } else if (stage == VK_SHADER_STAGE_FRAGMENT_BIT) {
        draw.fragmentShader = "layout(location = 0) out vec4 color;" + loop + "color = vec4(x); }";
    } else if (stage == VK_SHADER_STAGE_GEOMETRY_BIT) {
        draw.geometryShader = "layout(triangles) in; layout(points, max_vertices = 1) out;" + loop +
                              "gl_Position = vec4(x); EmitVertex(); }";
        draw.fragmentShader = kNoFragmentShader;
    } else {
        const auto mainOf = [&](VkShaderStageFlagBits own) {
            return own == stage ? loop : "void main() { float x = 1; ";
        };
        draw.controlShader = "layout(vertices = 1) out;" + mainOf(VK_SHADER_STAGE_TESSELLATION_CONTROL_BIT) +
                             "gl_TessLevelOuter = float[](x, x, x, x); }";
        draw.evaluationShader =
            "layout(isolines) in;" + mainOf(VK_SHADER_STAGE_TESSELLATION_EVALUATION_BIT) + "gl_Position = vec4(x); }";
        draw.topology = VK_PRIMITIVE_TOPOLOGY_PATCH_LIST;
        draw.fragmentShader = kNoFragmentShader;
    }
    draw.passOp = VK_STENCIL_OP_INVERT;
    const Target target = clearedTarget({.width = 300, .height = 300});
    printWaitResult(
        [&](Commands& commands) { target.record(commands, {}, [&](const Pass& pass) { pass.drawFullScreen(draw); }); });
}

const std::map<std::string_view, void (*)()> kActions{
    {"allocate", printAllocationResult},
    {"endless-compute", [] { dispatchLoop(0, 60000); }},
    {"endless-control", [] { drawEndlessly(VK_SHADER_STAGE_TESSELLATION_CONTROL_BIT); }},
    {"endless-evaluation", [] { drawEndlessly(VK_SHADER_STAGE_TESSELLATION_EVALUATION_BIT); }},
    {"endless-fragment", [] { drawEndlessly(VK_SHADER_STAGE_FRAGMENT_BIT); }},
    {"endless-geometry", [] { drawEndlessly(VK_SHADER_STAGE_GEOMETRY_BIT); }},
    {"endless-vertex", [] { drawEndlessly(VK_SHADER_STAGE_VERTEX_BIT); }},
    {"exit", exitDuringAFrame},
    {"image", writeImage},
    {"loop", [] { dispatchLoop(1, 20); }},
    {"many-masks", [] { drawStencilStates(40, false); }},
    {"many-operations", [] { drawStencilStates(7, true); }},
    {"one-mask", [] { drawStencilStates(1, false); }},
    {"pipeline", [] { printPipelineResult(readWords()); }},
    {"pipeline-cache", usePipelineCache},
    {"subgroup", printSubgroupSizes},
    {"reductions", printReductions},
};

int run(std::string_view action) {
    if (!kActions.contains(action)) {
        std::fputs("driver_probe takes one of:", stderr);
        for (const auto& [name, function] : kActions) std::fprintf(stderr, " %s", name.data());
        std::fputs("\n", stderr);
        return 2;
    }
    // The layer would stop the bad input before it reached the driver.
    const Gpu device({.validation = false});
    kActions.at(action)();
    return 0;
}

}  // namespace
}  // namespace frisket::test

int main(int argc, char** argv) { return frisket::test::run(argc == 2 ? argv[1] : ""); }
