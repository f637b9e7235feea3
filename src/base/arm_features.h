// What an AArch64 CPU can do beyond Armv8.0, as the kernel tells it. base/cpu.cpp has the answers.
#pragma once

namespace frisket {

// The Large System Extensions: an atomic update is one instruction, and no loop. False on any other kind of CPU.
bool hasAtomicInstructions();

}  // namespace frisket
