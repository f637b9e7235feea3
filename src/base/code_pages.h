// Memory for generated code.
#pragma once

#include <cstddef>
#include <span>
#include <string>

namespace frisket {

// The pages are writable until they are sealed and executable afterwards, never both. They are freed with this.
class CodePages {
public:
    // Throws std::bad_alloc.
    explicit CodePages(size_t sizeBytes);
    ~CodePages();
    CodePages(const CodePages&) = delete;
    CodePages& operator=(const CodePages&) = delete;

    std::span<std::byte> bytes() const { return bytes_; }

    // `label` names the code in the map of FRISKET_PERF_MAP. Throws if the system forbids generated code.
    void seal(const std::string& label) const;

private:
    std::span<std::byte> bytes_;
};

}  // namespace frisket
