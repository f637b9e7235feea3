// Whole files that only this user can touch. Failure is an ordinary result here, with its cause in errno.
#pragma once

#include <csignal>
#include <cstddef>
#include <span>
#include <string>
#include <vector>

namespace frisket {

// Closes the descriptor that it is given, which may be the -1 of a failed call.
class FileDescriptor {
public:
    explicit FileDescriptor(int number) : number_(number) {}
    ~FileDescriptor();
    FileDescriptor(const FileDescriptor&) = delete;
    FileDescriptor& operator=(const FileDescriptor&) = delete;

    explicit operator bool() const { return number_ >= 0; }
    int number() const { return number_; }

private:
    int number_;
};

// Growing a file past `ulimit -f` raises SIGXFSZ, which ends the host. While this lives, such a call on this thread
// only fails.
class FileSizeSignalShield {
public:
    FileSizeSignalShield();
    ~FileSizeSignalShield();
    FileSizeSignalShield(const FileSizeSignalShield&) = delete;
    FileSizeSignalShield& operator=(const FileSizeSignalShield&) = delete;

private:
    sigset_t signal_;
    sigset_t blockedBefore_;
};

// Makes the folder and its missing parents.
bool makeDirectories(const std::string& path);

// Readers see the old file or the whole new one. Until then the bytes lie beside it, in "`path`.XXXXXX".
bool replaceFile(const std::string& path, std::span<const std::byte> contents);

// Empty unless it is a regular file of at most `maxBytes` that belongs to this user and that nobody else can write.
std::vector<std::byte> readPrivateFile(const std::string& path, size_t maxBytes);

// The text of a file of /proc or /sys, whose size is not known ahead. Empty if it cannot be read.
std::string readSystemFile(const std::string& path);

}  // namespace frisket
