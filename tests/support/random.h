// Seeded random numbers, the same with every standard library.
#pragma once

#include <cstdint>
#include <initializer_list>
#include <random>

namespace frisket::test {

class Random {
public:
    explicit Random(uint32_t seed) : engine_(seed) {}

    uint32_t bits() { return uint32_t(engine_()); }
    uint32_t below(size_t limit) { return uint32_t(bits() % limit); }
    bool oneIn(uint32_t chances) { return below(chances) == 0; }
    int64_t between(int64_t low, int64_t high) { return low + below(size_t(high - low + 1)); }
    float real(float low, float high) { return low + (high - low) * float(bits() >> 8) * 0x1p-24F; }

    template <class T>
    T pick(std::initializer_list<T> choices) {
        return choices.begin()[below(choices.size())];
    }

private:
    std::mt19937 engine_;
};

}  // namespace frisket::test
