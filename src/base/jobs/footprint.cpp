#include "base/jobs/footprint.h"

#include <algorithm>
#include <atomic>

namespace frisket {
namespace {

constinit std::atomic<int> mappedFiles = 0;

}  // namespace

void countMappedFiles(int change) { mappedFiles += change; }

void AddressSet::add(const void* data, size_t sizeBytes) {
    if (holdsEverything_ || data == nullptr || sizeBytes == 0) return;
    const auto begin = reinterpret_cast<uintptr_t>(data);
    Range added{begin, begin + sizeBytes};
    if (++additions_ > kMaxAdditions || added.end < begin) return addEverything();

    // The ranges from `first` to `last` touch the new one, and become part of it.
    const auto first = std::ranges::lower_bound(ranges_, added.begin, {}, &Range::end);
    auto last = first;
    for (; last != ranges_.end() && last->begin <= added.end; ++last)
        added = {std::min(added.begin, last->begin), std::max(added.end, last->end)};
    if (first != last) {
        *first = added;
        ranges_.erase(first + 1, last);
    } else if (ranges_.size() < kMaxRanges) {
        ranges_.insert(first, added);
    } else {
        addEverything();
    }
}

void AddressSet::addEverything() {
    ranges_.clear();
    holdsEverything_ = true;
}

void AddressSet::clear() {
    ranges_.clear();
    additions_ = 0;
    holdsEverything_ = false;
}

bool AddressSet::intersects(const AddressSet& other) const {
    if (isEmpty() || other.isEmpty()) return false;
    if (holdsEverything_ || other.holdsEverything_ || mappedFiles > 1) return true;
    auto mine = ranges_.begin();
    auto theirs = other.ranges_.begin();
    while (mine != ranges_.end() && theirs != other.ranges_.end()) {
        if (mine->end <= theirs->begin) {
            ++mine;
        } else if (theirs->end <= mine->begin) {
            ++theirs;
        } else {
            return true;
        }
    }
    return false;
}

}  // namespace frisket
