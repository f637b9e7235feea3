// Leaves a shader whose loops outlast FRISKET_TIME_LIMIT_MS. Without that setting it generates nothing.
#pragma once

#include <optional>

#include "jit/builder/function.h"

namespace frisket {

class LoopTimer {
public:
    LoopTimer();

    // Where the shader begins, at the top of each iteration of each loop, and where it ends.
    void start() const;
    void tick() const;
    void finish() const;

private:
    struct State {
        jit::Variable ticksLeft;
        jit::Variable start;
        jit::Block end;
    };

    std::optional<State> state_;
};

}  // namespace frisket
