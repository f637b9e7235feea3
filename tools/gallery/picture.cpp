#include "gallery/picture.h"

#include <png.h>

#include <algorithm>
#include <cstdlib>
#include <stdexcept>

namespace gallery {

std::string toString(VkExtent2D size) { return std::to_string(size.width) + "x" + std::to_string(size.height); }

Picture stencilAsColors(const Picture& picture) {
    Picture colors{.size = picture.size};
    for (const uint32_t value : picture.stencil) {
        // Odd strides give each value its own colour.
        for (const uint32_t stride : {71, 157, 233}) colors.rgba.push_back(static_cast<uint8_t>(value * stride));
        colors.rgba.push_back(255);
    }
    return colors;
}

Picture withStencilBeside(const Picture& picture) {
    if (picture.stencil.empty()) return picture;
    const Picture stencil = stencilAsColors(picture);
    Picture both{.size = {2 * picture.size.width, picture.size.height}};
    const size_t rowBytes = size_t{4} * picture.size.width;
    for (size_t start = 0; start < picture.rgba.size(); start += rowBytes) {
        for (const uint8_t* row : {&picture.rgba[start], &stencil.rgba[start]}) {
            both.rgba.insert(both.rgba.end(), row, row + rowBytes);
        }
    }
    return both;
}

void writePng(const Picture& picture, const std::string& path) {
    std::vector<uint8_t> rgb(picture.rgba.size() / 4 * 3);
    for (size_t pixel = 0; pixel < rgb.size() / 3; ++pixel) std::copy_n(&picture.rgba[4 * pixel], 3, &rgb[3 * pixel]);
    png_image image{.version = PNG_IMAGE_VERSION,
                    .width = picture.size.width,
                    .height = picture.size.height,
                    .format = PNG_FORMAT_RGB,
                    .flags = PNG_IMAGE_FLAG_FAST};
    if (png_image_write_to_file(&image, path.c_str(), 0, rgb.data(), 0, nullptr) == 0) {
        throw std::runtime_error("cannot write " + path + ": " + image.message);
    }
}

Picture readPng(const std::string& path) {
    png_image image{.version = PNG_IMAGE_VERSION};
    if (png_image_begin_read_from_file(&image, path.c_str()) != 0) {
        image.format = PNG_FORMAT_RGBA;
        Picture picture{.size = {image.width, image.height},
                        .rgba = std::vector<uint8_t>(size_t{4} * image.width * image.height)};
        if (png_image_finish_read(&image, nullptr, picture.rgba.data(), 0, nullptr) != 0) return picture;
    }
    throw std::runtime_error("cannot read " + path + ": " + image.message);
}

Difference compare(const Picture& first, const Picture& second) {
    if (first.size.width != second.size.width || first.size.height != second.size.height) {
        throw std::runtime_error("the pictures differ in size: " + toString(first.size) + " and " +
                                 toString(second.size));
    }
    size_t totalLevels = 0;
    size_t outliers = 0;
    for (size_t pixel = 0; pixel < first.rgba.size(); pixel += 4) {
        int worstLevels = 0;
        for (size_t channel = pixel; channel < pixel + 3; ++channel) {
            const int levels = std::abs(first.rgba[channel] - second.rgba[channel]);
            totalLevels += levels;
            worstLevels = std::max(worstLevels, levels);
        }
        if (worstLevels > kOutlierLevels) ++outliers;
    }
    const double pixelCount = static_cast<double>(first.rgba.size()) / 4;
    return {static_cast<double>(totalLevels) / (3 * pixelCount), static_cast<double>(outliers) / pixelCount};
}

}  // namespace gallery
