// The comparison that decides whether two drivers agree.
#include "gallery/picture.h"

#include <gtest/gtest.h>

#include <cstdio>
#include <set>

namespace gallery {
namespace {

constexpr size_t kPixelCount = 1000;

Picture grey(uint8_t level) { return {.size = {40, 25}, .rgba = std::vector<uint8_t>(4 * kPixelCount, level)}; }

Picture withGreenSpots(Picture picture, size_t count, uint8_t level) {
    for (size_t pixel = 0; pixel < count; ++pixel) picture.rgba[4 * pixel + 1] = level;
    return picture;
}

TEST(Compare, AllowsOneLevelEverywhereButNotTwo) {
    EXPECT_DOUBLE_EQ(compare(grey(100), grey(99)).meanLevels, 1);
    EXPECT_TRUE(compare(grey(100), grey(101)).withinTolerance());
    EXPECT_FALSE(compare(grey(100), grey(102)).withinTolerance());
}

TEST(Compare, AllowsFiveOutliersInAThousandButNotSix) {
    EXPECT_TRUE(compare(grey(100), withGreenSpots(grey(100), 5, 117)).withinTolerance());
    EXPECT_FALSE(compare(grey(100), withGreenSpots(grey(100), 6, 117)).withinTolerance());
    EXPECT_EQ(compare(grey(100), withGreenSpots(grey(100), 6, 116)).outlierShare, 0);
}

TEST(Compare, RefusesPicturesOfDifferentShapes) {
    Picture turned = grey(0);
    turned.size = {25, 40};
    EXPECT_THROW(compare(grey(0), turned), std::runtime_error);
}

TEST(Png, KeepsEveryColour) {
    const Picture picture = withGreenSpots(grey(255), 77, 3);
    writePng(picture, "round_trip.png");
    EXPECT_EQ(readPng("round_trip.png").rgba, picture.rgba);
    std::remove("round_trip.png");
}

TEST(WithStencilBeside, PutsEachRowsStencilAfterItsColours) {
    const Picture picture{.size = {1, 2}, .rgba = {1, 2, 3, 4, 5, 6, 7, 8}, .stencil = {1, 0}};
    EXPECT_EQ(withStencilBeside(picture).rgba,
              (std::vector<uint8_t>{1, 2, 3, 4, 71, 157, 233, 255, 5, 6, 7, 8, 0, 0, 0, 255}));
}

TEST(StencilAsColors, TellsAllValuesApart) {
    Picture picture{.size = {256, 1}};
    for (int value = 0; value < 256; ++value) picture.stencil.push_back(value);
    const std::vector<uint8_t> rgba = stencilAsColors(picture).rgba;
    std::set<int> colors;
    for (size_t i = 0; i < rgba.size(); i += 4) colors.insert(rgba[i] << 16 | rgba[i + 1] << 8 | rgba[i + 2]);
    EXPECT_EQ(colors.size(), 256U);
}

}  // namespace
}  // namespace gallery
