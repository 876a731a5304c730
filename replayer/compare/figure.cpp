// A figure is two panes that move together: a wipe between the pictures, and a heat map. Places and sizes are given to
// the style sheet as variables, in pixels of the picture, so the script only has to change a few numbers.
#include "replayer/compare/figure.h"

#include <fmt/format.h>

#include <algorithm>

#include "format/error.h"
#include "format/screenshot/png.h"
#include "replayer/compare/markup.h"
#include "replayer/compare/overlays.h"
#include "replayer/system/files.h"

namespace vkreel::compare {
namespace {

bool isMissing(const Picture& picture) { return picture.width == 0 || picture.height == 0 || picture.channels == 0; }

std::string placed(const Rectangle& area) {
  return fmt::format(R"(style="--x:{};--y:{};--w:{};--h:{}")", area.x, area.y, area.width, area.height);
}

std::string mark(std::string_view kind, const Rectangle& area) {
  return fmt::format(R"(<i class="mark {}" {}></i>)", kind, placed(area));
}

std::string zoomButton(std::string_view label, const Rectangle& area) {
  return fmt::format(R"(<button data-area="{} {} {} {}">{}</button>)", area.x, area.y, area.width, area.height, label);
}

std::string key(std::string_view kind, std::string_view text) {
  return fmt::format(R"(<span><i class="key {}"></i>{}</span>)", kind, text);
}

class FigureWriter {
 public:
  FigureWriter(const Figure& figure, const std::string& folder, const std::string& stem)
      : figure_(figure),
        a_(figure.pictures[0]),
        b_(figure.pictures[1]),
        names_{markupText(figure.names[0]), markupText(figure.names[1])},
        folder_(folder),
        stem_(stem),
        width_(std::max(a_.width, b_.width)),
        height_(std::max(a_.height, b_.height)) {}

  std::string write() {
    std::string caption = "neither picture exists";
    if (isMissing(a_) != isMissing(b_)) {
      const size_t only = isMissing(a_) ? 1 : 0;
      caption = "there is no picture for " + figure_.names[1 - only];
      addOutline();
      addAlone(only);
    } else if (!isMissing(a_)) {
      const Measures measures = measure(a_, b_, figure_.tolerance);
      caption = measures.text();
      addIgnored();
      addBounds(measures.bounds);
      addOutline();
      addBoth();
      if (measures.pixels > 0) addHeatMap();
    }
    return fmt::format(R"(<figure style="--width:{};--height:{}"><figcaption><h3>{}</h3><p>{}</p></figcaption>{})"
                       "</figure>\n",
                       width_, height_, markupText(figure_.title), markupText(caption), panes_.empty() ? "" : viewer());
  }

 private:
  std::string viewer() const {
    return fmt::format(R"(<div class="tools scripted"><button data-area="0 0 {} {}">Fit</button>{})"
                       R"(<button data-zoom="0.5" aria-label="Zoom out">&minus;</button>)"
                       R"(<button data-zoom="2" aria-label="Zoom in">+</button>{}<span class="place"></span></div>)"
                       R"(<div class="panes">{}</div>{}{})",
                       width_, height_, buttons_,
                       marks_.empty() ? "" : R"(<label><input type="checkbox" name="marks" checked>Marks</label>)",
                       panes_, keys_.empty() ? "" : R"(<div class="keys">)" + keys_ + "</div>", spots_);
  }

  std::string image(std::string_view file, std::string_view kind, const Picture& size, std::string_view text) const {
    return fmt::format(R"(<img class="{}" src="{}{}" alt="{}" loading="lazy" draggable="false" {}>)", kind, stem_, file,
                       text, placed({0, 0, size.width, size.height}));
  }

  std::string savedPng(const char* file, const Picture& size, Bytes rgb, std::string_view text) const {
    writePng(folder_ + '/' + stem_ + file, size.width, size.height, rgb);
    return image(file, "picture", size, text);
  }

  std::string picture(size_t side) const {
    const Picture& shown = figure_.pictures[side];
    return savedPng(side == 0 ? "a.png" : "b.png", shown, shown.toRgb(), names_[side]);
  }

  static std::string layer(std::string_view kind, std::string_view content) {
    return fmt::format(R"(<div class="layer {}"><div class="stage">{}</div></div>)", kind, content);
  }

  static std::string tag(std::string_view side, std::string_view text) {
    return fmt::format(R"(<span class="tag {}">{}</span>)", side, text);
  }

