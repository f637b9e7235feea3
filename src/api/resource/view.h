// Views of images and of buffers.
#pragma once

#include "api/core/object.h"
#include "format/surface.h"
#include "texture/texture_view.h"

namespace frisket {
class BlockViews;
}

namespace frisket::api {

class Image;

class ImageView : public Object<ImageView, VkImageView> {
public:
    // How long the descriptors stay good. One for a heap outlives the view that it is taken from.
    enum class Lifetime : uint8_t { OfView, OfImage };

    ImageView(Device& device, const VkImageViewCreateInfo& info, Lifetime lifetime = Lifetime::OfView);
    ~ImageView();

    const Image& image() const { return image_; }
    VkFormat format() const { return shape_.format; }
    const ImageDescriptor& descriptor() const { return descriptor_; }
    const ImageDescriptor& storageDescriptor() const { return storageDescriptor_; }

    // The view as an attachment, which has every aspect of its format whatever the aspect mask says. A surface that
    // the format lacks has no data.
    const Surface& colorOrDepthSurface() const { return colorOrDepthSurface_; }
    const Surface& stencilSurface() const { return stencilSurface_; }

private:
    Surface layersOf(VkImageAspectFlags aspect) const;
    Surface findColorOrDepthSurface() const;

    const Image& image_;
    ViewShape shape_;
    ImageDescriptor descriptor_;
    ImageDescriptor storageDescriptor_;  // of a sliced view this has only its slices, and `descriptor_` has all
    Surface colorOrDepthSurface_;
    Surface stencilSurface_;
    BlockViews* blockViews_ = nullptr;  // for an uncompressed view of a compressed image
};

class BufferView : public Object<BufferView, VkBufferView> {
public:
    explicit BufferView(const VkBufferViewCreateInfo& info);

    const ImageDescriptor& descriptor() const { return descriptor_; }

private:
    ImageDescriptor descriptor_;
};

}  // namespace frisket::api
