// A step of the build: compiles the quick tier's snippets for one instruction set, and writes them as C++ arrays.
#include <llvm-c/Target.h>
#include <llvm-c/TargetMachine.h>

#include <cstdio>
#include <fstream>
#include <map>
#include <memory>

#include "base/error.h"
#include "jit/snippet_maker/extraction.h"
#include "jit/snippet_maker/snippet_list.h"

namespace frisket::jit {
namespace {

std::string compile(const Module& module) {
    LLVMInitializeNativeTarget();
    LLVMInitializeNativeAsmPrinter();
    constexpr const char* kTriple = "x86_64-unknown-linux-gnu";
    LLVMTargetRef backend = nullptr;
    char* error = nullptr;
    if (LLVMGetTargetFromTriple(kTriple, &backend, &error)) fail(VK_ERROR_UNKNOWN, "%s", error);
    // Otherwise each snippet would end by clearing the upper halves of the vector registers.
    const std::string features = "-vzeroupper," + std::string(module.target.features);
    const std::unique_ptr<LLVMOpaqueTargetMachine, void (*)(LLVMTargetMachineRef)> machine(
        LLVMCreateTargetMachine(backend, kTriple, module.target.cpu, features.c_str(), LLVMCodeGenLevelDefault,
                                LLVMRelocPIC, LLVMCodeModelSmall),
        LLVMDisposeTargetMachine);
    LLVMSetTarget(module.code, kTriple);
    for (LLVMValueRef function = LLVMGetFirstFunction(module.code); function;
         function = LLVMGetNextFunction(function)) {
        size_t length = 0;
        const std::string section = std::string(".text.") + LLVMGetValueName2(function, &length);
        if (!LLVMIsDeclaration(function)) LLVMSetSection(function, section.c_str());
    }
    LLVMMemoryBufferRef buffer = nullptr;
    if (LLVMTargetMachineEmitToMemoryBuffer(machine.get(), module.code, LLVMObjectFile, &error, &buffer)) {
        fail(VK_ERROR_UNKNOWN, "%s", error);
    }
    const std::string object(LLVMGetBufferStart(buffer), LLVMGetBufferSize(buffer));
    LLVMDisposeMemoryBuffer(buffer);
    if (!module.complaint.empty()) fail(VK_ERROR_UNKNOWN, "%s", module.complaint.c_str());
    return object;
}

std::string asLiteral(const std::string& bytes) {
    constexpr size_t kBytesInLine = 32;
    std::string text = "\"";
    for (size_t i = 0; i < bytes.size(); ++i) {
        text += formatText(i % kBytesInLine == 0 ? "\"\n\"\\x%02x" : "\\x%02x", static_cast<uint8_t>(bytes[i]));
    }
    return text + "\"";
}

std::string asSource(const SnippetArrays& arrays, const std::string& name) {
    std::string text = "#include \"jit/snippets/snippet.h\"\n\nnamespace frisket::jit {\n\n";
    text += "static constexpr Snippet kTable[] = {\n";
    for (const Snippet& entry : arrays.table) {
        text += formatText("{%uU,%u,%u,%u,%u},\n", entry.key, entry.firstByte, entry.firstHole, entry.byteCount,
                           entry.holeCount);
    }
    text += "};\nstatic constexpr Hole kHoles[] = {\n";
    for (const Hole& hole : arrays.holes) {
        text +=
            formatText("{%u,HoleKind(%d),%u,%d},\n", hole.offset, static_cast<int>(hole.kind), hole.index, hole.addend);
    }
    text += "};\nconst SnippetSet kSnippets" + name + "{kTable, " + asLiteral(arrays.code) + ", kHoles, ";
    return text + asLiteral(arrays.lines) + "};\n\n}\n";
}

void makeSnippets(const std::string& name, const char* path) {
    const std::map<std::string, Isa> levels{{"Baseline", Isa::Baseline}, {"Avx2", Isa::Avx2}, {"Avx512", Isa::Avx512}};
    if (!levels.contains(name)) fail(VK_ERROR_UNKNOWN, "there is no instruction set %s", name.c_str());
    const Target target = Target::of(levels.at(name));
    const Module module(target);
    addOperationSnippets(module);
    addStepSnippets(module);
    module.verify();
    const std::string source = asSource(extractSnippets(compile(module)), name);
    if (!(std::ofstream(path) << source << std::flush)) fail(VK_ERROR_UNKNOWN, "cannot write %s", path);
}

}  // namespace
}  // namespace frisket::jit

int main(int argumentCount, char** arguments) {
    try {
        if (argumentCount != 3)
            frisket::fail(VK_ERROR_UNKNOWN, "expected Baseline, Avx2 or Avx512, and a file to write");
        frisket::jit::makeSnippets(arguments[1], arguments[2]);
        return 0;
    } catch (const std::exception& error) {
        std::fprintf(stderr, "snippet_maker: %s\n", error.what());
        return 1;
    }
}
