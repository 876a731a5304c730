// An attachment or a texture, before or after the selected event.
#include <QtWidgets>

#include "format/registry/formats.h"
#include "inspector_gui/drawing/display.h"
#include "inspector_gui/image/image_view.h"
#include "inspector_gui/panels.h"
#include "inspector_gui/widgets/parts.h"

namespace vkreel::inspector {
namespace {

constexpr size_t kMostOutlined = 1024;

QSpinBox* makeCounter(const QString& what) {
  auto* box = new QSpinBox;
  box->setObjectName(what);
  box->setPrefix(what + ' ');
  box->hide();
  return box;
}

QLineEdit* makeLevel(const char* name, const QString& tip) {
  auto* edit = new QLineEdit;
  edit->setObjectName(name);
  edit->setToolTip(tip);
  edit->setMaximumWidth(72);
  return edit;
}

class ImagePanel : public QWidget {
 public:
  explicit ImagePanel(Document& document) : document_(document) {
    arrange();
    view_->onHover = [this](std::optional<QPoint> pixel) { showValue(pixel ? pixel : picked_); };
    view_->onPick = [this](QPoint pixel, bool isDouble) { pick(pixel, isDouble); };
    connect(source_, &QComboBox::activated, this, [this](int index) {
      role_ = sources_[index].role;
      showSource();
    });
    connect(when_, &QComboBox::currentIndexChanged, this, [this] { read(); });
    connect(overlay_, &QComboBox::currentIndexChanged, this, [this] { paint(); });
    for (QSpinBox* box : {level_, layer_, sample_}) connect(box, &QSpinBox::valueChanged, this, [this] { read(); });
    for (QLineEdit* edit : {black_, white_}) connect(edit, &QLineEdit::editingFinished, this, [this] { takeTones(); });
    connect(&document, &Document::nodeChanged, this, [this] { listSources(std::nullopt); });
    connect(&document, &Document::imageOpened, this, [this](const NamedImage& image) { listSources(image); });
    connect(&document, &Document::detailsChanged, this, [this] { paint(); });
    connect(&document, &Document::primitiveChanged, this, [this] { showMarks(); });
    listSources(std::nullopt);
  }

 private:
  void arrange() {
    source_->setSizeAdjustPolicy(QComboBox::AdjustToMinimumContentsLengthWithIcon);
    source_->setMinimumContentsLength(8);
    source_->setSizePolicy(QSizePolicy::Expanding, QSizePolicy::Fixed);
    overlay_->setCurrentIndex(static_cast<int>(Overlay::kWireframe));
    QHBoxLayout* tones = makeRow({});
    for (int c = 0; c < 4; ++c) {
      channels_[c] = makeButton(QString("RGBA"[c]), "Show this channel", true);
      channels_[c]->setChecked(c < 3);
      connect(channels_[c], &QToolButton::toggled, this, [this] { takeTones(); });
      tones->addWidget(channels_[c]);
    }
    const auto button = [&](const QString& text, const QString& tip, const std::function<void()>& action) {
      QToolButton* made = makeButton(text, tip);
      connect(made, &QToolButton::clicked, this, action);
      return made;
    };
    tones->addLayout(makeRow({black_, white_,
                              button("Auto", "Fit the range to the values",
                                     [this] { setRange(texels_ ? fitted(*texels_, tones_) : Tones()); }),
                              button("0–1", "The usual range", [this] { setRange({}); }), nullptr,
                              button("1:1", "One pixel for each texel", [this] { view_->zoomTo(1); }),
                              button("Whole", "Show the whole image (Home)", [this] { view_->fit(); })}));
    QVBoxLayout* column = makeColumn(this);
    column->addLayout(makeRow({source_, when_, overlay_}));
    column->addLayout(tones);
    column->addLayout(makeRow({level_, layer_, sample_, nullptr}));
    column->addWidget(view_, 1);
    column->addWidget(value_);
    setRange({});
  }

