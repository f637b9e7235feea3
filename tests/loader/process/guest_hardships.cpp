// The actions of guest_probe in which the process lacks something: memory, executable pages, disk space or permission.
#include <linux/capability.h>
#include <linux/filter.h>
#include <linux/seccomp.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/syscall.h>

#include <cstdio>
#include <span>

#include "loader/process/busy_shader.h"
#include "loader/process/failing_heap.h"
#include "loader/process/guest_probe.h"
#include "support/compute.h"
#include "support/shaders.h"

namespace frisket::test {
namespace {

void drawOnce() {
    const Gpu device(kWithoutLayer);
    std::puts(outcomeOfDrawing().c_str());
}

void filterSystemCalls(std::span<sock_filter> steps) {
    const sock_fprog program{static_cast<unsigned short>(steps.size()), steps.data()};
    if (prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0) != 0 || prctl(PR_SET_SECCOMP, SECCOMP_MODE_FILTER, &program) != 0) {
        throw std::runtime_error("the system has no seccomp filters");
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
    filterSystemCalls(steps);
}

void drawWithoutPages(uint32_t protection) {
    const Gpu device(kWithoutLayer);
    forbidPages(protection);
    std::puts(outcomeOfDrawing().c_str());
}

// Prints each outcome, and how many allocations it left behind. All code is compiled beforehand. The work is that of
// a feature, or else a draw.
void failEachAllocation(const std::string& feature) {
    const std::function<void()> work = feature.empty() ? [] { drawAndCheck(); } : smallWork().at(feature);
    const Gpu keepsTheDriverLoaded(kWithoutLayer);
    {
        // On a device that lived on, the queue could still be freeing this work's memory when the counting begins.
        const Gpu device(kWithoutLayer);
        work();
    }
    for (long allocation = 0, isAtEnd = false; !isAtEnd; ++allocation) {
        const long liveBefore = liveAllocations();
        {
            const Gpu device(kWithoutLayer);
            failAllocationOfDriver(allocation);
            const std::string outcome = outcomeOf(work);
            isAtEnd = !stopFailing();
            std::printf("%s; ", outcome.c_str());
        }
        std::printf("%ld left\n", liveAllocations() - liveBefore);
    }
}

// The same, for an instance and its device.
void failEachAllocationOfADevice() {
    const Gpu keepsTheDriverLoaded(kWithoutLayer);
    const float priority = 1;
    const VkDeviceQueueCreateInfo queue{VK_STRUCTURE_TYPE_DEVICE_QUEUE_CREATE_INFO, nullptr, 0, 0, 1, &priority};
    const auto createBoth = [&] {
        const VkInstanceCreateInfo instanceInfo{VK_STRUCTURE_TYPE_INSTANCE_CREATE_INFO};
        const VkDeviceCreateInfo deviceInfo{VK_STRUCTURE_TYPE_DEVICE_CREATE_INFO, nullptr, 0, 1, &queue};
        VkInstance instance = VK_NULL_HANDLE;
        VkPhysicalDevice physicalDevice = VK_NULL_HANDLE;
        VkDevice device = VK_NULL_HANDLE;
        uint32_t count = 1;
        VkResult result = vkCreateInstance(&instanceInfo, nullptr, &instance);
        if (result != VK_SUCCESS) return result;
        result = vkEnumeratePhysicalDevices(instance, &count, &physicalDevice);
        if (result == VK_SUCCESS) result = vkCreateDevice(physicalDevice, &deviceInfo, nullptr, &device);
        if (result == VK_SUCCESS) vkDestroyDevice(device, nullptr);
        vkDestroyInstance(instance, nullptr);
        return result;
    };
    for (long allocation = 0, isAtEnd = false; !isAtEnd; ++allocation) {
        const long liveBefore = liveAllocations();
        failAllocationOfDriver(allocation);
        const VkResult result = createBoth();
        isAtEnd = !stopFailing();
        std::printf("%d; %ld left\n", result, liveAllocations() - liveBefore);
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

// The device goes on with the same shader, and with a new one.
void failWhileOptimizing(long allocation) {
    const Gpu device(kWithoutLayer);
    failAllocationOfDriver(allocation, "frisket-compile");
    uint32_t variant = 0;
    for (; variant < 200 && !hasFailedAllocation(); ++variant) runBusyShader(variant);
    for (uint32_t again = 0; again <= variant; ++again) runBusyShader(again);
    std::puts(outcomeOfDrawing().c_str());
}

// Prints the outcome, the threads that its device left, and the outcome on a new device without the limit.
void drawInAddressSpace(size_t spareBytes) {
    {
        const Gpu device(kWithoutLayer);
        shaderStage(VK_SHADER_STAGE_VERTEX_BIT, kPassThroughVertexShader);
        const rlimit limit{addressSpaceBytes() + spareBytes, RLIM_INFINITY};
        setrlimit(RLIMIT_AS, &limit);
        std::puts(outcomeOfDrawing().c_str());
    }
    const rlimit none{RLIM_INFINITY, RLIM_INFINITY};
    setrlimit(RLIMIT_AS, &none);
    std::printf("%ld\n", threadCount());
    drawOnce();
}

// The shader's variables take 4 GiB. Prints the outcome, and that of drawing on a new device.
void dispatchBeyondAddressSpace() {
    const rlimit limit{addressSpaceBytes() + (size_t{2} << 30), RLIM_INFINITY};
    setrlimit(RLIMIT_AS, &limit);
    try {
        const Gpu device(kWithoutLayer);
        const Buffer word(sizeof(uint32_t));
        dispatch({.shader = R"(
                      layout(local_size_x = 1024) in;
                      layout(binding = 0) buffer B { uint word; };
                      void main() { uint own[1 << 20]; own[word] = 1; barrier(); word = own[word]; })",
                  .bindings = {storage(word)}});
        std::puts("ok");
    } catch (const std::runtime_error& failure) {
        std::puts(failure.what());
    }
    drawOnce();
}

// Writes fail beyond the limit, as they do on a full disk.
void drawWithFileSizeLimit(size_t sizeBytes) {
    const rlimit limit{sizeBytes, sizeBytes};
    setrlimit(RLIMIT_FSIZE, &limit);
    drawOnce();
}

// The limit cuts the first cache entry short, and the kernel kills the process as it goes to remove the piece.
void dieWhileWritingCache() {
    const rlimit noCoreFile{0, 0};
    setrlimit(RLIMIT_CORE, &noCoreFile);
    sock_filter steps[] = {
        BPF_STMT(BPF_LD | BPF_W | BPF_ABS, offsetof(seccomp_data, nr)),
#ifdef SYS_unlink
        BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, SYS_unlink, 1, 0),
#endif
        BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, SYS_unlinkat, 0, 1),
        BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_KILL_PROCESS),
        BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ALLOW),
    };
    filterSystemCalls(steps);
    drawWithFileSizeLimit(100);
}

