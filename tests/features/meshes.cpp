// The work of work.h for task and mesh shaders.
#include "features/work.h"
#include "loader/mesh_draw.h"

namespace frisket::test {
namespace {

using std::to_string;

struct Layers {
    uint32_t count = 1;
    uint32_t viewMask = 0;
};

// Into a row of 256 pixels without attachments. The shaders write to `results`.
void draw(MeshDraw draw, const std::string& prelude, const Buffer& results, Grid grid = {1, 1, 1}, Layers layers = {}) {
    constexpr VkExtent2D kExtent{256, 1};
    const VkPipelineRenderingCreateInfo views{VK_STRUCTURE_TYPE_PIPELINE_RENDERING_CREATE_INFO, nullptr,
                                              layers.viewMask};
    draw.state.bindings = {storage(results)};
    draw.state.customize = [&](VkGraphicsPipelineCreateInfo& info) { info.pNext = &views; };
    submit([&](Commands& commands) {
        const VkRenderingInfo pass{
            VK_STRUCTURE_TYPE_RENDERING_INFO, nullptr, 0, {{0, 0}, kExtent}, layers.count, layers.viewMask};
        vkCmdBeginRendering(commands, &pass);
        bindMeshDraw({commands, {kExtent}}, draw, prelude + "\nlayout(binding = 0) buffer B { uint results[]; };");
        EXTENSION(vkCmdDrawMeshTasksEXT)(commands, grid[0], grid[1], grid[2]);
        vkCmdEndRendering(commands);
    });
}

}  // namespace

void launchMeshes(Grid grid, bool isFromTask) {
    const Buffer results(3 * sizeof(uint32_t));
    const std::string size = to_string(grid[0]) + ", " + to_string(grid[1]) + ", " + to_string(grid[2]);
    draw({.task = isFromTask ? "void main() { EmitMeshTasksEXT(" + size + "); }" : "",
          .mesh = R"(
              layout(points, max_vertices = 1, max_primitives = 1) out;
              void main() {
                  SetMeshOutputsEXT(0, 0);
                  if (gl_WorkGroupID + 1 != gl_NumWorkGroups) return;
                  for (int axis = 0; axis < 3; ++axis) results[axis] += gl_WorkGroupID[axis] + 1;
              })",
          .fragment = ""},
         "", results, isFromTask ? Grid{1, 1, 1} : grid);
    expectWords(results, {grid.begin(), grid.end()});
}

void launchTasks(Grid grid) {
    const Buffer results(3 * sizeof(uint32_t));
    const std::string payload = "taskPayloadSharedEXT uvec3 task;";
    draw({.task = payload + R"(void main() {
              task = gl_WorkGroupID;
              EmitMeshTasksEXT(uint(gl_WorkGroupID + 1 == gl_NumWorkGroups), 1, 1);
          })",
          .mesh = payload + R"(
              layout(points, max_vertices = 1, max_primitives = 1) out;
              void main() {
                  SetMeshOutputsEXT(0, 0);
                  for (int axis = 0; axis < 3; ++axis) results[axis] += task[axis] + 1;
              })",
          .fragment = ""},
         "", results, grid);
    expectWords(results, {grid.begin(), grid.end()});
}

// The numbers below 4,096 are reversed on their way through each shared memory.
void drawLargestMesh(uint32_t points, uint32_t vectors) {
    const Buffer results(points * sizeof(uint32_t));
    const std::string workgroup = R"(
        layout(local_size_x = 128, local_size_y = 8) in;
        struct Payload { uint words[4096]; };
        taskPayloadSharedEXT Payload payload;
        shared uint words[8192];
        #define FOR_OWN(count) for (uint i = gl_LocalInvocationIndex; i < count; i += 1024)
    )";
    draw({.task = workgroup + R"(void main() {
              FOR_OWN(4096) words[8191 - i] = i;
              barrier();
              FOR_OWN(4096) payload.words[i] = words[4096 + i];
              EmitMeshTasksEXT(1, 1, 1);
          })",
          .mesh = workgroup + R"(
              layout(points, max_vertices = POINTS, max_primitives = POINTS) out;
              layout(location = 0) flat out uvec4 numbers[][VECTORS];
              void main() {
                  SetMeshOutputsEXT(POINTS, POINTS);
                  FOR_OWN(4096) words[8191 - i] = payload.words[i];
                  barrier();
                  FOR_OWN(POINTS) {
                      gl_MeshVerticesEXT[i].gl_Position = vec4((i + 0.5) / 128 - 1, 0, 0, 1);
                      gl_MeshVerticesEXT[i].gl_PointSize = 1;
                      gl_PrimitivePointIndicesEXT[i] = i;
                      for (uint v = 0; v < VECTORS; ++v) numbers[i][v] = uvec4(words[8191 - i], v, 0, 1);
                  }
              })",
          .fragment = R"(
              layout(location = 0) flat in uvec4 numbers[VECTORS];
              void main() {
                  for (uint v = 0; v < VECTORS; ++v)
                      results[uint(gl_FragCoord.x)] += numbers[v].x + numbers[v].y + numbers[v].z + numbers[v].w;
              })"},
         "#define POINTS " + to_string(points) + "\n#define VECTORS " + to_string(vectors), results);
    std::vector<uint32_t> sums;
    for (uint32_t point = 0; point < points; ++point)
        sums.push_back(vectors * (4095 - point) + vectors * (vectors + 1) / 2);
    expectWords(results, sums);
}

void drawMeshToLastLayer(uint32_t layers, bool asViews) {
    const Buffer results(sizeof(uint32_t));
    draw({.mesh = R"(
              layout(points, max_vertices = 1, max_primitives = 1) out;
              void main() {
                  SetMeshOutputsEXT(1, 1);
                  gl_MeshVerticesEXT[0].gl_Position = vec4(1.0 / 256, 0, 0, 1);
                  gl_MeshVerticesEXT[0].gl_PointSize = 1;
                  gl_PrimitivePointIndicesEXT[0] = 0;)" +
                  (asViews ? "" : "gl_MeshPrimitivesEXT[0].gl_Layer = " + to_string(layers - 1) + ";") + "}",
          .fragment =
              "void main() { atomicMax(results[0], " + std::string(asViews ? "gl_ViewIndex" : "gl_Layer") + " + 1); }"},
         "#extension GL_EXT_multiview : require", results, {1, 1, 1},
         asViews ? Layers{1, (1U << layers) - 1} : Layers{layers});
    expectWords(results, {layers});
}

}  // namespace frisket::test
