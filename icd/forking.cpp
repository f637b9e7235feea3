// A static variable of a function is locked while it is initialised. If another thread forked meanwhile, the child
// would wait for it for ever. So the linker sends that locking here (--wrap), for the driver's variables and for
// LLVM's.
#include <cstdint>

#include "base/fork.h"

using frisket::ForkGuard;

int realBeginInitializing(int64_t* lock) asm("__real___cxa_guard_acquire");
void realEndInitializing(int64_t* lock) asm("__real___cxa_guard_release");
void realAbortInitializing(int64_t* lock) asm("__real___cxa_guard_abort");
int beginInitializing(int64_t* lock) asm("__wrap___cxa_guard_acquire");
void endInitializing(int64_t* lock) asm("__wrap___cxa_guard_release");
void abortInitializing(int64_t* lock) asm("__wrap___cxa_guard_abort");

// Gives 0 if another thread has done the work.
int beginInitializing(int64_t* lock) {
    ForkGuard::enter();
    const int isOwnTurn = realBeginInitializing(lock);
    if (isOwnTurn == 0) ForkGuard::leave();
    return isOwnTurn;
}

void endInitializing(int64_t* lock) {
    realEndInitializing(lock);
    ForkGuard::leave();
}

void abortInitializing(int64_t* lock) {
    realAbortInitializing(lock);
    ForkGuard::leave();
}
