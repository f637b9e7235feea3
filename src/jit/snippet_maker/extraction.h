// Takes the snippets out of the object file that LLVM made of them.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "jit/snippets/snippet.h"

namespace frisket::jit {

struct MachineCode {
    std::string bytes;
    std::vector<Hole> holes;
};

// The functions of an object, by name. Their constants are added to `lines`: see SnippetSet. Throws if a function needs
// anything but its holes, such as a function of a library.
std::map<std::string, MachineCode> extractFunctions(std::string_view elfObject, std::string& lines);

// For AArch64: adds the hole of a number that the code expects in a register.
void addNumberHole(MachineCode& code, unsigned hole);

// Compares what LLVM has made of a snippet with the two kRegisterChoices, and adds a hole for each register's field.
// Gives nothing if the two differ in anything else.
std::optional<MachineCode> withRegisterHoles(MachineCode first, const MachineCode& second);

}  // namespace frisket::jit
