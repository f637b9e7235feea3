#include "run/process.h"

#include <fcntl.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <csignal>
#include <cstdlib>
#include <cstring>
#include <string>

#include "run/failure.h"

namespace frisket::run {
namespace {

[[noreturn]] void failToRun(const char* program, int cause) {
    throw Failure(cause == ENOENT ? kNotFound : kCannotRun,
                  std::string("cannot run ") + program + ": " + std::strerror(cause));
}

// Lets one blocked signal take its effect on this process.
void suffer(int number) {
    sigset_t only;
    sigemptyset(&only);
    sigaddset(&only, number);
    raise(number);
    sigprocmask(SIG_UNBLOCK, &only, nullptr);
    sigprocmask(SIG_BLOCK, &only, nullptr);
}

bool isStop(int number) { return number == SIGTSTP || number == SIGTTIN || number == SIGTTOU; }

// A terminal signals its whole foreground group, and a second Ctrl-C makes many programs give up their cleaning.
// What the program itself sends was meant for its group or its caller.
bool isForProgram(const siginfo_t& signal, pid_t program) {
    const int number = signal.si_signo;
    if (signal.si_code == SI_KERNEL) {
        return number != SIGINT && number != SIGQUIT && number != SIGWINCH && !isStop(number);
    }
    return signal.si_pid != program;
}

// The child gets the blocked and ignored signals that this process came with.
pid_t start(char** command, const sigset_t& inheritedMask) {
    // Where SIGCHLD is ignored, the status of a child is lost.
    const sighandler_t inheritedChildAction = std::signal(SIGCHLD, SIG_DFL);
    // A successful exec closes this pipe. A failed one sends its errno.
    std::array<int, 2> errorPipe{};
    if (pipe2(errorPipe.data(), O_CLOEXEC) != 0) failToRun(command[0], errno);
    const pid_t parent = getpid();
    const pid_t program = fork();
    if (program < 0) failToRun(command[0], errno);
    int cause = 0;
    if (program == 0) {
        // SIGKILL cannot be passed on, so the kernel does it.
        prctl(PR_SET_PDEATHSIG, SIGKILL);
        if (getppid() != parent) _exit(kOwnFailure);
        std::signal(SIGCHLD, inheritedChildAction);
        sigprocmask(SIG_SETMASK, &inheritedMask, nullptr);
        execvp(command[0], command);
        cause = errno;
        _exit(write(errorPipe[1], &cause, sizeof cause) < 0 ? kOwnFailure : kCannotRun);
    }
    close(errorPipe[1]);
    if (read(errorPipe[0], &cause, sizeof cause) > 0) {
        waitpid(program, nullptr, 0);
        failToRun(command[0], cause);
    }
    close(errorPipe[0]);
    return program;
}

}  // namespace

void become(char** command) {
    execvp(command[0], command);
    failToRun(command[0], errno);
}

int runToEnd(char** command) {
    sigset_t all;
    sigset_t inheritedMask;
    sigfillset(&all);
    sigprocmask(SIG_BLOCK, &all, &inheritedMask);
    const pid_t program = start(command, inheritedMask);

    // When the program closes a pipe, the other end must see it closed.
    close(STDIN_FILENO);
    close(STDOUT_FILENO);
    closefrom(STDERR_FILENO + 1);

    int status = 0;
    while (waitpid(program, &status, WNOHANG) == 0) {
        siginfo_t signal{};
        if (sigwaitinfo(&all, &signal) < 0) continue;
        if (isForProgram(signal, program)) kill(program, signal.si_signo);
        // The shell waits for this process to stop, and continues it with a signal that is passed on like any other.
        if (isStop(signal.si_signo)) suffer(signal.si_signo);
    }
    return status;
}

void endLike(int waitStatus) {
    if (WIFEXITED(waitStatus)) std::exit(WEXITSTATUS(waitStatus));
    const int number = WTERMSIG(waitStatus);
    // A core dump of this process would replace the program's.
    prctl(PR_SET_DUMPABLE, 0);
    std::signal(number, SIG_DFL);
    suffer(number);
    // Process 1 of a container outlives its own signals. This is the status that a shell would show.
    std::exit(128 + number);
}

}  // namespace frisket::run