  void addPane(std::string_view content, std::string_view below = "", std::string_view moreMarks = "") {
    panes_ += fmt::format(R"(<div><div class="pane" tabindex="0" role="group" aria-label="Picture: arrows move, )"
                          R"(plus and minus zoom, 0 fits">{}{}</div>{}</div>)",
                          content, layer("marks", marks_ + std::string(moreMarks)), below);
  }

  void addAlone(size_t side) { addPane(layer("", picture(side)) + tag("left", names_[side])); }

  void addBoth() {
    // A wipe could hide the smaller picture altogether.
    if (a_.width != b_.width || a_.height != b_.height) {
      addAlone(0);
      return addAlone(1);
    }
    addPane(layer("", picture(0)) + layer("second", picture(1)) + R"(<div class="divider"></div>)" +
                tag("left", names_[0]) + tag("right", names_[1]),
            fmt::format(R"(<input class="scripted" type="range" name="wipe" aria-label="Wipe between {} and {}">)",
                        names_[0], names_[1]));
  }

  void addIgnored() {
    const size_t before = marks_.size();
    for (const auto& [x, y, width, height] : figure_.tolerance.ignored) {
      if (x < width_ && y < height_)
        marks_ += mark("ignored", {x, y, std::min(width, width_ - x), std::min(height, height_ - y)});
    }
    if (marks_.size() > before) keys_ += key("ignored", "ignored");
  }

  void addBounds(const Rectangle& bounds) {
    if (bounds.isEmpty()) return;
    marks_ += mark("bounds", bounds);
    buttons_ += zoomButton("Zoom to the differences", bounds);
    keys_ += key("bounds", fmt::format("the differences: {} &times; {} at {}, {}", bounds.width, bounds.height,
                                       bounds.x, bounds.y));
  }

  void addOutline() {
    if (figure_.outlined.empty()) return;
    if (figure_.outlined.size() != size_t{b_.width} * b_.height)
      throw Error("the outline of " + figure_.title + " does not have the size of its picture");
    const Outline outline = outlineOf(figure_.outlined, b_.width, b_.height);
    keys_ += key("outline", outline.bounds.isEmpty() ? "the draw covers no pixel here" : "what the draw covers");
    if (outline.bounds.isEmpty()) return;
    writeFile(folder_ + '/' + stem_ + "outline.svg", outline.svg);
    marks_ += image("outline.svg", "outline", b_, "The outline of the draw");
    buttons_ += zoomButton("Zoom to the draw", outline.bounds);
  }

  void addHeatMap() {
    const std::vector<float> steps = differences(a_, b_, figure_.tolerance);
    const double threshold = figure_.tolerance.stepsAllowed();
    std::string rings;
    std::string rows;
    for (const size_t spot : hotSpots(a_, steps, threshold)) {
      const Rectangle at = {static_cast<uint32_t>(spot % width_), static_cast<uint32_t>(spot / width_), 1, 1};
      rings += mark("spot", at);
      rows += fmt::format("<tr><td>{}<td>{}<td>{}<td>{:.3g}", zoomButton(fmt::format("{}, {}", at.x, at.y), at),
                          fmt::join(a_.at(at.x, at.y), ", "), fmt::join(b_.at(at.x, at.y), ", "), steps[spot]);
    }
    addPane(layer("", savedPng("heat.png", b_, heatMap(b_, steps, threshold), "Heat map")) + tag("left", "heat map"),
            R"(<div class="scale"><span>&le; 1 step</span><span>4</span><span>16</span><span>64</span>)"
            "<span>255</span></div>",
            rings);
    if (threshold > 0) keys_ += key("tolerated", "differs within the threshold");
    if (rows.empty()) return;
    keys_ += key("spot", "greatest differences");
    spots_ = fmt::format(R"(<details class="spots"><summary>Values at the greatest differences</summary>)"
                         R"(<div class="table"><table><thead><tr><th>x, y<th>{}<th>{}<th>steps<tbody>{}</table></div>)"
                         "</details>",
                         names_[0], names_[1], rows);
  }

  const Figure& figure_;
  const Picture& a_;
  const Picture& b_;
  const std::array<std::string, 2> names_;
  const std::string& folder_;
  const std::string& stem_;
  const uint32_t width_;
  const uint32_t height_;
  std::string buttons_;
  std::string marks_;
  std::string panes_;
  std::string keys_;
  std::string spots_;
};

}  // namespace

std::string saveFigure(const Figure& figure, const std::string& folder, const std::string& stem) {
  return FigureWriter(figure, folder, stem).write();
}

}  // namespace vkreel::compare
