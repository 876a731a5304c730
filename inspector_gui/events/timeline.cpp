// The frames of the trace: a strip of thumbnails, and a slider that scrubs through them.
#include <QtWidgets>

#include "inspector_gui/document/thumbnail_source.h"
#include "inspector_gui/panels.h"
#include "inspector_gui/widgets/parts.h"

namespace vkreel::inspector {
namespace {

constexpr QSize kThumbnail(96, 54);
constexpr int kSettleMilliseconds = 250;  // a replay starts only once the choice rests

int toInt(uint64_t frame) { return static_cast<int>(std::min<uint64_t>(frame, INT_MAX)); }

class Timeline : public QWidget {
 public:
  explicit Timeline(Document& document) : document_(document) {
    number_->setObjectName("frame");
    number_->setPrefix("Frame ");
    number_->setKeyboardTracking(false);
    slider_->setObjectName("scrubber");
    strip_->setObjectName("thumbnails");
    strip_->setModel(&frames_);
    strip_->setItemDelegate(new Delegate(*this));
    strip_->setFlow(QListView::LeftToRight);
    strip_->setUniformItemSizes(true);
    strip_->setFrameShape(QFrame::NoFrame);
    strip_->setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
    strip_->setVerticalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
    strip_->setFixedHeight(kThumbnail.height() + 6);
    QVBoxLayout* column = makeColumn(this);
    column->addWidget(strip_);
    column->addLayout(makeRow({number_, slider_}));
    setSizePolicy(QSizePolicy::Preferred, QSizePolicy::Fixed);

    settle_.setSingleShot(true);
    connect(&settle_, &QTimer::timeout, this, [this] {
      const bool isShown =
          document_.frameNumber == uint64_t(number_->value()) && (document_.frame || document_.isBusy());
      if (!slider_->isSliderDown() && !isShown) document_.selectFrame(number_->value());
    });
    connect(slider_, &QSlider::sliderReleased, this, [this] { settle_.start(0); });
    connect(slider_, &QSlider::valueChanged, this, [this](int frame) { choose(frame); });
    connect(number_, &QSpinBox::valueChanged, this, [this](int frame) { choose(frame); });
    connect(strip_->selectionModel(), &QItemSelectionModel::selectionChanged, this,
            [this](const QItemSelection& selected) {
              if (!selected.isEmpty()) choose(selected.first().top() + first());
            });
    connect(&document, &Document::traceChanged, this, [this] { showTrace(); });
    connect(&document, &Document::frameChanged, this, [this] { point(toInt(document_.frameNumber)); });
  }

 private:
  class Delegate : public QStyledItemDelegate {
   public:
    explicit Delegate(Timeline& timeline) : QStyledItemDelegate(&timeline), timeline_(timeline) {}
    QSize sizeHint(const QStyleOptionViewItem&, const QModelIndex&) const override { return kThumbnail + QSize(6, 6); }
    void paint(QPainter* painter, const QStyleOptionViewItem& option, const QModelIndex& index) const override {
      if (option.state.testFlag(QStyle::State_Selected))
        painter->fillRect(option.rect, option.palette.brush(QPalette::Active, QPalette::Highlight));
      const QRect box = option.rect.adjusted(3, 3, -3, -3);
      painter->fillRect(box, QColor(48, 50, 56));
      if (const QPixmap picture = index.data(Qt::DecorationRole).value<QPixmap>(); !picture.isNull()) {
        painter->drawPixmap(QStyle::alignedRect(Qt::LeftToRight, Qt::AlignCenter,
                                                picture.size().scaled(box.size(), Qt::KeepAspectRatio), box),
                            picture);
      }
      const QString number = index.data().toString();
      const QRect tag = QStyle::alignedRect(Qt::LeftToRight, Qt::AlignLeft | Qt::AlignBottom,
                                            timeline_.fontMetrics().size(0, number) + QSize(6, 0), box);
      painter->fillRect(tag, QColor(0, 0, 0, 160));
      painter->setPen(Qt::white);
      painter->drawText(tag, Qt::AlignCenter, number);
    }

   private:
    Timeline& timeline_;
  };

  int first() const { return toInt(document_.frames.first); }

  void showTrace() {
    const QScopedValueRollback following(isFollowing_, true);
    source_.reset();
    thumbnails_.clear();
    settle_.stop();
    frames_.reset({"Frame"}, document_.frames.count(), [this](int row, int, int role) {
      if (role == Qt::DecorationRole) return QVariant(thumbnails_.value(document_.frames.first + row));
      return role == Qt::DisplayRole ? QVariant(qulonglong(document_.frames.first + row)) : QVariant();
    });
    const int last = std::max(first(), toInt(document_.frames.last));
    slider_->setRange(first(), last);
    number_->setRange(first(), last);
    number_->setSuffix(first() == 1 ? QString(" of %1").arg(document_.frames.last)
                                    : QString(" of %1 to %2").arg(document_.frames.first).arg(document_.frames.last));
    if (first() > 1 && first() == last) number_->setSuffix({});
    setEnabled(document_.frames.count() > 0);
    if (document_.frames.count() == 0) return;
    source_.emplace(document_, qRound(kThumbnail.height() * devicePixelRatio()),
                    [this](uint64_t frame, const QImage& image) {
                      thumbnails_[frame] = QPixmap::fromImage(image);
                      strip_->update(frames_.index(toInt(frame) - first(), 0));
                    });
  }

  void point(int frame) {
    const QScopedValueRollback following(isFollowing_, true);
    number_->setValue(frame);
    slider_->setValue(frame);
    strip_->setCurrentIndex(frames_.index(frame - first(), 0));
    if (!strip_->hasFocus()) strip_->scrollTo(strip_->currentIndex(), QAbstractItemView::PositionAtCenter);
  }

  void choose(int frame) {
    if (isFollowing_) return;
    point(frame);
    settle_.start(kSettleMilliseconds);
  }

  Document& document_;
  LazyTable frames_;
  QListView* strip_ = new QListView;
  QSpinBox* number_ = new QSpinBox;
  QSlider* slider_ = new QSlider(Qt::Horizontal);
  QTimer settle_;
  QHash<uint64_t, QPixmap> thumbnails_;
  std::optional<ThumbnailSource> source_;
  bool isFollowing_ = false;
};

}  // namespace

QWidget* makeTimeline(Document& document) { return new Timeline(document); }

}  // namespace vkreel::inspector
