// Uses the driver as a host program does, and prints what that did to the process.
#include <malloc.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <csignal>
#include <cstdio>
#include <thread>

#include "loader/process/busy_shader.h"
#include "loader/process/guest_probe.h"
#include "support/compute.h"
#include "support/shaders.h"

namespace frisket::test {
namespace {

long entriesOf(const char* folder) { return std::distance(std::filesystem::directory_iterator(folder), {}); }

long mappingCount() {
    std::ifstream file("/proc/self/maps");
    return std::count(std::istreambuf_iterator<char>(file), {}, '\n');
}

// Prints threads, descriptors, mappings, heap bytes and address space after each tenth of the cycles.
void cycle(uint32_t count, const std::function<void(uint32_t)>& body) {
    for (uint32_t index = 1; index <= count; ++index) {
        body(index);
        if (index % (count / 10) != 0) continue;
        std::printf("%ld %ld %ld %zu %zu\n", threadCount(), entriesOf("/proc/self/fd"), mappingCount(),
                    mallinfo2().uordblks + mallinfo2().hblkhd, addressSpaceBytes());
    }
}

void cycleInstances(uint32_t count, bool compilesAnew) {
    cycle(count, [&](uint32_t index) {
        const Gpu device(kWithoutLayer);
        drawAndCheck(compilesAnew ? index : 0);
    });
}

// Unloading the driver would hide what it keeps for as long as it is loaded.
void cycleDevices(uint32_t count) {
    const Gpu keepsTheDriverLoaded(kWithoutLayer);
    cycleInstances(count, false);
}

// Each has a shader of its own, and is compiled and run before it goes.
void cyclePipelines(uint32_t count) {
    const Gpu device(kWithoutLayer);
    VkComputePipelineCreateInfo info{.sType = VK_STRUCTURE_TYPE_COMPUTE_PIPELINE_CREATE_INFO,
                                     .stage = shaderStage(VK_SHADER_STAGE_COMPUTE_BIT,
                                                          "layout(constant_id = 0) const uint k = 0; shared uint n;"
                                                          "void main() { n = k; }"),
                                     .layout = pipelineLayout({})};
    cycle(count, [&](uint32_t index) {
        const VkSpecializationMapEntry entry{0, 0, sizeof index};
        const VkSpecializationInfo specialization{1, &entry, sizeof index, &index};
        info.stage.pSpecializationInfo = &specialization;
        VkPipeline pipeline = VK_NULL_HANDLE;
        check(vkCreateComputePipelines(device.device, VK_NULL_HANDLE, 1, &info, nullptr, &pipeline));
        submit([&](Commands& commands) {
            vkCmdBindPipeline(commands, VK_PIPELINE_BIND_POINT_COMPUTE,
                              commands.keep(own(pipeline, vkDestroyPipeline)));
            vkCmdDispatch(commands, 1, 1, 1);
        });
    });
}

// The loader unloads the driver with its last instance.
void unloadWhileCompiling(uint32_t count) {
    for (uint32_t index = 0; index < count; ++index) {
        const Gpu device(kWithoutLayer);
        for (uint32_t shader = 0; shader <= index % 3; ++shader) runBusyShader(shader);
    }
    std::printf("%ld\n", threadCount());
}

[[noreturn]] void exitWhileCompiling(uint32_t microseconds) {
    const Gpu device(kWithoutLayer);
    runBusyShader(0);
    std::this_thread::sleep_for(std::chrono::microseconds(microseconds));
    std::exit(0);
}

// Vulkan asks a program to wait first, and to destroy its objects, but not all do. Prints the threads that are
// left, and whether the driver is.
[[noreturn]] void unloadDuringAFrame() {
    const Gpu device(kWithoutLayer);
    const Target target = clearedTarget({.width = 1000, .height = 1000});
    const Draw blended{.passOp = VK_STENCIL_OP_INCREMENT_AND_WRAP,
                       .blend = {.blendEnable = VK_TRUE, .colorWriteMask = kAllComponents}};
    Commands commands;
    target.record(commands, {}, [&](const Pass& pass) {
        pass.bind(blended, fullScreen());
        vkCmdDraw(pass, 3, 200, 0, 0);
    });
    const VkCommandBuffer handle = commands.end();
    const VkSubmitInfo info{
        .sType = VK_STRUCTURE_TYPE_SUBMIT_INFO, .commandBufferCount = 1, .pCommandBuffers = &handle};
    check(vkQueueSubmit(device.queue, 1, &info, VK_NULL_HANDLE));
    std::this_thread::sleep_for(std::chrono::milliseconds(30));
    vkDestroyDevice(device.device, nullptr);
    vkDestroyInstance(device.instance, nullptr);
    std::ifstream maps("/proc/self/maps");
    const bool isLoaded =
        std::string(std::istreambuf_iterator<char>(maps), {}).find("libvulkan_frisket") != std::string::npos;
    std::printf("%ld %s\n", threadCount(), isLoaded ? "loaded" : "unloaded");
    std::exit(0);
}

// Prints the exit status of each child.
void forkWhileCompiling() {
    const Gpu device(kWithoutLayer);
    drawAndCheck();
    for (uint32_t variant = 0; variant < 10; ++variant) {
        runBusyShader(variant);
        std::this_thread::sleep_for(std::chrono::microseconds(100 * variant));
        if (fork() == 0) {
            alarm(60);
            std::exit(0);
        }
    }
    for (int status = 0; wait(&status) > 0;) std::printf("%d\n", status);
}

void printFeatures() {
    for (const auto& [feature, work] : smallWork()) std::puts(feature.c_str());
}

void useEachFeature() {
    for (const auto& [feature, work] : smallWork()) work();
}

// Parent and child then use them side by side. Prints the child's exit status.
void forkAmongFeatures() {
    const Gpu parent(kWithoutLayer);
    useEachFeature();
    if (fork() == 0) {
        alarm(120);
        {
            const Gpu own(kWithoutLayer);
            useEachFeature();
        }
        std::exit(0);
    }
    useEachFeature();
    int status = -1;
    wait(&status);
    std::printf("%d\n", status);
}

void cycleFeatures(uint32_t count) {
    const Gpu device(kWithoutLayer);
    cycle(count, [](uint32_t) { useEachFeature(); });
}

// The loader reads its variables for each new instance.
void drawBeside(const char* otherManifest) {
    const Gpu frisket(kWithoutLayer);
    for (const char* variable : {"VK_ICD_FILENAMES", "VK_DRIVER_FILES"}) setenv(variable, otherManifest, 1);
    for (uint32_t variant = 0; variant < 2; ++variant) {
        {
            const Gpu other(kWithoutLayer);
            std::printf("%s: %s\n", other.properties.deviceName, outcomeOfDrawing(variant).c_str());
        }
        std::printf("%s: %s\n", frisket.properties.deviceName, outcomeOfDrawing(variant).c_str());
    }
}

long sleepsSoFar() {
    rusage usage;
    getrusage(RUSAGE_SELF, &usage);
    return usage.ru_nvcsw;
}

// Prints the microseconds of CPU time, and how often a thread went to sleep.
void idle() {
    const Gpu device(kWithoutLayer);
    drawAndCheck();
    std::this_thread::sleep_for(std::chrono::milliseconds(200));
    const clock_t start = clock();
    const long sleeps = sleepsSoFar();
    std::this_thread::sleep_for(std::chrono::milliseconds(500));
    std::printf("%ld %ld\n", clock() - start, sleepsSoFar() - sleeps);
}

// Prints the number of workers, and how often they have gone to sleep.
void printWorkers() {
    long workers = 0;
    long sleeps = 0;
    for (const auto& thread : std::filesystem::directory_iterator("/proc/self/task")) {
        std::ifstream status(thread.path() / "status");
        const std::string text(std::istreambuf_iterator<char>(status), {});
        if (text.find("frisket-worker") == std::string::npos) continue;
        constexpr std::string_view kField = "\nvoluntary_ctxt_switches:";
        ++workers;
        sleeps += std::stol(text.substr(text.find(kField) + kField.size()));
    }
    std::printf("%ld %ld\n", workers, sleeps);
}

// Prints the workers after a frame of many tiles, and again after frames of one.
void drawSmallFrames(uint32_t count) {
    const Gpu device(kWithoutLayer);
    clearedTarget({.width = 1000, .height = 1000}).drawFullScreen({});
    const Target small = clearedTarget({.width = 64, .height = 64});
    std::this_thread::sleep_for(std::chrono::milliseconds(100));
    printWorkers();
    for (uint32_t frame = 0; frame < count; ++frame) {
        small.drawFullScreen({});
        std::this_thread::sleep_for(std::chrono::microseconds(200));
    }
    printWorkers();
}

// The signals would end the process if any thread were open to them.
void receiveSignalsAfterBlockingThem() {
    const Gpu device(kWithoutLayer);
    drawAndCheck();
    for (const int number : {SIGINT, SIGTERM, SIGALRM, SIGUSR1}) {
        sigset_t set;
        sigemptyset(&set);
        sigaddset(&set, number);
        pthread_sigmask(SIG_BLOCK, &set, nullptr);
        kill(getpid(), number);
        std::printf("%d\n", sigwaitinfo(&set, nullptr));
    }
}

// Prints each signal that has a handler.
void printHandledSignals() {
    const Gpu device(kWithoutLayer);
    drawAndCheck();
    for (int number = 1; number < SIGRTMAX; ++number) {
        struct sigaction action{};
        sigaction(number, nullptr, &action);
        if (action.sa_handler != SIG_DFL && action.sa_handler != SIG_IGN) std::printf("%d\n", number);
    }
}

const Actions kActions{
    {"beside", [](Argument manifest) { drawBeside(manifest.c_str()); }},
    {"compiling-cycles", [](Argument count) { cycleInstances(std::stoi(count), true); }},
    {"cycles", [](Argument count) { cycleInstances(std::stoi(count), false); }},
    {"device-cycles", [](Argument count) { cycleDevices(std::stoi(count)); }},
    {"exit-while-compiling", [](Argument microseconds) { exitWhileCompiling(std::stoi(microseconds)); }},
    {"feature-cycles", [](Argument count) { cycleFeatures(std::stoi(count)); }},
    {"features", [](Argument) { printFeatures(); }},
    {"fork", [](Argument) { forkWhileCompiling(); }},
    {"fork-among-features", [](Argument) { forkAmongFeatures(); }},
    {"handlers", [](Argument) { printHandledSignals(); }},
    {"idle", [](Argument) { idle(); }},
    {"pipeline-cycles", [](Argument count) { cyclePipelines(std::stoi(count)); }},
    {"signals", [](Argument) { receiveSignalsAfterBlockingThem(); }},
    {"small-frames", [](Argument count) { drawSmallFrames(std::stoi(count)); }},
    {"unload-during-a-frame", [](Argument) { unloadDuringAFrame(); }},
    {"unload", [](Argument count) { unloadWhileCompiling(std::stoi(count)); }},
};

}  // namespace
}  // namespace frisket::test

int main(int argc, char** argv) {
    frisket::test::Actions actions = frisket::test::hardshipActions();
    actions.insert(frisket::test::kActions.begin(), frisket::test::kActions.end());
    if (argc < 2 || !actions.contains(argv[1])) {
        std::fputs(
            "guest_probe takes an action, and perhaps its argument: see guest_probe.cpp and guest_hardships.cpp\n",
            stderr);
        return 2;
    }
    actions.at(argv[1])(argc > 2 ? argv[2] : "");
    return 0;
}
