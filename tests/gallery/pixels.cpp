// Writes the pixels of the scenes that are named, or of all, to stdout. Each has a line "NAME COLOUR_BYTES
// STENCIL_BYTES", and then those bytes.
#include <cstdio>
#include <string_view>

#include "gallery/render.h"

namespace {

// Six by three tiles, of which the last are partial and end inside a quad.
constexpr VkExtent2D kSize{333, 187};
constexpr uint32_t kFrame = 7;

void writePixels(const gallery::SceneInfo& scene) {
    const gallery::Picture picture = gallery::render(scene, kFrame, {.size = kSize, .stencil = true});
    std::printf("%s %zu %zu\n", scene.name, picture.rgba.size(), picture.stencil.size());
    std::fwrite(picture.rgba.data(), 1, picture.rgba.size(), stdout);
    if (!picture.stencil.empty()) std::fwrite(picture.stencil.data(), 1, picture.stencil.size(), stdout);
}

}  // namespace

int main(int argc, char** argv) {
    for (int index = 1; index < argc; ++index) writePixels(gallery::findScene(argv[index]));
    if (argc > 1) return 0;
    for (const gallery::SceneInfo& scene : gallery::allScenes()) writePixels(scene);
}
