// Private data is kept apart from the objects, by their addresses.
#pragma once

namespace vkreel::soft {

// For each new object, since an earlier one may have had its address.
void forgetPrivateData(const void* object);

}  // namespace vkreel::soft
