#version 450
// From one storage image to another.

layout(local_size_x_id = 0, local_size_y_id = 1) in;
layout(binding = 0, rgba16f) readonly uniform image2D source;
layout(binding = 1, rgba8) writeonly uniform image2D destination;

void main() {
    ivec2 pixel = ivec2(gl_GlobalInvocationID.xy);
    if (any(greaterThanEqual(pixel, imageSize(destination)))) return;
    vec3 light = 3 * imageLoad(source, pixel).rgb;
    imageStore(destination, pixel, vec4(sqrt(light / (1 + light)), 1));
}
