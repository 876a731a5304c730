// Tolerances, the measures that they limit, and the reading of pictures.

#include <gmock/gmock.h>
#include <png.h>

#include <cmath>

#include "format/error.h"
#include "replayer/compare/png_reader.h"
#include "replayer/compare/tolerance.h"
#include "replayer/system/files.h"
#include "tests/support/scratch_folder.h"

namespace vkreel::compare {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::ThrowsMessage;

Picture flat(uint32_t width, uint32_t height, uint8_t value) {
  return Picture::fromRgb(width, height, std::vector<uint8_t>(3 * width * height, value));
}

Picture row(std::vector<float> values) { return {static_cast<uint32_t>(values.size()), 1, 1, std::move(values)}; }

void add(Picture& picture, uint32_t x, uint32_t y, float steps) {
  picture.values[3 * (y * picture.width + x) + 1] += steps;
}

TEST(Measures, EqualPicturesPassExactly) {
  const Measures measures = measure(flat(9, 5, 7), flat(9, 5, 7), {});
  EXPECT_TRUE(measures.isWithinTolerance());
  EXPECT_EQ(measures.pixels, 45);
  EXPECT_EQ(measures.psnr, INFINITY);
  EXPECT_EQ(measures.ssim, 1);
  EXPECT_TRUE(measures.bounds.isEmpty());
  EXPECT_EQ(measures.text(), "no pixel differs");
}

TEST(Measures, OneStepInOnePixelFailsAndIsPlaced) {
  Picture b = flat(40, 25, 100);
  add(b, 31, 7, 1);
  const Measures measures = measure(flat(40, 25, 100), b, {});
  EXPECT_EQ(measures.failure, "pixels differ");
  EXPECT_EQ(measures.bounds, (Rectangle{31, 7, 1, 1}));
  // 10 log10(255^2 * 3000)
  EXPECT_EQ(measures.text(), "1 pixel (0.1%) differs, by up to 1 of 255; PSNR 82.9 dB, SSIM 1.0000");
  add(b, 2, 20, -9);
  EXPECT_EQ(measure(flat(40, 25, 100), b, {}).bounds, (Rectangle{2, 7, 30, 14}));
  EXPECT_EQ(differences(flat(40, 25, 100), b, {})[20 * 40 + 2], 9);
}

// With no variance only the luminance term of the index is left: (2 x y + C1) / (x^2 + y^2 + C1).
TEST(Measures, FlatPicturesFollowTheEquationsAtAnySize) {
  for (const uint32_t side : {1, 4, 5, 8, 13}) {
    const Measures measures = measure(flat(side, side, 10), flat(side, side, 20), {});
    EXPECT_NEAR(measures.psnr, 28.1308036, 1e-6);
    EXPECT_NEAR(measures.ssim, (400 + 6.5025) / (500 + 6.5025), 1e-9);
  }
}

// The expected values are NumPy's, from the three separate terms for luminance, contrast and structure.
TEST(Measures, APatternAgreesWithAnotherImplementation) {
  Picture a = flat(16, 12, 0);
  Picture b = a;
  for (size_t i = 0; i < a.values.size(); ++i) {
    const size_t channel = i % 3;
    const size_t x = i / 3 % 16;
    const size_t y = i / 48;
    a.values[i] = static_cast<float>((x * x * 3 + y * 29 + channel * 50) % 256);
    b.values[i] = std::min(255.0F, a.values[i] + static_cast<float>((x * 7 + y * 3 + channel) % 11 * 4));
  }
  const Measures measures = measure(a, b, {});
  EXPECT_NEAR(measures.psnr, 21.00819514678082, 1e-9);
  EXPECT_NEAR(measures.ssim, 0.9763171378591645, 1e-9);
  EXPECT_EQ(measure(a, b, {.psnr = 21, .ssim = 0.976}).failure, "");
  EXPECT_EQ(measure(a, b, {.psnr = 21.1}).failure, "PSNR is below 21.1 dB");
  EXPECT_EQ(measure(a, b, {.psnr = 21, .ssim = 0.977}).failure, "SSIM is below 0.977");
  EXPECT_EQ(measure(a, b, {.threshold = 39, .psnr = 21}).failure, "pixels differ");
}

TEST(Measures, ALimitItselfPasses) {
  const Picture a = flat(40, 25, 100);
  Picture b = a;
  add(b, 0, 0, 4);
  EXPECT_EQ(measure(a, b, {.threshold = 4}).failure, "");
  EXPECT_THAT(measure(a, b, {.threshold = 4}).text(), HasSubstr("within the threshold, by up to 4 of 255"));
  EXPECT_EQ(measure(a, b, {.threshold = 3}).failure, "pixels differ");
  EXPECT_EQ(measure(a, b, {.share = 0.1}).failure, "");
  add(b, 1, 0, 1);
  EXPECT_EQ(measure(a, b, {.share = 0.1}).failure, "more than 0.1% of the pixels differ");
  for (int value = 0; value < 252; ++value) {
    const auto at = static_cast<float>(value);
    EXPECT_EQ(measure(row({at / 255}), row({(at + 4) / 255}), {.threshold = 4}).failure, "") << value;
  }
}

TEST(Measures, IgnoredRegionsCountForNothing) {
  const Picture a = flat(20, 10, 100);
  Picture b = a;
  add(b, 19, 9, 50);
  const Measures measures = measure(a, b, {.ignored = {{15, 5, UINT32_MAX, UINT32_MAX}, {500, 0, 3, 3}}});
  EXPECT_EQ(measures.failure, "");
  EXPECT_EQ(measures.pixels, 175);
  EXPECT_EQ(measures.psnr, INFINITY);
  EXPECT_EQ(measure(a, b, {.ignored = {{15, 5, 4, 5}}}).differing, 1);
  EXPECT_EQ(measure(a, a, {.ignored = {{0, 0, 20, 10}}}).failure, "every pixel is ignored");
}

TEST(Measures, WhatCannotBeComparedFails) {
  const Tolerance anything = {.share = 100};
  EXPECT_EQ(measure(flat(4, 2, 0), flat(2, 4, 0), anything).text(), "the size went from 4 x 2 to 2 x 4");
  EXPECT_THAT(measure(flat(1, 1, 0), row({0}), anything).failure, HasSubstr("3 channels"));
  EXPECT_EQ(measure({}, {}, anything).failure, "the pictures are empty");
}

TEST(Measures, NoFloatHidesADifference) {
  EXPECT_THAT(differences(row({NAN, NAN, INFINITY, INFINITY, 0}), row({NAN, 0, INFINITY, 1, -0.0F}), {}),
              ElementsAre(0, 255, 0, 255, 0));
  Picture a = row({-3e38F, 3e38F, 0, NAN});
  Picture b = row({-3e38F, 3e38F, 1e-30F, NAN});
  fitRanges(a, b);
  EXPECT_EQ(measure(a, b, {}).differing, 1);
  EXPECT_THAT(a.toRgb(), ElementsAre(0, 0, 0, 255, 255, 255, 128, 128, 128, 0, 0, 0));
}

TEST(Tolerances, AreReadAndDescribed) {
  Tolerance tolerance;
  EXPECT_EQ(tolerance.text(), "exact");
  tolerance.set("ignore", "1, 2,30 40");
  EXPECT_EQ(tolerance.orUsual().text(), "at most 0.1% of pixels differ by more than 4; ignoring 30 x 40 at 1, 2");
  tolerance.set("psnr", "38.5 dB");
  EXPECT_EQ(tolerance.orUsual().text(), "PSNR at least 38.5 dB; ignoring 30 x 40 at 1, 2");
  tolerance.set("share", "2%");
  EXPECT_EQ(tolerance.share, 2);
}

TEST(Tolerances, AMistakeNamesTheValue) {
  const std::pair<const char*, std::string> mistakes[] = {
      {"share", "0,5"}, {"share", "101"},    {"ssim", "nan"},       {"ssim", "99"},         {"threshold", "-1"},
      {"psnr", ""},     {"ignore", "1,2,3"}, {"ignore", "1,2,0,4"}, {"ignore", "-1,2,3,4"}, {"ignore", "1,2,3,4,5"}};
  for (const auto& mistake : mistakes) {
    EXPECT_THAT([&] { Tolerance().set(mistake.first, mistake.second); },
                ThrowsMessage<Error>(HasSubstr('"' + mistake.second + '"')));
  }
}

// An optimiser may store a baseline in any of these ways.
TEST(PngReader, GivesTheStoredValuesOfEveryKind) {
  const test::ScratchFolder folder;
  const auto readBack = [&](uint32_t format, const void* pixels, const void* palette = nullptr) {
    png_image image{.version = PNG_IMAGE_VERSION, .width = 2, .height = 1, .format = format, .colormap_entries = 2};
    EXPECT_TRUE(png_image_write_to_file(&image, (folder / "p").c_str(), 0, pixels, 0, palette));
    return readPng(folder / "p").values;
  };
  const uint8_t bytes[] = {1, 0, 3, 4, 5, 6, 7, 8};
  const uint16_t words[] = {0x1010, 0x8080};
  EXPECT_THAT(readBack(PNG_FORMAT_RGB, bytes), ElementsAre(1, 0, 3, 4, 5, 6));
  EXPECT_THAT(readBack(PNG_FORMAT_RGBA, bytes), ElementsAre(1, 0, 3, 5, 6, 7));
  EXPECT_THAT(readBack(PNG_FORMAT_GRAY, bytes), ElementsAre(1, 1, 1, 0, 0, 0));
  EXPECT_THAT(readBack(PNG_FORMAT_RGBA_COLORMAP, bytes, bytes), ElementsAre(5, 6, 7, 1, 0, 3));
  EXPECT_THAT(readBack(PNG_FORMAT_LINEAR_Y, words), ElementsAre(16, 16, 16, 128, 128, 128));

  const std::string whole = readFile(folder / "p");
  for (const auto& [content, words] :
       std::map<std::string, std::string>{{whole.substr(0, whole.size() - 20), "it is cut off"},
                                          {"These are not pixels", "as a PNG"},
                                          {"version https://git-lfs.github.com/spec/v1\n", "Git LFS pointer"}}) {
    writeFile(folder / "p", content);
    EXPECT_THAT([&] { readPng(folder / "p"); }, ThrowsMessage<Error>(HasSubstr(words)));
  }
}

}  // namespace
}  // namespace vkreel::compare
