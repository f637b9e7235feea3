// When the driver's globals, LLVM's among them, are destroyed.
//
// A program may call exit() while the driver's threads compile or draw, and may call Vulkan from its own exit handlers.
// So the linker sends the registration of every static destructor here (--wrap), and they run only once the driver is
// unloaded with no instance left. Otherwise the end of the process frees everything.
#include <atomic>
#include <cstdlib>

#include "api/device/instance.h"
#include "jit/routine.h"
#include "texture/operation/texture_routine_table.h"

namespace {

struct Destructor {
    void (*function)(void*);
    void* object;
    Destructor* earlier;
};

constinit std::atomic<Destructor*> latestDestructor = nullptr;

[[gnu::destructor]] void unload() {
    if (frisket::api::Instance::isAnyAlive()) return frisket::jit::flushDiskCache();
    frisket::TextureRoutineTable::clear();
    frisket::jit::shutDown();
    while (Destructor* destructor = latestDestructor) {
        latestDestructor = destructor->earlier;
        destructor->function(destructor->object);
        std::free(destructor);
    }
}

}  // namespace

int registerDestructor(void (*function)(void*), void* object, void* library) asm("__wrap___cxa_atexit");

int registerDestructor(void (*function)(void*), void* object, void* /*library*/) {
    auto* destructor = static_cast<Destructor*>(std::malloc(sizeof(Destructor)));
    if (!destructor) return -1;
    *destructor = {function, object, latestDestructor};
    while (!latestDestructor.compare_exchange_weak(destructor->earlier, destructor)) continue;
    return 0;
}
