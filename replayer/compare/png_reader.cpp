#include "replayer/compare/png_reader.h"

#include <png.h>

#include <algorithm>
#include <cstring>

#include "format/error.h"
#include "format/limits.h"
#include "replayer/system/files.h"

namespace vkreel::compare {
namespace {

// From the chunk that has to come first. libpng would refuse a large picture too, but without saying why.
void checkSides(std::string_view file) {
  if (file.size() < 24 || file.substr(12, 4) != "IHDR") return;
  const auto* sides = reinterpret_cast<png_const_bytep>(file.data() + 16);
  limits::kPictureSide.check(std::max(png_get_uint_32(sides), png_get_uint_32(sides + 4)));
}

// libpng's simplified interface would convert values by the file's gamma.
class Decoder {
 public:
  explicit Decoder(std::string_view bytes) : rest_(bytes) {
    if (!info_) throw std::bad_alloc();
  }
  Decoder(const Decoder&) = delete;
  Decoder& operator=(const Decoder&) = delete;
  ~Decoder() { png_destroy_read_struct(&png_, &info_, nullptr); }

  // An error jumps back to here, so no frame on the way may hold an object with a destructor.
  bool decode() {
    if (setjmp(png_jmpbuf(png_))) return false;
    png_set_read_fn(png_, this, read);
    png_set_user_limits(png_, limits::kPictureSide.most, limits::kPictureSide.most);
    // Compressed text and colour profiles could unfold into gigabytes.
    png_set_keep_unknown_chunks(png_, PNG_HANDLE_CHUNK_NEVER, nullptr, -1);
    png_read_png(png_, info_,
                 PNG_TRANSFORM_EXPAND | PNG_TRANSFORM_GRAY_TO_RGB | PNG_TRANSFORM_SCALE_16 | PNG_TRANSFORM_STRIP_ALPHA,
                 nullptr);
    return true;
  }

  Picture picture() const {
    Picture picture = Picture::fromRgb(png_get_image_width(png_, info_), png_get_image_height(png_, info_), {});
    picture.values.reserve(size_t{3} * picture.width * picture.height);
    for (const png_byte* row : std::span(png_get_rows(png_, info_), picture.height))
      picture.values.insert(picture.values.end(), row, row + size_t{3} * picture.width);
    return picture;
  }

  const std::string& problem() const { return problem_; }

 private:
  static void read(png_structp png, png_bytep to, size_t size) {
    std::string_view& rest = static_cast<Decoder*>(png_get_io_ptr(png))->rest_;
    if (size > rest.size()) png_error(png, "it is cut off");
    std::memcpy(to, rest.data(), size);
    rest.remove_prefix(size);
  }

  static void fail(png_structp png, const char* message) {
    static_cast<Decoder*>(png_get_error_ptr(png))->problem_ = message;
    png_longjmp(png, 1);
  }

  std::string_view rest_;
  std::string problem_;
  png_structp png_ = png_create_read_struct(PNG_LIBPNG_VER_STRING, this, fail, [](png_structp, const char*) {});
  png_infop info_ = png_create_info_struct(png_);
};

}  // namespace

Picture readPng(const std::filesystem::path& path) {
  const std::string bytes = readFile(path);
  if (bytes.starts_with("version https://git-lfs"))
    throw Error(path.string() + " is a Git LFS pointer; `git lfs pull` fetches the picture");
  try {
    checkSides(bytes);
    Decoder decoder(bytes);
    if (!decoder.decode()) throw Error(decoder.problem());
    return decoder.picture();
  } catch (const Error& cause) {
    throw Error("cannot read " + path.string() + " as a PNG: " + cause.what());
  }
}

}  // namespace vkreel::compare
