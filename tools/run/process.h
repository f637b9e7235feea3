// Running a program as a child in such a way that its caller cannot tell frisket-run from the program.
#pragma once

namespace frisket::run {

// Replaces this process. It returns only by throwing.
[[noreturn]] void become(char** command);

// Passes signals on until the program ends, and returns its status as waitpid gives it. Signals stay blocked
// afterwards, and of this process's files only standard error stays open.
int runToEnd(char** command);

// Exits with that status, or dies of that signal.
[[noreturn]] void endLike(int waitStatus);

}  // namespace frisket::run