// Root gives up its capabilities, so that permissions stop it as they do other users. The driver's threads start later.
void drawWithoutPrivileges() {
    const Gpu device(kWithoutLayer);
    __user_cap_header_struct header{_LINUX_CAPABILITY_VERSION_3};
    __user_cap_data_struct none[_LINUX_CAPABILITY_U32S_3]{};
    if (syscall(SYS_capset, &header, none) != 0) throw std::runtime_error("cannot give up capabilities");
    std::puts(outcomeOfDrawing().c_str());
}

}  // namespace

Actions hardshipActions() {
    return {
        {"address-space-mib", [](Argument size) { drawInAddressSpace(std::stoul(size) << 20); }},
        {"die-while-writing-cache", [](Argument) { dieWhileWritingCache(); }},
        {"dispatch-beyond-address-space", [](Argument) { dispatchBeyondAddressSpace(); }},
        {"draw", [](Argument) { drawOnce(); }},
        {"draw-with-file-size-limit", [](Argument size) { drawWithFileSizeLimit(std::stoul(size)); }},
        {"draw-without-privileges", [](Argument) { drawWithoutPrivileges(); }},
        {"fail-allocation", [](Argument index) { failWhileCompiling(std::stol(index)); }},
        {"fail-allocation-of-llvm", [](Argument index) { failWhileOptimizing(std::stol(index)); }},
        {"fail-each-allocation", failEachAllocation},
        {"fail-each-allocation-of-a-device", [](Argument) { failEachAllocationOfADevice(); }},
        {"no-executable-pages", [](Argument) { drawWithoutPages(PROT_EXEC); }},
        {"no-writable-code", [](Argument) { drawWithoutPages(PROT_WRITE | PROT_EXEC); }},
    };
}

}  // namespace frisket::test
