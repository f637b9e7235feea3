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

using Caller = SnippetFunction::Caller;
using Shapes = std::array<Shape, kValueHoles>;

std::string compile(const Module& module) {
    module.verify();
    LLVMInitializeNativeTarget();
    LLVMInitializeNativeAsmPrinter();
    constexpr const char* kTriple = kIsAarch64 ? "aarch64-unknown-linux-gnu" : "x86_64-unknown-linux-gnu";
    LLVMTargetRef backend = nullptr;
    char* error = nullptr;
    if (LLVMGetTargetFromTriple(kTriple, &backend, &error)) fail(VK_ERROR_UNKNOWN, "%s", error);
    // Otherwise each snippet would end by clearing the upper halves of the vector registers.
    const std::string features = (kIsX86 ? "-vzeroupper," : "") + std::string(module.target.features);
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

std::map<std::string, MachineCode> compileFunctions(const Module& module, std::string& lines) {
    std::map<std::string, MachineCode> functions = extractFunctions(compile(module), lines);
    for (auto& [name, code] : functions) {
        for (const unsigned hole : numberParametersOf(LLVMGetNamedFunction(module.code, name.c_str())))
            addNumberHole(code, hole);
    }
    return functions;
}

std::string asLiteral(const std::string& bytes) {
    constexpr size_t kBytesInLine = 32;
    std::string text = "\"";
    for (size_t i = 0; i < bytes.size(); ++i) {
        text += formatText(i % kBytesInLine == 0 ? "\"\n\"\\x%02x" : "\\x%02x", static_cast<uint8_t>(bytes[i]));
    }
    return text + "\"";
}

// The arrays of a SnippetSet.
struct SnippetArrays {
    void add(SnippetKey key, const MachineCode& snippet, const std::optional<Shapes>& shapes) {
        if (++count > SnippetSet::kTableSize * 3 / 4) fail(VK_ERROR_UNKNOWN, "the table of snippets is too full");
        if (snippet.holes.size() > UINT8_MAX) fail(VK_ERROR_UNKNOWN, "snippet %08x has too many holes", key);
        size_t index = SnippetSet::firstEntryOf(key);
        while (table[index].key != 0) index = (index + 1) % SnippetSet::kTableSize;
        table[index] = {key,
                        uint32_t(code.size()),
                        uint32_t(holes.size()),
                        uint16_t(snippet.bytes.size()),
                        uint8_t(snippet.holes.size()),
                        shapes.has_value(),
                        shapes.value_or(Shapes{})};
        code += snippet.bytes;
        holes.insert(holes.end(), snippet.holes.begin(), snippet.holes.end());
    }

    size_t count = 0;
    std::vector<Snippet> table = std::vector<Snippet>(SnippetSet::kTableSize);
    std::string code;
    std::vector<Hole> holes;
    std::string lines;
};

std::string nameOf(const SnippetRecipe& recipe, unsigned choice = 0) {
    return formatText("snippet%u_%u", recipe.key, choice);
}

// Gives nothing, and leaves no function, if a value fits no register.
std::optional<Shapes> writeForRegisters(const Module& module, const SnippetRecipe& recipe, unsigned choice) {
    SnippetFunction snippet(module, nameOf(recipe, choice), Caller::Snippet, &kRegisterChoices[choice]);
    recipe.write(snippet);
    if (!snippet.shapes()) LLVMDeleteFunction(snippet.function());
    return snippet.shapes();
}

// Adds the snippets that can work in registers. Returns the other recipes, which must work on the frame.
std::vector<SnippetRecipe> addThoseForRegisters(const SnippetList& list, SnippetArrays& arrays) {
    const Module module(list.target);
    std::map<SnippetKey, std::optional<Shapes>> shapes;
    for (const SnippetRecipe& recipe : list.recipes) {
        if (recipe.operands < Operands::InFrame && writeForRegisters(module, recipe, 0))
            shapes[recipe.key] = writeForRegisters(module, recipe, 1);
    }
    const auto functions = compileFunctions(module, arrays.lines);
    std::vector<SnippetRecipe> left;
    for (const SnippetRecipe& recipe : list.recipes) {
        std::optional<MachineCode> code;
        if (shapes[recipe.key])
            code = withRegisterHoles(functions.at(nameOf(recipe, 0)), functions.at(nameOf(recipe, 1)));
        if (code) {
            arrays.add(recipe.key, *code, shapes[recipe.key]);
        } else {
            left.push_back(recipe);
        }
    }
    return left;
}

void addThoseForTheFrame(const SnippetList& list, SnippetArrays& arrays) {
    const Module module(list.target);
    for (const SnippetRecipe& recipe : list.recipes) {
        if (recipe.operands == Operands::InRegisters)
            fail(VK_ERROR_UNKNOWN, "cannot find the registers in snippet %08x", recipe.key);
        SnippetFunction snippet(module, nameOf(recipe),
                                recipe.operands == Operands::OfCpp ? Caller::Cpp : Caller::Snippet, nullptr);
        recipe.write(snippet);
    }
    const auto functions = compileFunctions(module, arrays.lines);
    for (const SnippetRecipe& recipe : list.recipes) arrays.add(recipe.key, functions.at(nameOf(recipe)), std::nullopt);
}

std::string asSource(const SnippetArrays& arrays, const std::string& name) {
    std::string text = "#include \"jit/snippets/snippet.h\"\n\nnamespace frisket::jit {\n\n";
    text += "static constexpr Snippet kTable[] = {\n";
    for (const Snippet& entry : arrays.table) {
        text += formatText("{%uU,%u,%u,%u,%u,%d,{", entry.key, entry.firstByte, entry.firstHole, entry.byteCount,
                           entry.holeCount, entry.usesRegisters);
        for (const Shape shape : entry.shapes)
            text += entry.usesRegisters ? formatText("Shape(%d),", static_cast<int>(shape)) : "";
        text += "}},\n";
    }
    text += "};\nstatic constexpr Hole kHoles[] = {\n";
    for (const Hole& hole : arrays.holes) {
        text += formatText("{%u,HoleKind(%d),HoleField(%d),%u,%d},\n", hole.offset, static_cast<int>(hole.kind),
                           static_cast<int>(hole.field), hole.index, hole.addend);
    }
    text += "};\nconst SnippetSet kSnippets" + name + "{kTable, " + asLiteral(arrays.code) + ", kHoles, ";
    return text + asLiteral(arrays.lines) + "};\n\n}\n";
}

void makeSnippets(const std::string& name, const char* path) {
    const std::map<std::string, Isa> levels{{"Baseline", Isa::Baseline}, {"Avx2", Isa::Avx2}, {"Avx512", Isa::Avx512}};
    if (!levels.contains(name)) fail(VK_ERROR_UNKNOWN, "there is no instruction set %s", name.c_str());
    const Target target = Target::of(levels.at(name));
    SnippetList list{target};
    addOperationSnippets(list);
    addStepSnippets(list);
    addRegisterSnippets(list);
    SnippetArrays arrays;
    list.recipes = addThoseForRegisters(list, arrays);
    addThoseForTheFrame(list, arrays);
    const std::string source = asSource(arrays, name);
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
