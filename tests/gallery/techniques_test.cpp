// What must hold of each technique, and a fault in its stencil state under which that no longer holds.
#include <gtest/gtest.h>

#include <algorithm>
#include <glm/matrix.hpp>

#include "frames.h"

namespace gallery {
namespace {

// Vertices snap to 1/256 of a pixel, so a ray may see the other side of an edge at a few pixels.
constexpr double kEdgePixels = 0.002;

// `errorWith` gives the share of the picture that is wrong under an edit.
void expectRightUntil(const std::vector<Edit>& faults, double tolerance,
                      const std::function<double(const Edit&)>& errorWith) {
    EXPECT_LE(errorWith(intact), tolerance);
    for (const Edit& fault : faults)
        EXPECT_GT(errorWith(fault), std::max(3 * tolerance, 0.005)) << "the fault went unnoticed";
}

double difference(const Frame& first, const Frame& second, float levels = 0) {
    return shareOfPixels([&](size_t pixel) { return !first.shows(pixel, second.color(pixel), levels); });
}

Draws withReference(Draws draws, uint32_t reference) {
    std::erase_if(draws, [&](const Probe::Draw& draw) { return draw.reference != reference; });
    return draws;
}

TEST(Compositing, LeavesTheFirstViewUntouchedOutsideTheMask) {
    const Frame first("compositing", {unseen("second view")});
    EXPECT_GT(difference(Frame("compositing", {}), first), 0.04);
    expectRightUntil({comparing("second view", VK_COMPARE_OP_ALWAYS)}, 0, [&](const Edit& fault) {
        const Frame both("compositing", {fault});
        return shareOfPixels(
            [&](size_t pixel) { return first.stencil(pixel) == 0 && !both.shows(pixel, first.color(pixel), 0); });
    });
}

// The share of the picture at which one half does not show the nearest prop, or the last decal that lies on it.
double wrongDecals(const Frame& frame, bool rightHalf) {
    const Draws props = frame.draws({"scenery", "base"});
    const Draws decals = frame.draws({"decal by depth", "decal"});
    const Solids propSolids(props);
    const Solids decalSolids(decals);
    return shareOfPixels([&](size_t pixel) {
        if ((pixel % Frame::kWidth >= Frame::kWidth / 2) != rightHalf) return false;
        const std::optional<Hit> nearest = propSolids.nearestFront(frame.ray(pixel));
        if (!nearest) return false;
        std::optional<size_t> last;
        for (const Hit& hit : decalSolids.hits(frame.ray(pixel))) {
            if (std::abs(hit.distance - nearest->distance) < 0.01F) last = std::max(last.value_or(0), hit.draw);
        }
        return !frame.shows(pixel, (last ? decals[*last] : props[nearest->draw]).object.color);
    });
}

TEST(Decals, FightWithTheirBaseOnlyWithoutTheStencil) {
    EXPECT_GT(wrongDecals(Frame("decals", {flat}), false), 0.005);
    expectRightUntil({comparing("decal", VK_COMPARE_OP_ALWAYS), passing("base", VK_STENCIL_OP_KEEP)}, 0.0003,
                     [](const Edit& fault) { return wrongDecals(Frame("decals", {flat, fault}), true); });
}

TEST(Dissolve, ShowsAShareOfTheSecondImageThatFollowsTheReference) {
    const Edit oneBit = inStep("thresholds", [](PipelineState& state) { state.stencil->writeMask = 1; });
    expectRightUntil({oneBit}, 0.04, [](const Edit& fault) {
        double worst = 0;
        for (const uint32_t number : {7, 30, 66, 160, 184}) {
            const Frame frame("dissolve", {unseen("first image"), fault}, {number});
            const double expected = frame.draws({"second image"}).front().reference / 64.0;
            for (size_t third = 0; third < 3; ++third) {
                const double share =
                    3 * shareOfPixels([&](size_t pixel) {
                        return 3 * (pixel % Frame::kWidth) / Frame::kWidth == third && frame.color(pixel) != vec3(0);
                    });
                worst = std::max(worst, std::abs(share - expected));
            }
        }
        return worst;
    });
}

TEST(Outlines, StayOutOfTheirObjects) {
    const Frame withoutOutlines("outlines", {unseen("outline")});
    EXPECT_GT(difference(Frame("outlines", {}), withoutOutlines), 0.02);
    expectRightUntil({comparing("outline", VK_COMPARE_OP_ALWAYS)}, 0, [](const Edit& fault) {
        const Frame frame("outlines", {flat, fault});
        const Draws outlines = frame.draws({"outline"});
        return shareOfPixels([&](size_t pixel) {
            const uint32_t object = frame.stencil(pixel);
            return object != 0 && frame.shows(pixel, outlines[object - 1].object.color, 0.5F);
        });
    });
}

// The share of the picture at which the lamp's light is drawn and a ray to the lamp is blocked, or neither.
double wrongShadows(const char* scene, const Edit& fault, uint32_t number) {
    const Frame frame(scene, {flat, unseen("ambient"), unseen("bulb"), fault}, {number});
    const Draws props = frame.draws({"light"});
    const Solids solids(props);
    const vec4 lamp = props.front().object.parameters;
    return shareOfPixels([&](size_t pixel) {
        const std::optional<Hit> hit = solids.nearestFront(frame.ray(pixel));
        if (!hit || glm::distance(hit->point, vec3(lamp)) > lamp.w) return false;
        // A face that is edge-on to the lamp lies in the side of its own volume, and gets no light either way.
        if (std::abs(glm::dot(hit->normal, glm::normalize(vec3(lamp) - hit->point))) < 0.1F) return false;
        return frame.shows(pixel, props[hit->draw].object.color) == solids.hide(lamp, *hit);
    });
}

TEST(ShadowsZPass, AgreeWithARayCast) {
    const Edit frontsOnly =
        inStep("count", [](PipelineState& state) { state.backStencil->passOp = VK_STENCIL_OP_KEEP; });
    expectRightUntil({frontsOnly}, kEdgePixels,
                     [](const Edit& fault) { return wrongShadows("shadows-z-pass", fault, 7); });
}

bool eyeIsInShadow(uint32_t number) {
    const Frame frame("shadows-z-fail", {}, {number});
    const Draws props = frame.draws({"light"});
    const Hit eye{.point = frame.ray(Frame::kPixelCount / 2 + Frame::kWidth / 2).origin, .normal = kUp};
    return Solids(props).hide(props.front().object.parameters, eye);
}

TEST(ShadowsZFail, AgreeWithARayCastWhereverTheEyeIs) {
    constexpr uint32_t kEyeOutside = 0;
    constexpr uint32_t kEyeInside = 76;
    ASSERT_FALSE(eyeIsInShadow(kEyeOutside));
    ASSERT_TRUE(eyeIsInShadow(kEyeInside));
    const Edit zPass = inStep("count", [](PipelineState& state) {
        state.stencil = StencilFace{.passOp = VK_STENCIL_OP_INCREMENT_AND_WRAP};
        state.backStencil = StencilFace{.passOp = VK_STENCIL_OP_DECREMENT_AND_WRAP};
    });
    EXPECT_LE(wrongShadows("shadows-z-fail", intact, kEyeOutside), kEdgePixels);
    EXPECT_LE(wrongShadows("shadows-z-fail", zPass, kEyeOutside), kEdgePixels);
    expectRightUntil({zPass}, kEdgePixels,
                     [](const Edit& fault) { return wrongShadows("shadows-z-fail", fault, kEyeInside); });
}

TEST(PlanarShadows, DarkenOnceAndOnlyOnTheReceiver) {
    const Frame bright("planar-shadows", {unseen("shadow")});
    const Solids all(bright.draws({"receiver", "casters", "scenery"}));
    const Solids casters(bright.draws({"casters"}));
    const Object shadow = bright.draws({"shadow"}).front().object;
    std::vector<vec3> expected;
    for (size_t pixel = 0; pixel < Frame::kPixelCount; ++pixel) {
        const std::optional<Hit> hit = all.nearestFront(bright.ray(pixel));
        const bool shadowed = hit && hit->draw == 0 && casters.hide(shadow.parameters, *hit);
        expected.push_back(shadowed ? vec3(shadow.color) + (1 - shadow.color.a) * bright.color(pixel)
                                    : bright.color(pixel));
    }
    expectRightUntil({passing("shadow", VK_STENCIL_OP_KEEP), comparing("shadow", VK_COMPARE_OP_GREATER_OR_EQUAL)},
                     kEdgePixels, [&](const Edit& fault) {
                         const Frame frame("planar-shadows", {fault});
                         return shareOfPixels([&](size_t pixel) { return !frame.shows(pixel, expected[pixel]); });
                     });
}

// Of a disc that faces the point. The rays spiral evenly over it.
float visibleShare(const Solids& casters, vec4 light, const Hit& from) {
    constexpr int kRayCount = 48;
    const vec3 towards = glm::normalize(vec3(light) - from.point);
    const vec3 across = glm::normalize(glm::cross(towards, vec3(1, 0, 0)));
    float visible = 0;
    for (int i = 0; i < kRayCount; ++i) {
        const auto place = static_cast<float>(i);
        const vec2 spot = light.w * std::sqrt((place + 0.5F) / kRayCount) * onCircle(2.39996F * place);
        if (!casters.hide(vec3(light) + spot.x * across + spot.y * glm::cross(towards, across), from)) ++visible;
    }
    return visible / kRayCount;
}

TEST(SoftShadows, AreCloseToManyRays) {
    constexpr size_t kStride = 13;
    const Edit showShares = inStep("light", [](PipelineState& state) { state.constants = {VK_TRUE}; });
    const Frame layout("soft-shadows", {showShares});
    Draws props = layout.draws({"positions"});
    const Solids all(props);
    props.pop_back();
    const Solids casters(props);
    const Draws lights = layout.draws({"wedges"});
    std::map<size_t, vec3> onGround;
    for (size_t pixel = 0; pixel < Frame::kPixelCount; pixel += kStride) {
        const std::optional<Hit> hit = all.nearestFront(layout.ray(pixel));
        if (!hit || hit->draw != props.size()) continue;
        for (int i = 0; i < 3; ++i) onGround[pixel][i] = visibleShare(casters, lights[i].object.parameters, *hit);
    }
    // Hard shadows alone must not pass either.
    expectRightUntil({comparing("umbra", VK_COMPARE_OP_LESS), unseen("wedges")}, 0.01, [&](const Edit& fault) {
        const Frame frame("soft-shadows", {showShares, fault});
        const auto isWrong = [&](const auto& entry) { return !frame.shows(entry.first, entry.second, 0.12F * 255); };
        return static_cast<double>(std::ranges::count_if(onGround, isWrong)) / static_cast<double>(onGround.size());
    });
}

// Follows rays around the real room, which is what is drawn at level 0.
class MirrorRoom {
public:
    explicit MirrorRoom(const Frame& frame)
        : draws_(withReference(frame.draws({"enter", "room"}), 0)),
          solids_(draws_),
          mirrorCount_(withReference(frame.draws({"enter"}), 0).size()),
          background_(frame.draws({"reset depth"}).front().object.color) {}

