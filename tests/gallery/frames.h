// Frames of a scene whose pipelines a test has changed, under the validation layer.
#pragma once

#include "gallery/picture.h"
#include "rays.h"

namespace gallery {

using Edit = std::function<void(PipelineState&)>;

// Leaves the scene as it is.
void intact(PipelineState& state);
// Paints each draw in its object's colour, so that a pixel says which draw it shows.
void flat(PipelineState& state);
// The step changes no colour.
Edit unseen(const std::string& step);
Edit inStep(const std::string& step, const Edit& edit);
// The step's stencil test uses this comparison.
Edit comparing(const std::string& step, VkCompareOp compareOp);
// The step's front faces do this where they pass.
Edit passing(const std::string& step, VkStencilOp passOp);

struct FrameOptions {
    uint32_t number = 7;
    bool plain = false;
};

// Pixels are numbered in rows from the top.
class Frame {
public:
    static constexpr size_t kWidth = 240;
    static constexpr size_t kHeight = 135;
    static constexpr size_t kPixelCount = kWidth * kHeight;

    Frame(const std::string& scene, const std::vector<Edit>& edits, const FrameOptions& options = {});

    // Those of each step in turn.
    Draws draws(std::initializer_list<const char*> steps) const;
    Probe::Work work() const { return probe_.work(); }

    vec3 color(size_t pixel) const;
    uint32_t stencil(size_t pixel) const { return picture_.stencil[pixel]; }
    // Whether the pixel has this colour, give or take some steps of an 8-bit channel.
    bool shows(size_t pixel, vec3 expected, float levels = 1) const;
    // Through the pixel's centre, from the near plane.
    Ray ray(size_t pixel) const;

private:
    Probe probe_;
    Picture picture_;
    glm::dmat4 clipToWorld_{1};
};

double shareOfPixels(const std::function<bool(size_t pixel)>& holds);

}  // namespace gallery
