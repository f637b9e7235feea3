// A rounded box. `parameters` holds its half width, its half height and the radius of its corners.
#include "kit/mesh_inputs.glsl"

float distanceOutsideBox() {
    vec2 beyond = (abs(2 * textureUv - 1) - 1) * object.parameters.xy + object.parameters.z;
    return length(max(beyond, 0)) + min(max(beyond.x, beyond.y), 0) - object.parameters.z;
}
