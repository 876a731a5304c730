#include "tests/softdevice/device/harness/texel_format.h"

#include <algorithm>
#include <cmath>
#include <cstring>
#include <stdexcept>
#include <string_view>

namespace vkreel::test {
namespace {

constexpr std::array<std::string_view, 9> kNumericNames = {"_UNORM", "_SNORM", "_USCALED", "_SSCALED", "_UINT",
                                                           "_SINT",  "_SRGB",  "_SFLOAT",  "_UFLOAT"};

double srgbToLinear(double encoded) {
  return encoded <= 0.04045 ? encoded / 12.92 : std::pow((encoded + 0.055) / 1.055, 2.4);
}

}  // namespace

TexelFormat::TexelFormat(VkFormat format, std::string name) : format_(format), name_(std::move(name)) {
  size_t channelsEnd = 0;
  for (size_t index = 0; index < kNumericNames.size(); ++index) {
    if (const size_t found = name_.find(kNumericNames[index]); found != std::string::npos) {
      numeric_ = static_cast<Numeric>(index);
      channelsEnd = found;
    }
  }
  int total = 0;
  for (size_t at = 0; at < channelsEnd;) {
    if (name_[at] == '_') ++at;
    const char letter = name_[at] == 'D' || name_[at] == 'S' ? 'R' : name_[at];
    size_t digits = 0;
    const int bits = std::stoi(name_.substr(at + 1), &digits);
    if (letter != 'X') fields_.at(std::string_view("RGBAE").find(letter)) = {total, bits};
    total += bits;
    at += 1 + digits;
  }
  bytes_ = total / 8;
  // The name of a packed format starts at the most significant bit.
  if (name_.find("_PACK") != std::string::npos) {
    for (Field& field : fields_) field.offset = total - field.offset - field.bits;
  }
}

std::string TexelFormat::glslPrefix() const {
  return numeric_ == Numeric::kUint ? "u" : numeric_ == Numeric::kSint ? "i" : "";
}

uint32_t TexelFormat::raw(const uint8_t* texel, int field) const {
  const auto [offset, bits] = fields_[field];
  uint64_t word = 0;
  std::memcpy(&word, texel + offset / 8, (offset % 8 + bits + 7) / 8);
  return (word >> (offset % 8)) & ((uint64_t{1} << bits) - 1);
}

int64_t TexelFormat::rank(const uint8_t* texel, int channel) const {
  if (bits(channel) == 0) return 0;
  const int64_t code = raw(texel, channel);
  const int64_t sign = int64_t{1} << (bits(channel) - 1);
  if (code < sign) return code;
  if (numeric_ == Numeric::kSfloat) return sign - code;
  if (numeric_ == Numeric::kSnorm) return std::max(code - 2 * sign, 1 - sign);
  return numeric_ == Numeric::kSint || numeric_ == Numeric::kSscaled ? code - 2 * sign : code;
}

double TexelFormat::floatValue(const uint8_t* texel, int channel) const {
  if (bits(kSharedExponent) != 0)
    return std::ldexp(raw(texel, channel), static_cast<int>(raw(texel, kSharedExponent)) - 24);
  const int64_t code = rank(texel, channel);
  const int exponentBits = bits(channel) == 32 ? 8 : 5;
  const int mantissaBits = bits(channel) - exponentBits - (numeric_ == Numeric::kSfloat ? 1 : 0);
  const int exponent = static_cast<int>(std::abs(code) >> mantissaBits);
  const int mantissa = static_cast<int>(std::abs(code) % (1 << mantissaBits));
  const int bias = (1 << (exponentBits - 1)) - 1;
  double magnitude =
      std::ldexp(mantissa + (exponent == 0 ? 0 : 1 << mantissaBits), std::max(exponent, 1) - bias - mantissaBits);
  if (exponent == 2 * bias + 1) magnitude = mantissa == 0 ? INFINITY : NAN;
  return code < 0 ? -magnitude : magnitude;
}

double TexelFormat::value(const uint8_t* texel, int channel) const {
  if (bits(channel) == 0) return channel == 3 ? 1 : 0;
  if (isFloat()) return floatValue(texel, channel);
  const auto code = static_cast<double>(rank(texel, channel));
  if (numeric_ == Numeric::kSnorm) return code / (std::ldexp(1, bits(channel) - 1) - 1);
  if (numeric_ != Numeric::kUnorm && numeric_ != Numeric::kSrgb) return code;
  const double normalized = code / (std::ldexp(1, bits(channel)) - 1);
  return numeric_ == Numeric::kSrgb && channel < 3 ? srgbToLinear(normalized) : normalized;
}

#define FORMAT(name) {VK_FORMAT_##name, #name}
#define FIXED_POINT(channels, pack)                                                                 \
  FORMAT(channels##_UNORM##pack), FORMAT(channels##_SNORM##pack), FORMAT(channels##_USCALED##pack), \
      FORMAT(channels##_SSCALED##pack), FORMAT(channels##_UINT##pack), FORMAT(channels##_SINT##pack)
#define BITS_8(channels, pack) FIXED_POINT(channels, pack), FORMAT(channels##_SRGB##pack)
#define BITS_16(channels) FIXED_POINT(channels, ), FORMAT(channels##_SFLOAT)
#define BITS_32(channels) FORMAT(channels##_UINT), FORMAT(channels##_SINT), FORMAT(channels##_SFLOAT)

const std::vector<TexelFormat>& colorFormats() {
  static constexpr struct {
    VkFormat format;
    const char* name;
  } kNames[] = {FORMAT(R4G4_UNORM_PACK8),
                FORMAT(R4G4B4A4_UNORM_PACK16),
                FORMAT(B4G4R4A4_UNORM_PACK16),
                FORMAT(R5G6B5_UNORM_PACK16),
                FORMAT(B5G6R5_UNORM_PACK16),
                FORMAT(R5G5B5A1_UNORM_PACK16),
                FORMAT(B5G5R5A1_UNORM_PACK16),
                FORMAT(A1R5G5B5_UNORM_PACK16),
                BITS_8(R8, ),
                BITS_8(R8G8, ),
                BITS_8(R8G8B8, ),
                BITS_8(B8G8R8, ),
                BITS_8(R8G8B8A8, ),
                BITS_8(B8G8R8A8, ),
                BITS_8(A8B8G8R8, _PACK32),
                FIXED_POINT(A2R10G10B10, _PACK32),
                FIXED_POINT(A2B10G10R10, _PACK32),
                BITS_16(R16),
                BITS_16(R16G16),
                BITS_16(R16G16B16),
                BITS_16(R16G16B16A16),
                BITS_32(R32),
                BITS_32(R32G32),
                BITS_32(R32G32B32),
                BITS_32(R32G32B32A32),
                FORMAT(B10G11R11_UFLOAT_PACK32),
                FORMAT(E5B9G9R9_UFLOAT_PACK32)};
  static const std::vector<TexelFormat> kFormats = [] {
    std::vector<TexelFormat> formats;
    for (const auto& [format, name] : kNames) formats.emplace_back(format, name);
    return formats;
  }();
  return kFormats;
}

const TexelFormat& describe(VkFormat format) {
  static const std::vector<TexelFormat> kDepthOrStencil = {FORMAT(D16_UNORM), FORMAT(X8_D24_UNORM_PACK32),
                                                           FORMAT(D32_SFLOAT), FORMAT(S8_UINT)};
  static const auto kByNumber = [] {
    std::array<const TexelFormat*, VK_FORMAT_S8_UINT + 1> table{};
    for (const auto* list : {&kDepthOrStencil, &colorFormats()}) {
      for (const TexelFormat& entry : *list) table.at(entry.format()) = &entry;
    }
    return table;
  }();
  if (format <= VK_FORMAT_S8_UINT && kByNumber[format]) return *kByNumber[format];
  throw std::runtime_error("the tests cannot read format " + std::to_string(format));
}

VkImageAspectFlags aspectsOf(VkFormat format) {
  if (format < VK_FORMAT_D16_UNORM || format > VK_FORMAT_D32_SFLOAT_S8_UINT) return VK_IMAGE_ASPECT_COLOR_BIT;
  if (format == VK_FORMAT_S8_UINT) return VK_IMAGE_ASPECT_STENCIL_BIT;
  return VK_IMAGE_ASPECT_DEPTH_BIT | (format > VK_FORMAT_S8_UINT ? VK_IMAGE_ASPECT_STENCIL_BIT : 0);
}

VkFormat aspectFormat(VkFormat format, VkImageAspectFlags aspect) {
  if (aspect == VK_IMAGE_ASPECT_STENCIL_BIT) return VK_FORMAT_S8_UINT;
  if (format == VK_FORMAT_D16_UNORM_S8_UINT) return VK_FORMAT_D16_UNORM;
  if (format == VK_FORMAT_D24_UNORM_S8_UINT) return VK_FORMAT_X8_D24_UNORM_PACK32;
  return format == VK_FORMAT_D32_SFLOAT_S8_UINT ? VK_FORMAT_D32_SFLOAT : format;
}

size_t blockBytes(VkFormat format) {
  const auto within = [format](VkFormat first, VkFormat last) { return first <= format && format <= last; };
  if (!within(VK_FORMAT_BC1_RGB_UNORM_BLOCK, VK_FORMAT_EAC_R11G11_SNORM_BLOCK)) return 0;
  const bool small = within(VK_FORMAT_BC1_RGB_UNORM_BLOCK, VK_FORMAT_BC1_RGBA_SRGB_BLOCK) ||
                     within(VK_FORMAT_BC4_UNORM_BLOCK, VK_FORMAT_BC4_SNORM_BLOCK) ||
                     within(VK_FORMAT_ETC2_R8G8B8_UNORM_BLOCK, VK_FORMAT_ETC2_R8G8B8A1_SRGB_BLOCK) ||
                     within(VK_FORMAT_EAC_R11_UNORM_BLOCK, VK_FORMAT_EAC_R11_SNORM_BLOCK);
  return small ? 8 : 16;
}

}  // namespace vkreel::test
