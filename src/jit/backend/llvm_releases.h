// What has changed in LLVM's C++ interface since release 19, behind one set of names. Private to jit/.
#pragma once

#include <llvm/CodeGen/Passes.h>
#include <llvm/Config/llvm-config.h>
#include <llvm/InitializePasses.h>
#include <llvm/PassRegistry.h>
#include <llvm/Target/TargetMachine.h>
#include <llvm/TargetParser/Triple.h>

#include <string>

namespace frisket::jit {

#if LLVM_VERSION_MAJOR >= 20
using CodeGenMachine = llvm::TargetMachine;
inline const char* machineCseStep() { return &llvm::MachineCSELegacyID; }
inline const char* earlyIfConversionStep() { return &llvm::EarlyIfConverterLegacyID; }
#else
using CodeGenMachine = llvm::LLVMTargetMachine;
inline const char* machineCseStep() { return &llvm::MachineCSEID; }
inline const char* earlyIfConversionStep() { return &llvm::EarlyIfConverterID; }
#endif

#if LLVM_VERSION_MAJOR >= 21
inline const char* machineSinkingStep() { return &llvm::MachineSinkingLegacyID; }
inline llvm::Triple asArgument(const llvm::Triple& triple) { return triple; }
#else
inline const char* machineSinkingStep() { return &llvm::MachineSinkingID; }
inline std::string asArgument(const llvm::Triple& triple) { return triple.str(); }
#endif

// Passes used to register themselves, and the analyses that they need, as they were made.
inline void registerPasses() {
#if LLVM_VERSION_MAJOR >= 22
    llvm::PassRegistry& registry = *llvm::PassRegistry::getPassRegistry();
    llvm::initializeCore(registry);
    llvm::initializeScalarOpts(registry);
    llvm::initializeInstCombine(registry);
    llvm::initializeCodeGen(registry);
#endif
}

}  // namespace frisket::jit
