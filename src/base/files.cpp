#include "base/files.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <cstdio>
#include <cstdlib>

namespace frisket {
namespace {

// `transfer` is read or write, either of which may do only a part.
template <typename Byte, typename Transfer>
bool transferAll(const FileDescriptor& file, std::span<Byte> bytes, Transfer transfer) {
    while (!bytes.empty()) {
        const ssize_t count = transfer(file.number(), bytes.data(), bytes.size());
        if (count < 0 && errno == EINTR) continue;
        if (count <= 0) return false;
        bytes = bytes.subspan(count);
    }
    return true;
}

}  // namespace

FileDescriptor::~FileDescriptor() {
    if (number_ >= 0) close(number_);
}

FileSizeSignalShield::FileSizeSignalShield() {
    sigemptyset(&signal_);
    sigaddset(&signal_, SIGXFSZ);
    pthread_sigmask(SIG_BLOCK, &signal_, &blockedBefore_);
}

FileSizeSignalShield::~FileSizeSignalShield() {
    // A thread that blocks the signal itself may have one of its own pending.
    if (sigismember(&blockedBefore_, SIGXFSZ)) return;
    const int cause = errno;
    const timespec noWait{};
    sigtimedwait(&signal_, nullptr, &noWait);
    pthread_sigmask(SIG_UNBLOCK, &signal_, nullptr);
    errno = cause;
}

bool makeDirectories(const std::string& path) {
    const auto make = [&] { return mkdir(path.c_str(), S_IRWXU) == 0 || errno == EEXIST; };
    if (make()) return true;
    const size_t slash = path.rfind('/');
    return errno == ENOENT && slash != std::string::npos && makeDirectories(path.substr(0, slash)) && make();
}

bool replaceFile(const std::string& path, std::span<const std::byte> contents) {
    std::string temporary = path + ".XXXXXX";
    const FileDescriptor file(mkostemp(temporary.data(), O_CLOEXEC));
    if (!file) return false;
    const FileSizeSignalShield shield;
    if (transferAll(file, contents, write) && std::rename(temporary.c_str(), path.c_str()) == 0) return true;
    const int cause = errno;
    unlink(temporary.c_str());
    errno = cause;
    return false;
}

std::vector<std::byte> readPrivateFile(const std::string& path, size_t maxBytes) {
    const FileDescriptor file(open(path.c_str(), O_RDONLY | O_CLOEXEC | O_NOFOLLOW | O_NONBLOCK));
    struct stat status;
    if (!file || fstat(file.number(), &status) != 0) return {};
    const bool isPrivate = status.st_uid == geteuid() && !(status.st_mode & (S_IWGRP | S_IWOTH));
    if (!S_ISREG(status.st_mode) || !isPrivate || static_cast<size_t>(status.st_size) > maxBytes) return {};
    std::vector<std::byte> contents(status.st_size);
    if (!transferAll(file, std::span(contents), read)) return {};
    return contents;
}

std::string readSystemFile(const std::string& path) {
    const FileDescriptor file(open(path.c_str(), O_RDONLY | O_CLOEXEC));
    std::string text;
    char part[4096];
    for (ssize_t length = 0; file && (length = read(file.number(), part, sizeof part)) > 0;) text.append(part, length);
    return text;
}

}  // namespace frisket