  const NamedImage* source() const {
    return source_->currentIndex() >= 0 ? &sources_[source_->currentIndex()] : nullptr;
  }
  observer::Subresource subresource() const {
    return {uint32_t(level_->value()), uint32_t(layer_->value()), uint32_t(sample_->value())};
  }

  // Null unless the image is one that the selected draw draws into.
  std::shared_ptr<const DrawDetails> drawOnShow() const {
    const std::shared_ptr<const DrawDetails>& details = document_.details;
    const bool applies = details && details->info.node == document_.node && source_->currentIndex() < attachments_ &&
                         !details->stages.empty();
    return applies && details->layer == subresource().layer ? details : nullptr;
  }

  void listSources(const std::optional<NamedImage>& opened) {
    const Node* node = document_.selectedNode();
    sources_.clear();
    if (node && node->pass != kNone) sources_ = document_.frame->passes[node->pass].attachments;
    attachments_ = static_cast<int>(sources_.size());
    if (node) sources_.insert(sources_.end(), document_.frame->presented.begin(), document_.frame->presented.end());
    if (opened) sources_.push_back(*opened);
    source_->clear();
    for (const NamedImage& each : sources_) source_->addItem(plain(each.role + ": " + each.object));
    const auto favourite = std::ranges::find(sources_, role_, &NamedImage::role);
    source_->setCurrentIndex(opened                        ? source_->count() - 1
                             : favourite != sources_.end() ? static_cast<int>(favourite - sources_.begin())
                             : sources_.empty()            ? -1
                                                           : 0);
    showSource();
  }

  void showSource() {
    const observer::Image image = source() ? source()->image : observer::Image();
    source_->setToolTip(source() ? asToolTip(plain(imageText(image))) : "");
    for (const auto& [box, count] :
         {std::pair(level_, image.levels), {layer_, image.layers * image.extent.depth}, {sample_, image.samples}}) {
      const QSignalBlocker blocker(box);
      box->setMaximum(std::max<int>(static_cast<int>(count), 1) - 1);
      box->setVisible(count > 1);
    }
    if (std::exchange(address_, image.address) != image.address) picked_.reset();
    // Depths crowd together, and integers do not end at 1.
    fitsRange_ = std::exchange(format_, image.format) != image.format;
    read();
  }

  void read() {
    if (!source()) {
      texels_.reset();
      return paint();
    }
    observer::Subresource wanted = subresource();
    const observer::Image& image = source()->image;
    wanted.layer = std::min(wanted.layer, image.layers * TexelBlock().extentAt(image.extent, wanted.level).depth - 1);
    if (source_->currentIndex() < attachments_) document_.selectLayer(wanted.layer);
    const Node& node = *document_.selectedNode();
    document_.readImage(
        when_->currentIndex() == 0 ? node.after : node.before, *source(), wanted,
        [this, aspect = image.aspect](auto texels) {
          texels_ = std::move(texels);
          const bool isPlain = aspect == VK_IMAGE_ASPECT_COLOR_BIT && texels_->type == observer::ScalarType::kFloat;
          std::exchange(fitsRange_, false) ? setRange(isPlain ? Tones() : fitted(*texels_, tones_)) : paint();
        });
  }

  void setRange(const Tones& range) {
    black_->setText(QString::number(range.black, 'g', 8));
    white_->setText(QString::number(range.white, 'g', 8));
    for (QLineEdit* edit : {black_, white_}) edit->home(false);
    takeTones();
  }

  // What is not a number gives way to the value before it.
  void takeTones() {
    tones_.channels = 0;
    for (int c = 0; c < 4; ++c) tones_.channels |= uint32_t{channels_[c]->isChecked()} << c;
    for (const auto& [edit, level] : {std::pair(black_, &tones_.black), {white_, &tones_.white}}) {
      bool isNumber = false;
      const double value = edit->text().replace(',', '.').toDouble(&isNumber);
      isNumber&& std::isfinite(value) ? void(*level = value) : edit->setText(QString::number(*level, 'g', 8));
    }
    paint();
  }

