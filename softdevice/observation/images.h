// Images as an observer sees them.
#pragma once

#include "softdevice/observer.h"
#include "softdevice/queue/thread_pool.h"
#include "softdevice/texture/image_layout.h"
#include "softdevice/texture/image_routines.h"

namespace vkreel::soft {

observer::Image publish(const ImageDescriptor& view);
observer::ScalarType scalarTypeOf(const FormatInfo& format);

// One slice, followed by those of its later samples. Throws an Error if the image has no such subresource.
TexelBox sliceOf(const observer::Image& image, const observer::Subresource& subresource);

observer::Texels readTexels(ImageRoutines& routines, ThreadPool& threads, const observer::Image& image,
                            const observer::Subresource& subresource, uint32_t step);
observer::Value unpack(ImageRoutines& routines, const FormatInfo& format, PackedTexel texel);

}  // namespace vkreel::soft
