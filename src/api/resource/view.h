// Views of images and of buffers.
#pragma once

#include <memory>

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
    ImageView(Device& device, const VkImageViewCreateInfo& info);
    ~ImageView();

    VkFormat format() const { return shape_.format; }
    ImageDescriptor descriptor() const { return texture_.descriptor(); }
    ImageDescriptor storageDescriptor() const { return slices_ ? slices_->descriptor() : descriptor(); }

    // The view as an attachment, which has every aspect of its format whatever the aspect mask says. A surface that
    // the format lacks has no data.
    Surface colorOrDepthSurface() const;
    Surface stencilSurface() const;

private:
    Surface layersOf(VkImageAspectFlags aspect) const;

    const Image& image_;
    ViewShape shape_;
    TextureView texture_;
    std::unique_ptr<TextureView> slices_;  // what a storage descriptor sees of a sliced view; others see all slices
    BlockViews* blockViews_ = nullptr;     // for an uncompressed view of a compressed image
};

class BufferView : public Object<BufferView, VkBufferView> {
public:
    explicit BufferView(const VkBufferViewCreateInfo& info);

    ImageDescriptor descriptor() const { return texture_.descriptor(); }

private:
    TextureView texture_;
};

}  // namespace frisket::api
