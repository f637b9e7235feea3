// Uses the driver as a host program does, and prints what that did to the process.
#include <linux/filter.h>
#include <linux/seccomp.h>
#include <malloc.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <csignal>
#include <cstdio>
#include <filesystem>
#include <fstream>
#include <thread>

#include "loader/failing_heap.h"
#include "support/compute.h"
#include "support/shaders.h"
#include "support/target.h"

namespace frisket::test {
namespace {

constexpr GpuOptions kWithoutLayer{.validation = false};

// Uses every kind of routine, and all the workers. `variant` changes the shader's code.
void drawAndCheck(uint32_t variant = 0) {
    constexpr Rgba8 kTexel{10, 20, 30, 40};
    const Image texture({});
    texture.write(std::vector{kTexel});
    const Target target = clearedTarget();
    const std::string shader = "#define PLACE " + std::to_string(variant) + R"(
        layout(binding = 0) uniform sampler2D image;
        layout(location = 0) out vec4 result;
        void main() { result = texture(image, vec2(PLACE)); })";
    target.drawFullScreen({.passOp = VK_STENCIL_OP_REPLACE,
                           .reference = 7,
                           .fragmentShader = shader,
                           .bindings = {sampled(texture.view())}});
    if (target.color() != std::vector(target.pixelCount(), kTexel) ||
        target.stencil() != std::vector<uint8_t>(target.pixelCount(), 7)) {
        throw std::logic_error("the picture is wrong");
    }
}

// "ok", or the command that failed and its result.
std::string outcomeOfDrawing(uint32_t variant = 0) {
    try {
        drawAndCheck(variant);
        return "ok";
    } catch (const std::runtime_error& failure) {
        return failure.what();
    }
}

void drawOnce() {
    const Gpu device(kWithoutLayer);
    std::puts(outcomeOfDrawing().c_str());
}

long entriesOf(const char* folder) { return std::distance(std::filesystem::directory_iterator(folder), {}); }

long mappingCount() {
    std::ifstream file("/proc/self/maps");
    return std::count(std::istreambuf_iterator<char>(file), {}, '\n');
}

size_t addressSpaceBytes() {
    size_t pages = 0;
    std::ifstream("/proc/self/statm") >> pages;
    return pages * getpagesize();
}

// Prints threads, descriptors, mappings and heap bytes after each tenth of the cycles.
void cycle(uint32_t count, bool compilesAnew) {
    for (uint32_t index = 1; index <= count; ++index) {
        {
            const Gpu device(kWithoutLayer);
            drawAndCheck(compilesAnew ? index : 0);
        }
        if (index % (count / 10) != 0) continue;
        std::printf("%ld %ld %ld %zu\n", entriesOf("/proc/self/task"), entriesOf("/proc/self/fd"), mappingCount(),
                    mallinfo2().uordblks + mallinfo2().hblkhd);
    }
}

void startCompiling(Commands& commands, uint32_t variant) {
    bindCompute(commands, {.shader = "shared uint n; void main() { n = " + std::to_string(variant) + "; }"});
}

// The loader unloads the driver with its last instance.
void unloadWhileCompiling(uint32_t count) {
    for (uint32_t index = 0; index < count; ++index) {
        const Gpu device(kWithoutLayer);
        Commands commands;
        for (uint32_t shader = 0; shader <= index; ++shader) startCompiling(commands, shader);
    }
    std::printf("%ld\n", entriesOf("/proc/self/task"));
}

// Prints the exit status of each child.
void forkWhileCompiling() {
    const Gpu device(kWithoutLayer);
    drawAndCheck();
    Commands commands;
    for (uint32_t variant = 0; variant < 10; ++variant) {
        startCompiling(commands, variant);
        std::this_thread::sleep_for(std::chrono::microseconds(100 * variant));
        if (fork() == 0) {
            alarm(60);
            std::exit(0);
        }
    }
    for (int status = 0; wait(&status) > 0;) std::printf("%d\n", status);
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

// Makes this process's own mmap and mprotect fail when they ask for all of `protection`, as a hardened system does.
void forbidPages(uint32_t protection) {
    sock_filter steps[] = {
        BPF_STMT(BPF_LD | BPF_W | BPF_ABS, offsetof(seccomp_data, nr)),
        BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, SYS_mmap, 1, 0),
        BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, SYS_mprotect, 0, 4),
        BPF_STMT(BPF_LD | BPF_W | BPF_ABS, offsetof(seccomp_data, args[2])),
        BPF_STMT(BPF_ALU | BPF_AND | BPF_K, protection),
        BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, protection, 0, 1),
        BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ERRNO | EACCES),
        BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ALLOW),
    };
    const sock_fprog program{std::size(steps), steps};
    if (prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0) != 0 || prctl(PR_SET_SECCOMP, SECCOMP_MODE_FILTER, &program) != 0) {
        throw std::runtime_error("the system has no seccomp filters");
    }
}

