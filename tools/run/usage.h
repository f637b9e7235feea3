// Whether a program made a device on Frisket, and the likely reason if it did not.
#pragma once

#include <set>
#include <string>

namespace frisket::run {

struct Usage {
    bool hasInstance = false;
    bool hasDevice = false;
    std::set<std::string> engines;  // As the instances named them.
};

// A temporary file to which the driver appends, in the program and in all its children (docs/settings.md).
class UsageFile {
public:
    // Names the file in this process's environment.
    UsageFile();
    ~UsageFile();
    UsageFile(const UsageFile&) = delete;
    UsageFile& operator=(const UsageFile&) = delete;

    // Also copies the lines to the file that the caller had named, such as that of an outer frisket-run.
    Usage collect() const;

private:
    std::string folder_;
    std::string path_;
    std::string callersPath_;
};

// Some lines for a program that made no device.
std::string explainNoDevice(const std::string& program, const Usage& usage);

}  // namespace frisket::run
