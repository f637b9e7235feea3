// Running an expression of the builder on arrays of C++ numbers.
#pragma once

#include <gtest/gtest.h>

#include <bit>
#include <cmath>
#include <cstring>
#include <limits>
#include <random>
#include <vector>

#include "base/float_mode.h"
#include "jit/builder/function.h"
#include "jit/routine.h"

namespace frisket::jit {

// Compiles and runs body(arguments...), where each argument is a Pointer to one of `buffers`.
template <typename Body, typename... Elements>
void runOn(Body body, Elements*... buffers) {
    using Entry = void(Elements * ...);
    const RoutinePtr routine = makeUncachedRoutine("test", [&] {
        const Function function(signatureOf<Entry>());
        [&]<size_t... kIndices>(std::index_sequence<kIndices...>) {
            body(Pointer(function.argument(kIndices))...);
        }(std::index_sequence_for<Elements...>());
    });
    Entry* entry = routine->entry<Entry>();
    const FloatModeGuard floatMode;
    entry(buffers...);
}

// expression(a[i], b[i]) for every i, computed `lanes` at a time.
template <typename Result, typename T>
std::vector<Result> evaluate(unsigned lanes, std::vector<T> a, std::vector<T> b,
                             FunctionRef<Value(Value, Value)> expression) {
    const size_t count = a.size();
    a.resize(count + lanes);
    b.resize(count + lanes);
    std::vector<Result> results(count + lanes);
    const auto body = [&](Pointer left, Pointer right, Pointer out) {
        const Type type = typeOf<T>().withLanes(lanes);
        forRange(0u, unsigned(count), lanes, [&](Value i) {
            const Value result = expression(load(type, left + i * sizeof(T)), load(type, right + i * sizeof(T)));
            store(out + i * sizeof(Result), broadcast(result, lanes));
        });
    };
    runOn(body, a.data(), b.data(), results.data());
    results.resize(count);
    return results;
}

// The edges of a type's range, and some numbers between.
template <typename T>
std::vector<T> interestingValues() {
    using Limits = std::numeric_limits<T>;
    std::vector<T> values{0, 1, T(-1), 2, 3, 7, T(-8), 31, 100, Limits::max(), Limits::lowest(), T(Limits::max() / 2)};
    std::mt19937_64 random(1);
    if constexpr (std::is_floating_point_v<T>) {
        values.insert(values.end(),
                      {T(-0.0), 0.5, -0.5, 1.5, 2.5, -2.5, 255.75, 0x1p23 - 0.5, 0x1p23 + 1, 0x1p31, -0x1p31, 0x1p32,
                       0x1p63, -0x1p63, 0x1p64, Limits::infinity(), -Limits::infinity(), Limits::quiet_NaN()});
        for (int i = 0; i < 8; ++i) values.push_back(T(std::ldexp(int32_t(random()), -4 * i)));
    } else {
        for (int i = 0; i < 12; ++i) values.push_back(T(T(random()) >> (i % 7)));
    }
    return values;
}

template <typename T>
bool isSame(T a, T b) {
    return (a != a && b != b) || std::memcmp(&a, &b, sizeof a) == 0;
}

// Compares an expression with its model on all pairs of interesting values: as scalars, in vectors narrower than the
// machine's, and in wider ones.
template <typename T, typename Model>
void expectMatches(const char* name, FunctionRef<Value(Value, Value)> expression, Model model) {
    using Result = decltype(model(T(), T()));
    std::vector<T> a, b;
    for (T left : interestingValues<T>()) {
        for (T right : interestingValues<T>()) {
            a.push_back(left);
            b.push_back(right);
        }
    }
    for (unsigned lanes : {1u, 4u, 32u}) {
        const std::vector<Result> results = evaluate<Result>(lanes, a, b, expression);
        for (size_t i = 0; i < a.size(); ++i) {
            const Result expected = model(a[i], b[i]);
            if (isSame(results[i], expected)) continue;
            FAIL() << name << "(" << +a[i] << ", " << +b[i] << ") in " << lanes << " lanes of " << sizeof(T) * 8
                   << " bits is " << +results[i] << ", not " << +expected;
        }
    }
}

}  // namespace frisket::jit