void drawWithoutPages(uint32_t protection) {
    const Gpu device(kWithoutLayer);
    forbidPages(protection);
    std::puts(outcomeOfDrawing().c_str());
}

// Prints each outcome, and how many allocations it left behind. All code is compiled beforehand.
void failEachAllocation() {
    const Gpu keepsTheDriverLoaded(kWithoutLayer);
    drawAndCheck();
    for (long allocation = 0, isAtEnd = false; !isAtEnd; ++allocation) {
        const long liveBefore = liveAllocations();
        {
            const Gpu device(kWithoutLayer);
            failAllocationOfDriver(allocation);
            const std::string outcome = outcomeOfDrawing();
            isAtEnd = !stopFailing();
            std::printf("%s; ", outcome.c_str());
        }
        std::printf("%ld left\n", liveAllocations() - liveBefore);
    }
}

// LLVM has started but the shader is new, so this mostly fails inside LLVM. Prints the outcome, and that of a second
// try.
void failWhileCompiling(long allocation) {
    const Gpu keepsTheDriverLoaded(kWithoutLayer);
    drawAndCheck(1);
    for (const bool fails : {true, false}) {
        const Gpu device(kWithoutLayer);
        if (fails) failAllocationOfDriver(allocation);
        std::puts(outcomeOfDrawing(2).c_str());
        stopFailing();
    }
}

void drawInAddressSpace(size_t spareBytes) {
    const Gpu device(kWithoutLayer);
    shaderStage(VK_SHADER_STAGE_VERTEX_BIT, kPassThroughVertexShader);
    const rlimit limit{addressSpaceBytes() + spareBytes, RLIM_INFINITY};
    setrlimit(RLIMIT_AS, &limit);
    std::puts(outcomeOfDrawing().c_str());
}

// Writes fail beyond the limit, as they do on a full disk.
void drawWithFileSizeLimit(size_t sizeBytes) {
    const rlimit limit{sizeBytes, sizeBytes};
    setrlimit(RLIMIT_FSIZE, &limit);
    std::signal(SIGXFSZ, SIG_IGN);
    drawOnce();
}

using Argument = const std::string&;

const std::map<std::string, void (*)(Argument)> kActions{
    {"address-space-mib", [](Argument size) { drawInAddressSpace(std::stoul(size) << 20); }},
    {"beside", [](Argument manifest) { drawBeside(manifest.c_str()); }},
    {"compiling-cycles", [](Argument count) { cycle(std::stoi(count), true); }},
    {"cycles", [](Argument count) { cycle(std::stoi(count), false); }},
    {"draw", [](Argument) { drawOnce(); }},
    {"draw-with-file-size-limit", [](Argument size) { drawWithFileSizeLimit(std::stoul(size)); }},
    {"fail-allocation", [](Argument index) { failWhileCompiling(std::stol(index)); }},
    {"fail-each-allocation", [](Argument) { failEachAllocation(); }},
    {"fork", [](Argument) { forkWhileCompiling(); }},
    {"idle", [](Argument) { idle(); }},
    {"no-executable-pages", [](Argument) { drawWithoutPages(PROT_EXEC); }},
    {"no-writable-code", [](Argument) { drawWithoutPages(PROT_WRITE | PROT_EXEC); }},
    {"signals", [](Argument) { receiveSignalsAfterBlockingThem(); }},
    {"unload", [](Argument count) { unloadWhileCompiling(std::stoi(count)); }},
};

}  // namespace
}  // namespace frisket::test

int main(int argc, char** argv) {
    if (argc < 2 || !frisket::test::kActions.contains(argv[1])) {
        std::fputs("guest_probe takes an action, and perhaps its argument: see guest_probe.cpp\n", stderr);
        return 2;
    }
    frisket::test::kActions.at(argv[1])(argc > 2 ? argv[2] : "");
    return 0;
}
