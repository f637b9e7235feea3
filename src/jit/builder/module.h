// The LLVM code of one routine, from its generator until it is compiled. Private to jit/.
#pragma once

// LLVM's C interface does all that building needs, and compiles in a fraction of the time of the C++ one.
#include <llvm-c/Core.h>

#include <string>
#include <unordered_map>

#include "base/function_ref.h"
#include "base/hash.h"

namespace frisket::jit {

// Each has an LLVM context of its own, so it can move between threads and frees all that it used.
class Module {
public:
    // Runs the generator with this as the thread's current module, and checks the result.
    explicit Module(FunctionRef<void()> generator);
    ~Module();
    Module(const Module&) = delete;
    Module& operator=(const Module&) = delete;

    static Module& current();
    static constexpr const char* kEntryName = "entry";

    // After LLVM has failed half-way its data cannot be trusted, not even to be freed.
    void abandon() { context = nullptr; }

    LLVMContextRef context;
    LLVMModuleRef code;
    LLVMBuilderRef builder;
    LLVMValueRef entry = nullptr;
    const class Function* function = nullptr;  // while code is appended to the entry
    std::unordered_map<Hash128, LLVMValueRef> tables;
    std::unordered_map<size_t, LLVMValueRef> scratchSlots;  // by size
    std::string complaint;                                  // LLVM's warning or error, if compiling gave one

private:
    void closeOpenBlocks() const;
    void verify() const;
    void dispose();
};

}  // namespace frisket::jit
