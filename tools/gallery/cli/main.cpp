#include <CLI/CLI.hpp>
#include <cstdio>

#include "gallery/cli/commands.h"

namespace gallery {
namespace {

constexpr uint32_t kMostFrames = 1'000'000;

void addSizeOption(CLI::App& command, std::string& size) {
    command.add_option("-s,--size", size, "In pixels (default: 1920x1080, or less for the tiny scenes)")
        ->type_name("WxH");
}

CLI::App* addRender(CLI::App& app, RenderArguments& arguments) {
    CLI::App* command = app.add_subcommand("render", "Render scenes to SCENE.png");
    command->add_option("scenes", arguments.scenes, "Names from the list (default: all)");
    addSizeOption(*command, arguments.size);
    command->add_option("-o,--output", arguments.folder, "Where the files go (default: here)")->type_name("FOLDER");
    command->add_option("-f,--frame", arguments.frame, "Which frame, at 30 a second (default: 0)")
        ->check(CLI::Range(0U, kMostFrames));
    command->add_flag("--stencil", arguments.stencil, "Also write SCENE.stencil.png, if it has a stencil buffer");
    command->add_flag(
        "--moment", arguments.moment,
        "Also write SCENE.moment.png, the stencil buffer when it shows the most, and its legend, SCENE.moment.txt");
    command->add_flag("--side-by-side", arguments.sideBySide, "Put the stencil buffer to the right, in SCENE.png");
    command->add_flag("--validate", arguments.validate, "Run under the validation layer; exit with 1 if it complains");
    return command;
}

CLI::App* addPlay(CLI::App& app, PlayArguments& arguments) {
    CLI::App* command = app.add_subcommand("play", "Play a scene in an X11 window, until Escape is pressed");
    command->add_option("scene", arguments.scene, "A name from the list")->required();
    command->add_option("-s,--size", arguments.size, "In pixels (default: 960x540)")->type_name("WxH");
    command->add_option("--seconds", arguments.seconds, "Stop after this long")->check(CLI::Range(1U, kMostFrames));
    command->add_flag("--stencil", arguments.stencil, "Show the stencil buffer to the right");
    command->add_flag("--validate", arguments.validate, "Run under the validation layer; exit with 1 if it complains");
    return command;
}

CLI::App* addMeasure(CLI::App& app, MeasureArguments& arguments) {
    CLI::App* command = app.add_subcommand("measure", "Time a scene, and print the times and the peak memory as JSON");
    command->add_option("scene", arguments.scene, "A name from the list")->required();
    addSizeOption(*command, arguments.size);
    command->add_option("-n,--frames", arguments.frameCount, "Frames to time, after one to warm up (default: 10)")
        ->check(CLI::Range(1U, kMostFrames));
    command
        ->add_option("--detail", arguments.detail, "Multiplies the triangles of dense-mesh and the draws of many-draws")
        ->check(CLI::Range(1U, 20U));
    command->add_flag("--first-frames", arguments.firstFrames,
                      "No warming up: time the scene's creation, then its frames");
    command->add_option("--image", arguments.image, "Write the last frame to this PNG file")->type_name("FILE");
    return command;
}

int run(int argc, char** argv) {
    CLI::App app("Renders stencil techniques and benchmark scenes on any Vulkan driver.", "frisket-gallery");
    app.footer("VK_ICD_FILENAMES chooses the driver. SUBCOMMAND --help gives a subcommand's options.");
    app.set_version_flag("--version", "frisket-gallery " FRISKET_GALLERY_VERSION);
    app.require_subcommand(0, 1);

    bool json = false;
    CLI::App* list = app.add_subcommand("list", "List the scenes");
    list->add_flag("--json", json, "As JSON");
    bool techniques = false;
    list->add_flag("--techniques", techniques, "Only one scene for each stencil technique");
    RenderArguments renderArguments;
    const CLI::App* render = addRender(app, renderArguments);
    PlayArguments playArguments;
    const CLI::App* play = addPlay(app, playArguments);
    MeasureArguments measureArguments;
    const CLI::App* measure = addMeasure(app, measureArguments);
    std::vector<std::string> paths;
    CLI::App* compare =
        app.add_subcommand("compare", "Print two pictures' difference as JSON; exit with 1 if too large");
    compare->add_option("files", paths, "Two PNG files")->required()->expected(2);

    try {
        app.parse(argc, argv);
    } catch (const CLI::ParseError& error) {
        return app.exit(error) == 0 ? 0 : kExitError;
    }
    if (list->parsed()) return listCommand(json, techniques);
    if (render->parsed()) return renderCommand(renderArguments);
    if (play->parsed()) return playCommand(playArguments);
    if (measure->parsed()) return measureCommand(measureArguments);
    if (compare->parsed()) return compareCommand(paths[0], paths[1]);
    std::fputs(app.help().c_str(), stderr);
    return kExitError;
}

}  // namespace
}  // namespace gallery

int main(int argc, char** argv) {
    try {
        return gallery::run(argc, argv);
    } catch (const std::exception& error) {
        std::fprintf(stderr, "frisket-gallery: %s\n", error.what());
        return gallery::kExitError;
    }
}
