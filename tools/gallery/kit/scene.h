// The base of every scene, and the one header that a scene needs from the kit.
#pragma once

#include <memory>

#include "gallery/kit/canvas.h"
#include "gallery/kit/textures.h"

namespace gallery {

class Scene {
public:
    explicit Scene(Canvas& canvas) : canvas(canvas), device(canvas.device()) {}
    Scene(const Scene&) = delete;
    Scene& operator=(const Scene&) = delete;
    virtual ~Scene() = default;

    // A frame depends on its time alone, never on earlier frames, so that any one can be drawn and compared.
    virtual void record(Commands& commands, float seconds) = 0;

protected:
    Canvas& canvas;
    Device& device;
};

}  // namespace gallery