  void paint() {
    showMarks();
    showValue(picked_);
    if (!texels_) {
      painter_.drop(0);
      return view_->setPicture({});
    }
    const auto overlay = static_cast<Overlay>(overlay_->currentIndex());
    painter_.post(
        0, [this, overlay, texels = texels_, tones = tones_, draw = drawOnShow()](const Worker::IsWanted& isWanted) {
          QImage image = toImage(*texels, tones);
          if (draw) addOverlay(image, overlay, *draw, isWanted);
          return [this, image] { view_->setPicture(image); };
        });
  }

  void showMarks() {
    std::vector<Outline> outlines;
    if (const auto draw = drawOnShow()) {
      for (const uint32_t primitive : document_.selectedAt(draw->stages.size() - 1)) {
        if (outlines.size() < kMostOutlined) outlines.push_back(outlineOf(*draw, primitive));
      }
    }
    view_->setOutlines(std::move(outlines));
    view_->setMarker(picked_);
  }

  void showValue(std::optional<QPoint> pixel) {
    if (!texels_ || !pixel || uint32_t(pixel->x()) >= texels_->width || uint32_t(pixel->y()) >= texels_->height)
      return value_->setText(source() ? plain(imageText(source()->image)) : "");
    const observer::Value value = texels_->at(pixel->x(), pixel->y());
    QString text = QString("%1, %2:  %3")
                       .arg(pixel->x())
                       .arg(pixel->y())
                       .arg(shortNumbers(std::span(value).first(texels_->channels)));
    const auto draw = drawOnShow();
    if (const observer::CoveredPixel covered =
            draw ? draw->result.pixelAt(pixel->x(), pixel->y()) : observer::CoveredPixel();
        covered.primitive != kNone)
      text += QString("   primitive %1, %2; overdraw %3")
                  .arg(covered.primitive)
                  .arg(infoOf(covered.fate).name)
                  .arg(covered.fragments);
    value_->setText(text);
  }

  void pick(QPoint pixel, bool leadsToDraw) {
    if (!source()) return;
    picked_ = pixel;
    document_.selectPixel(*source(), subresource(), pixel.x(), pixel.y(), leadsToDraw);
    if (const auto draw = drawOnShow())
      document_.selectPrimitive(draw->stages.size() - 1, draw->result.pixelAt(pixel.x(), pixel.y()).primitive);
    showMarks();
    showValue(picked_);
  }

  Document& document_;
  std::vector<NamedImage> sources_;
  int attachments_ = 0;  // the first of those
  std::string role_;     // that the user chose last
  const uint8_t* address_ = nullptr;
  VkFormat format_ = VK_FORMAT_UNDEFINED;
  bool fitsRange_ = false;
  std::shared_ptr<const observer::Texels> texels_;
  Tones tones_;
  std::optional<QPoint> picked_;
  QComboBox* source_ = makeChoice("source", {}, "");
  QComboBox* when_ = makeChoice("when", {"After", "Before"}, "After or before the selected event");
  QComboBox* overlay_ = makeChoice("overlay", {"No overlay", "Highlight", "Wireframe", "Overdraw", "Fates"},
                                   "What to show of the selected draw");
  std::array<QToolButton*, 4> channels_ = {};
  QLineEdit* black_ = makeLevel("black", "The value that is black");
  QLineEdit* white_ = makeLevel("white", "The value that is white");
  QSpinBox* level_ = makeCounter("Level");
  QSpinBox* layer_ = makeCounter("Layer");
  QSpinBox* sample_ = makeCounter("Sample");
  ImageView* view_ = new ImageView;
  QLabel* value_ = makeLabel("value");
  Worker painter_;
};

}  // namespace

QWidget* makeImagePanel(Document& document) { return new ImagePanel(document); }

}  // namespace vkreel::inspector
