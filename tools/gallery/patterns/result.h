// What a pattern computed, and whether two drivers computed the same.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

namespace gallery::patterns {

// How closely two results must agree.
enum class Values : uint8_t {
    Exact,   // every byte
    Floats,  // each within kFloatTolerance of the larger of its own size and 1
    Pixels,  // RGBA8, within the tolerance of the scenes' pictures
};

constexpr float kFloatTolerance = 0.002F;

struct Result {
    Values values = Values::Exact;
    std::vector<uint8_t> bytes;
};

// How they differ, in words. It is empty if they agree.
std::string disagreement(const Result& first, const Result& second);

// Both throw std::runtime_error, naming the file.
void writeResult(const Result& result, const std::string& path);
Result readResult(const std::string& path);

}  // namespace gallery::patterns
