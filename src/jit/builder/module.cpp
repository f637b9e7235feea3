#include "jit/builder/module.h"

#include <llvm-c/Analysis.h>

#include <memory>
#include <utility>

#include "base/error.h"
#include "base/float_mode.h"
#include "jit/builder/error_handlers.h"

namespace frisket::jit {
namespace {

thread_local Module* currentModule = nullptr;

LLVMContextRef createContext() {
    installErrorHandlers();
    return LLVMContextCreate();
}

// Without a handler LLVM prints these, and ends the process for an error.
void noteComplaint(LLVMDiagnosticInfoRef diagnostic, void* module) {
    if (LLVMGetDiagInfoSeverity(diagnostic) > LLVMDSWarning) return;
    const std::unique_ptr<char, void (*)(char*)> text(LLVMGetDiagInfoDescription(diagnostic), LLVMDisposeMessage);
    static_cast<Module*>(module)->complaint = text.get();
}

}  // namespace

Module::Module(FunctionRef<void()> generator)
    : context(createContext()),
      code(LLVMModuleCreateWithNameInContext("", context)),
      builder(LLVMCreateBuilderInContext(context)) {
    LLVMContextSetDiscardValueNames(context, true);
    LLVMContextSetDiagnosticHandler(context, noteComplaint, this);
    // A generator may ask for another routine.
    Module* enclosing = std::exchange(currentModule, this);
    try {
        const FloatModeGuard floatMode(FloatModeGuard::Denormals::Keep);
        generator();
        if (!entry) fail(VK_ERROR_UNKNOWN, "the routine has no function");
        closeOpenBlocks();
        verify();
    } catch (const std::bad_alloc&) {
        // It may have come from inside LLVM.
        currentModule = enclosing;
        abandon();
        throw;
    } catch (...) {
        currentModule = enclosing;
        dispose();
        throw;
    }
    currentModule = enclosing;
}

Module::~Module() { dispose(); }

Module& Module::current() {
    if (!currentModule) fail(VK_ERROR_UNKNOWN, "code can be generated only inside the generator of a routine");
    return *currentModule;
}

// A function returns where its code ends. That takes memory, and so is not left to the destructor of Function.
void Module::closeOpenBlocks() const {
    LLVMTypeRef result = LLVMGetReturnType(LLVMGlobalGetValueType(entry));
    for (auto block = LLVMGetFirstBasicBlock(entry); block; block = LLVMGetNextBasicBlock(block)) {
        if (LLVMGetBasicBlockTerminator(block)) continue;
        LLVMPositionBuilderAtEnd(builder, block);
        LLVMBuildRet(builder, LLVMGetTypeKind(result) == LLVMVoidTypeKind ? nullptr : LLVMConstNull(result));
    }
}

// LLVM crashes on malformed code, which a malformed shader could otherwise lead to.
void Module::verify() const {
    char* message = nullptr;
    const bool broken = LLVMVerifyModule(code, LLVMReturnStatusAction, &message);
    const std::string reason = message;
    LLVMDisposeMessage(message);
    if (broken) fail(VK_ERROR_UNKNOWN, "the generated code is malformed: %.1000s", reason.c_str());
}

void Module::dispose() {
    if (!context) return;
    LLVMDisposeBuilder(builder);
    LLVMContextDispose(context);
}

}  // namespace frisket::jit
