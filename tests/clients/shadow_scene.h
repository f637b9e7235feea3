// For the Direct3D and OpenGL programs: z-fail shadows on a floor, as upright strips on the screen.
#pragma once

#include <stdio.h>

enum { kSidePixels = 32, kFloor = 0, kFirstVolumeFace = 1, kVolumeFaces = 6, kStripCount = 7 };

// A strip that runs from right to left faces away. Only the first volume has the floor inside it.
static const struct Strip {
    float from, to, depth;
} kStrips[kStripCount] = {{0, 32, 0.5F},  {4, 12, 0.2F},  {12, 4, 0.8F}, {12, 20, 0.2F},
                          {20, 12, 0.3F}, {20, 28, 0.7F}, {28, 20, 0.8F}};

static void printRow(const unsigned* pixels) {
    printf("row: ");
    for (int x = 0; x < kSidePixels; ++x) putchar((pixels[x] & 0xffffff) == 0xffffff ? '.' : '#');
    putchar('\n');
}
