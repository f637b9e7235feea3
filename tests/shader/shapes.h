// Compute shaders of any length, in each of the shapes in which real programs grow.
#pragma once

#include <string>
#include <string_view>

#include "shader/description/resources.h"

namespace frisket::test {

// `count` copies of `text`, in which @ is the copy's number and # the next.
inline std::string repeat(int count, std::string_view text) {
    std::string result;
    for (int i = 0; i < count; ++i) {
        for (const char letter : text) {
            result += letter == '@'   ? std::to_string(i)
                      : letter == '#' ? std::to_string(i + 1)
                                      : std::string(1, letter);
        }
    }
    return result;
}

// Each of the three texts is repeated: the first before `main`, and the others in it.
struct Shape {
    const char* name;
    const char* globals;
    const char* statements;
    const char* closing = "";

    std::string source(int count) const {
        return R"(
            layout(local_size_x = 64) in;
            layout(binding = 0) buffer B { int n; float data[]; };
            layout(binding = 1) uniform sampler2D picture;
            shared float row[64];
            )" +
               repeat(count, globals) +
               "void main() { uint own = gl_LocalInvocationIndex; float x = data[own], y = 1;" +
               repeat(count, statements) + repeat(count, closing) + "data[own] = x + y; }";
    }
};

inline constexpr Shape kShapes[] = {
    {"arithmetic", "", "x = x * y + @.5; y = max(y - x, @.25);"},
    {"buffers", "", "data[own + 64 * #] = x; x += data[own * 2 + @];"},
    {"ifs", "", "if (x > @.5) { x = x * y + data[@]; } else { y += x; }"},
    {"uniform_ifs", "", "if (n > @) { x = x * y + data[@]; } else { y += x; }"},
    {"returns", "", "x = x * y + data[@]; if (x > @.5) return;"},
    {"loops", "", "for (int i = 0; i < x; ++i) y = y * x + @.5;"},
    {"uniform_loops", "", "for (int i = 0; i < n; ++i) x = x * y + data[i + @];"},
    {"calls", "float f@(float a, inout float b) { if (a > b) return a * @.5; b += a; return b; }", "x = f@(x, y);"},
    {"variables", "", "vec2 v@ = vec2(x, y) * @.5; if (x > y) v@.x = data[@]; x += v@.x * v@.y;"},
    {"live_variables", "", "float v@ = x = x * y + @.5;", "y = y * x + v@;"},
    {"samples", "", "x += textureLod(picture, vec2(x, y + @.5), 0).r;"},
    {"barriers", "", "row[own] = x; barrier(); x += row[(own + #) % 64];"},
    {"nested_ifs", "", "if (x > @.5) { x = x * y + data[@];", "y += x; }"},
    {"else_ifs", "", "if (x < @.5) { x = x * y + data[@]; } else {", "}"},
};

inline ResourceLayout layoutOfShapes() {
    ResourceLayout layout;
    layout.sets[0] = {{.binding = 0, .type = VK_DESCRIPTOR_TYPE_STORAGE_BUFFER, .count = 1},
                      {.binding = 1, .type = VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER, .count = 1, .offsetBytes = 64}};
    return layout;
}

}  // namespace frisket::test
