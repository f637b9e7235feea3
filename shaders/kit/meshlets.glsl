// A closed surface in meshlets, and what volume.task passes to volume.mesh. As in gallery/kit/mesh_volumes.cpp.

const uint kPoints = 27;
const uint kFaces = 32;
const uint kMeshletsPerTask = 32;

struct Meshlet {
    vec4 sphere;  // around all points: the centre and the radius
    vec4 cone;    // around all normals: the axis, and the sine of the angle from it to the side
    vec4 points[kPoints];
    uvec4 corners[kFaces];
    vec4 planes[4][kFaces];  // of each face, and of the faces across the edges that start at its three corners
};

layout(set = 0, binding = 1) readonly buffer Meshlets { Meshlet meshlets[]; };

struct Task {
    vec3 light;  // in the space of the model
    uint meshlets[kMeshletsPerTask];
};
taskPayloadSharedEXT Task task;
