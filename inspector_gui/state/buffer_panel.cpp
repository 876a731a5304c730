// The bytes of a buffer, as they were before the selected draw.
#include <QtWidgets>

#include "inspector_gui/panels.h"
#include "inspector_gui/widgets/parts.h"

namespace vkreel::inspector {
namespace {

struct Element {
  const char* name;
  size_t size;
  QString (*text)(const uint8_t*);
};

template <class T>
QString numberAt(const uint8_t* bytes) {
  T value;
  std::memcpy(&value, bytes, sizeof value);
  return plain(numberText(value));
}

constexpr Element kElements[] = {
    {"float", 4, numberAt<float>},
    {"uint32", 4, numberAt<uint32_t>},
    {"int32", 4, numberAt<int32_t>},
    {"uint16", 2, numberAt<uint16_t>},
    {"int16", 2, numberAt<int16_t>},
    {"uint8", 1, numberAt<uint8_t>},
    {"hex", 1, [](const uint8_t* byte) { return QString("%1").arg(*byte, 2, 16, QChar('0')); }}};

class BufferPanel : public QWidget {
 public:
  explicit BufferPanel(Document& document) {
    for (const Element& element : kElements) element_->addItem(element.name);
    columns_->setRange(1, 64);
    columns_->setValue(4);
    columns_->setSuffix(" in a row");
    QVBoxLayout* column = makeColumn(this);
    column->addWidget(title_);
    column->addLayout(makeRow({element_, columns_, nullptr}));
    column->addWidget(table_);
    connect(element_, &QComboBox::currentIndexChanged, this, [this] { refresh(); });
    connect(columns_, &QSpinBox::valueChanged, this, [this] { refresh(); });
    connect(&document, &Document::detailsChanged, this, [this] { setContent("", {}); });
    connect(&document, &Document::bufferOpened, this, [this, &document](const BoundResource& resource) {
      if (!resource.buffer) return;
      element_->setCurrentText(resource.kind == "index buffer" ? plain(resource.name) : "float");
      document.readBuffer(*resource.buffer, [this, title = plain(resource.description)](std::vector<uint8_t> bytes) {
        setContent(title, std::move(bytes));
      });
    });
    setContent("", {});
  }

 private:
  void setContent(const QString& title, std::vector<uint8_t> bytes) {
    title_->setText(title.isEmpty() ? "Double-click a buffer among the resources." : title);
    model_.reset();
    bytes_ = std::move(bytes);
    refresh();
  }

  void refresh() {
    const Element& element = kElements[element_->currentIndex()];
    const size_t rowBytes = element.size * columns_->value();
    QStringList headers = {"Offset"};
    for (size_t offset = 0; offset < rowBytes; offset += element.size) headers << QString("+%1").arg(offset);
    model_.reset(headers, (bytes_.size() + rowBytes - 1) / rowBytes,
                 [this, &element, rowBytes](int row, int column, int role) -> QVariant {
                   if (role != Qt::DisplayRole) return {};
                   if (column == 0) return QString::number(row * rowBytes);
                   const size_t offset = row * rowBytes + (column - 1) * element.size;
                   return offset + element.size <= bytes_.size() ? element.text(&bytes_[offset]) : "";
                 });
    table_->horizontalHeader()->setDefaultSectionSize(element.size == 4 ? 100 : 60);
  }

  std::vector<uint8_t> bytes_;
  LazyTable model_;
  QLabel* title_ = makeLabel("bufferTitle");
  QComboBox* element_ = makeChoice("element", {}, "How to read the bytes");
  QSpinBox* columns_ = new QSpinBox;
  QTableView* table_ = makeTable("buffer", &model_);
};

}  // namespace

QWidget* makeBufferPanel(Document& document) { return new BufferPanel(document); }

}  // namespace vkreel::inspector
