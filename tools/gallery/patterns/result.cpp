#include "gallery/patterns/result.h"

#include <algorithm>
#include <cmath>
#include <cstring>
#include <fstream>
#include <stdexcept>

#include "gallery/picture.h"

namespace gallery::patterns {
namespace {

std::string compareExactly(const Result& first, const Result& second) {
    const auto different = std::ranges::mismatch(first.bytes, second.bytes).in1;
    if (different == first.bytes.end()) return "";
    return "byte " + std::to_string(different - first.bytes.begin()) + " differs";
}

std::string compareFloats(const Result& first, const Result& second) {
    for (size_t index = 0; index < first.bytes.size() / sizeof(float); ++index) {
        float ours = 0;
        float theirs = 0;
        std::memcpy(&ours, &first.bytes[index * sizeof(float)], sizeof(float));
        std::memcpy(&theirs, &second.bytes[index * sizeof(float)], sizeof(float));
        // Written so that a NaN or an infinity agrees with nothing.
        if (std::abs(ours - theirs) / std::max(1.0F, std::abs(theirs)) <= kFloatTolerance) continue;
        return "float " + std::to_string(index) + " is " + std::to_string(ours) + " against " + std::to_string(theirs);
    }
    return "";
}

std::string comparePixels(const Result& first, const Result& second) {
    const VkExtent2D oneRow{static_cast<uint32_t>(first.bytes.size() / 4), 1};
    const Difference difference = compare({oneRow, first.bytes}, {oneRow, second.bytes});
    if (difference.withinTolerance()) return "";
    return "the pixels differ by " + std::to_string(difference.meanLevels) + " levels on average, and " +
           std::to_string(100 * difference.outlierShare) + "% by over " + std::to_string(kOutlierLevels);
}

}  // namespace

std::string disagreement(const Result& first, const Result& second) {
    if (first.values != second.values || first.bytes.size() != second.bytes.size()) {
        return "the results differ in type or size";
    }
    if (first.values == Values::Floats) return compareFloats(first, second);
    return first.values == Values::Pixels ? comparePixels(first, second) : compareExactly(first, second);
}

// The file is one byte for the type of the values, and then the values.
void writeResult(const Result& result, const std::string& path) {
    std::ofstream file(path, std::ios::binary);
    file.put(static_cast<char>(result.values));
    file.write(reinterpret_cast<const char*>(result.bytes.data()), static_cast<std::streamsize>(result.bytes.size()));
    if (!file.flush()) throw std::runtime_error("cannot write " + path);
}

Result readResult(const std::string& path) {
    std::ifstream file(path, std::ios::binary);
    const int values = file.get();
    if (!file) throw std::runtime_error("cannot read " + path);
    const std::streamsize sizeBytes = file.seekg(0, std::ios::end).tellg() - std::streampos(1);
    if (values > static_cast<int>(Values::Pixels) || sizeBytes <= 0 || sizeBytes % 4 != 0) {
        throw std::runtime_error(path + " is not the result of a pattern");
    }
    Result result{static_cast<Values>(values), std::vector<uint8_t>(sizeBytes)};
    file.seekg(1).read(reinterpret_cast<char*>(result.bytes.data()), sizeBytes);
    return result;
}

}  // namespace gallery::patterns