    vec3 colorAlong(const Ray& ray, int bounces) const {
        constexpr float kGlassToWall = 0.02F;
        for (const Hit& hit : solids_.hits(ray)) {
            const float approach = -glm::dot(hit.normal, ray.direction);
            const vec4 color = draws_[hit.draw].object.color;
            if (approach <= 0) continue;
            if (hit.draw >= mirrorCount_) return color;
            if (bounces == 0) continue;
            const Ray reflected{hit.point + kGlassToWall / approach * ray.direction,
                                glm::reflect(ray.direction, hit.normal)};
            return vec3(color) + (1 - color.a) * colorAlong(reflected, bounces - 1);
        }
        return background_;
    }

private:
    Draws draws_;
    Solids solids_;
    size_t mirrorCount_;
    vec3 background_;
};

TEST(Reflections, EqualRaysThatBounceFourTimes) {
    const Frame layout("reflections", {flat});
    const MirrorRoom room(layout);
    std::vector<vec3> expected;
    for (size_t pixel = 0; pixel < Frame::kPixelCount; ++pixel)
        expected.push_back(room.colorAlong(layout.ray(pixel), 4));
    EXPECT_GT(shareOfPixels([&](size_t pixel) { return room.colorAlong(layout.ray(pixel), 3) != expected[pixel]; }),
              3 * kEdgePixels);
    expectRightUntil({passing("leave", VK_STENCIL_OP_KEEP)}, kEdgePixels, [&](const Edit& fault) {
        const Frame frame("reflections", {flat, fault});
        return shareOfPixels([&](size_t pixel) { return !frame.shows(pixel, expected[pixel], 2); });
    });
}

TEST(ScreenDecals, SpareWhatMoves) {
    const Frame bare("screen-decals", {unseen("decal")});
    EXPECT_GT(difference(Frame("screen-decals", {}), bare), 0.1);
    const Solids solids(bare.draws({"moving", "still"}));
    const size_t movingCount = bare.draws({"moving"}).size();
    const Edit noMask = inStep("decal", [](PipelineState& state) { state.stencil->compareMask = 0; });
    expectRightUntil({noMask}, 0.0002, [&](const Edit& fault) {
        const Frame frame("screen-decals", {fault});
        return shareOfPixels([&](size_t pixel) {
            if (frame.shows(pixel, bare.color(pixel), 0)) return false;
            const std::optional<Hit> hit = solids.nearestFront(frame.ray(pixel));
            return hit && hit->draw < movingCount;
        });
    });
}

// The draw whose surface a ray meets on first being in the combination of two convex solids.
std::optional<size_t> firstInside(const Solids& pair, const Ray& ray, bool (*combine)(bool, bool)) {
    bool inside[2]{};
    for (const Hit& hit : pair.hits(ray)) {
        inside[hit.draw] = glm::dot(hit.normal, ray.direction) < 0;
        if (combine(inside[0], inside[1])) return hit.draw;
    }
    return std::nullopt;
}

TEST(SolidGeometry, AgreesWithARayCast) {
    static constexpr vec3 kBackground{0.09F, 0.1F, 0.17F};
    expectRightUntil({passing("parity", VK_STENCIL_OP_KEEP)}, kEdgePixels, [](const Edit& fault) {
        const Frame frame("solid-geometry", {flat, fault});
        const Draws solids = frame.draws({"union", "keep"});
        const Draws cubeAndBall{solids[0], solids[1]};
        const Solids either(cubeAndBall);
        const Solids both({solids[2], solids[3]});
        const Solids cubeOnly({solids[5], solids[4]});
        return shareOfPixels([&](size_t pixel) {
            const Ray ray = frame.ray(pixel);
            std::optional<size_t> seen = firstInside(either, ray, [](bool cube, bool ball) { return cube || ball; });
            if (!seen) seen = firstInside(both, ray, [](bool cube, bool ball) { return cube && ball; });
            if (!seen) seen = firstInside(cubeOnly, ray, [](bool cube, bool ball) { return cube && !ball; });
            return !frame.shows(pixel, seen ? vec3(cubeAndBall[*seen].object.color) : kBackground);
        });
    });
}

TEST(CellPortals, EqualDrawingEveryCell) {
    const Frame everyCell("cell-portals", {}, {.plain = true});
    expectRightUntil(
        {passing("enter", VK_STENCIL_OP_KEEP), passing("leave", VK_STENCIL_OP_KEEP)}, 0.0005, [&](const Edit& fault) {
            const Frame frame("cell-portals", {fault});
            return shareOfPixels([&](size_t pixel) {
                return !frame.shows(pixel, everyCell.color(pixel), 0) || (frame.stencil(pixel) & 0x0f) != 0;
            });
        });
}

TEST(OcclusionCulling, GivesTheSameImageFromFewerDraws) {
    // The map shows the queries' results, so a fault would change it too.
    const Frame everyKnot("occlusion-culling", {unseen("map")}, {.plain = true});
    const Draws knots = everyKnot.draws({"knots"});
    const auto skipped = [&](const Edit& edit) {
        return (everyKnot.work().primitives - Frame("occlusion-culling", {edit}).work().primitives) /
               (knots.front().mesh.indexCount() / 3);
    };
    EXPECT_GT(skipped(intact), knots.size() / 3);
    EXPECT_GT(skipped(intact), skipped(comparing("proxy", VK_COMPARE_OP_ALWAYS)) + 10) << "the stencil culls too";
    expectRightUntil({comparing("proxy", VK_COMPARE_OP_NOT_EQUAL)}, 0, [&](const Edit& fault) {
        return difference(Frame("occlusion-culling", {unseen("map"), fault}), everyKnot);
    });
}

TEST(DeferredShading, EqualsShadingEveryPixelFromFewerInvocations) {
    const Frame everyPixel("deferred-shading", {}, {.plain = true});
    EXPECT_LT(2 * Frame("deferred-shading", {}).work().fragmentInvocations, everyPixel.work().fragmentInvocations);
    expectRightUntil({passing("shade", VK_STENCIL_OP_KEEP)}, 0,
                     [&](const Edit& fault) { return difference(Frame("deferred-shading", {fault}), everyPixel, 1); });
}

// Counts the outline's crossings of a line from the point towards +x. The mesh is a fan around its first vertex.
int windingNumber(const Mesh& path, vec2 point) {
    const std::span outline = path.vertices.as<Vertex>().subspan(1);
    int winding = 0;
    for (size_t i = 0; i < outline.size(); ++i) {
        const vec2 a = vec2(outline[i].position) - point;
        const vec2 b = vec2(outline[(i + 1) % outline.size()].position) - point;
        if ((a.y > 0) == (b.y > 0)) continue;
        if (a.x - a.y * (b.x - a.x) / (b.y - a.y) > 0) winding += b.y > 0 ? 1 : -1;
    }
    return winding;
}

TEST(PathFill, AgreesWithWindingNumbers) {
    const Edit opaque = inStep("cover", [](PipelineState& state) { state.blend = Blend::Replace; });
    const Frame layout("path-fill", {flat, opaque});
    const Draws paths = layout.draws({"wind"});
    std::vector<mat4> toPath;
    for (const Probe::Draw& path : paths) toPath.push_back(glm::inverse(path.object.model));
    std::map<size_t, vec3> expected;
    for (size_t pixel = 0; pixel < Frame::kPixelCount; pixel += 7) {
        const vec4 point(vec2(layout.ray(pixel).origin), 0, 1);
        expected[pixel] = {0.03F, 0.05F, 0.08F};
        for (size_t i = 0; i < paths.size(); ++i) {
            const vec2 inPath = toPath[i] * point;
            const int winding = glm::dot(inPath, inPath) > 1 ? 0 : windingNumber(paths[i].mesh, inPath);
            const bool evenOdd = i % 2 != 0;
            if (evenOdd ? winding % 2 != 0 : winding != 0) expected[pixel] = paths[i].object.color;
        }
    }
    const Edit oneRule = inStep("cover", [](PipelineState& state) { state.stencil->compareMask = 0xff; });
    // The picture is nearly all edges.
    expectRightUntil({oneRule}, 2 * kEdgePixels, [&](const Edit& fault) {
        const Frame frame("path-fill", {flat, opaque, fault});
        const auto isWrong = [&](const auto& entry) { return !frame.shows(entry.first, entry.second); };
        return static_cast<double>(std::ranges::count_if(expected, isWrong)) / static_cast<double>(expected.size());
    });
}

TEST(StencilExport, EqualsOneDrawForEachValue) {
    const Frame byValue("stencil-export", {}, {.plain = true});
    EXPECT_EQ(byValue.draws({"classify"}).size(), 8U);
    const Edit twoBits = inStep("classify", [](PipelineState& state) { state.stencil->writeMask = 3; });
    expectRightUntil({twoBits}, 0, [&](const Edit& fault) {
        const Frame frame("stencil-export", {fault});
        return shareOfPixels([&](size_t pixel) {
            return frame.stencil(pixel) != byValue.stencil(pixel) || !frame.shows(pixel, byValue.color(pixel), 0);
        });
    });
}

}  // namespace
}  // namespace gallery
