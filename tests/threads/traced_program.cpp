// A program with debug labels, whose trace trace_test.py reads.
#include "support/kit.h"

namespace frisket::test {
namespace {

void labelled(Commands& commands, const char* text, const std::function<void()>& record) {
    const auto command = [](const char* name) { return vkGetInstanceProcAddr(gpu().instance, name); };
    const VkDebugUtilsLabelEXT label{.sType = VK_STRUCTURE_TYPE_DEBUG_UTILS_LABEL_EXT, .pLabelName = text};
    reinterpret_cast<PFN_vkCmdBeginDebugUtilsLabelEXT>(command("vkCmdBeginDebugUtilsLabelEXT"))(commands, &label);
    record();
    reinterpret_cast<PFN_vkCmdEndDebugUtilsLabelEXT>(command("vkCmdEndDebugUtilsLabelEXT"))(commands);
    commands.barrier();
}

// The lighting needs the shadows. The particles need neither, although barriers stand between all three.
TEST(Program, ShadowsParticlesAndLighting) {
    const Gpu device({.validation = false});
    const Target shadows = clearedTarget(), screen = clearedTarget();
    const Buffer particles(sizeof(uint32_t));
    const Draw lighting{.fragmentShader = R"(
                            layout(binding = 0) uniform sampler2D shadows;
                            layout(location = 0) out vec4 result;
                            void main() { result = texelFetch(shadows, ivec2(gl_FragCoord.xy), 0); })",
                        .bindings = {sampled(shadows.colors[0].view())}};
    submit([&](Commands& commands) {
        const auto draw = [&](const Target& target, const Draw& draw) {
            target.record(commands, {}, [&](const Pass& pass) { pass.drawFullScreen(draw); });
        };
        labelled(commands, "Frame", [&] {
            labelled(commands, "Shadows \"\\\n\xc3\xa9", [&] { draw(shadows, {}); });
            labelled(commands, "Particles", [&] {
                bindCompute(commands, {.shader = "layout(binding = 0) buffer B { uint n; }; void main() { n = 7; }",
                                       .bindings = {storage(particles)}});
                vkCmdDispatch(commands, 1, 1, 1);
            });
            draw(screen, lighting);
        });
    });
    EXPECT_THAT(screen.color(), Each(kWhite));
    EXPECT_THAT(particles.read<uint32_t>(), ElementsAre(7));
}

}  // namespace
}  // namespace frisket::test
