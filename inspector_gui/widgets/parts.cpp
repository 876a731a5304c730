#include "inspector_gui/widgets/parts.h"

#include <QtWidgets>

#include "replayer/text/text.h"

namespace vkreel::inspector {

QString plain(std::string_view text) { return QString::fromStdString(printable(text)); }

QString asToolTip(const QString& text) { return text.isEmpty() ? text : "<p>" + text.toHtmlEscaped() + "</p>"; }

QString titleOf(const QString& file) {
  return plain(QFileInfo(file).fileName().toStdString()).replace("[*]", "[*][*]");
}

QString shortNumbers(std::span<const double> values, int digits, const char* separator) {
  QStringList parts;
  for (const double value : values) parts << QString::number(value, 'g', value == std::trunc(value) ? 12 : digits);
  return parts.join(separator);
}

QColor colorOf(analysis::Fate fate) { return QColor::fromRgb(analysis::infoOf(fate).rgb); }

QPixmap swatch(const QColor& color) {
  const qreal ratio = qApp->devicePixelRatio();
  QPixmap pixmap(QSize(12, 12) * ratio);
  pixmap.setDevicePixelRatio(ratio);
  pixmap.fill(Qt::transparent);
  QPainter painter(&pixmap);
  painter.setRenderHint(QPainter::Antialiasing);
  painter.setPen(QColor(128, 128, 128, 128));
  painter.setBrush(color);
  painter.drawRoundedRect(QRectF(0.5, 0.5, 11, 11), 2.5, 2.5);
  return pixmap;
}

QLabel* makeLabel(const char* name) {
  auto* label = new QLabel;
  label->setObjectName(name);
  label->setTextFormat(Qt::PlainText);
  label->setTextInteractionFlags(Qt::TextSelectableByMouse);
  label->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Preferred);
  label->setContentsMargins(4, 0, 4, 0);
  return label;
}

QComboBox* makeChoice(const char* name, const QStringList& items, const QString& tip) {
  auto* box = new QComboBox;
  box->setObjectName(name);
  box->addItems(items);
  box->setToolTip(tip);
  return box;
}

QToolButton* makeButton(const QString& text, const QString& tip, bool isCheckable) {
  auto* button = new QToolButton;
  button->setObjectName(text);
  button->setText(text);
  button->setToolTip(tip);
  button->setCheckable(isCheckable);
  // Fusion's own shade for a checked button is lost in a dark palette.
  QObject::connect(button, &QToolButton::toggled, button, [button](bool isChecked) {
    QPalette colors;
    if (isChecked) colors.setColor(QPalette::Button, QColor(0x4a, 0x86, 0xe8));
    if (isChecked) colors.setColor(QPalette::ButtonText, Qt::white);
    button->setPalette(colors);
  });
  return button;
}

QTableView* makeTable(const char* name, QAbstractItemModel* model) {
  auto* table = new QTableView;
  table->setObjectName(name);
  table->setModel(model);
  table->setSelectionBehavior(QAbstractItemView::SelectRows);
  table->setSelectionMode(QAbstractItemView::SingleSelection);
  table->setHorizontalScrollMode(QAbstractItemView::ScrollPerPixel);
  table->setAlternatingRowColors(true);
  table->setShowGrid(false);
  table->setWordWrap(false);
  table->setTabKeyNavigation(false);
  table->verticalHeader()->hide();
  table->verticalHeader()->setMinimumSectionSize(1);
  table->verticalHeader()->setDefaultSectionSize(table->fontMetrics().height() + 5);
  table->verticalHeader()->setSectionResizeMode(QHeaderView::Fixed);
  QHeaderView* header = table->horizontalHeader();
  header->setDefaultAlignment(Qt::AlignLeft | Qt::AlignVCenter);
  header->setHighlightSections(false);
  header->setStretchLastSection(true);
  header->setResizeContentsPrecision(32);
  auto* copy = new QShortcut(QKeySequence::Copy, table, nullptr, nullptr, Qt::WidgetShortcut);
  QObject::connect(copy, &QShortcut::activated, table, [table, model] {
    QStringList cells;
    for (int column = 0; table->currentIndex().isValid() && column < model->columnCount(); ++column)
      cells << table->currentIndex().siblingAtColumn(column).data().toString();
    QGuiApplication::clipboard()->setText(cells.join('\t'));
  });
  return table;
}

void fitColumns(QTableView* table) {
  table->resizeColumnsToContents();
  for (int column = 0; column + 1 < table->model()->columnCount(); ++column)
    table->setColumnWidth(column, table->columnWidth(column) + table->fontMetrics().averageCharWidth() * 3 / 2);
}

void makeCurrent(QAbstractItemView* view, const QModelIndex& index) {
  const QRect place = view->visualRect(index);
  const bool isInSight = place.bottom() > 0 && place.top() < view->viewport()->height();
  view->setCurrentIndex(index);
  if (!isInSight) view->scrollTo(index, QAbstractItemView::PositionAtCenter);
}

QHBoxLayout* makeRow(std::initializer_list<QWidget*> widgets) {
  auto* row = new QHBoxLayout;
  row->setContentsMargins(2, 0, 2, 0);
  row->setSpacing(4);
  for (QWidget* widget : widgets) widget ? row->addWidget(widget) : row->addStretch();
  return row;
}

QVBoxLayout* makeColumn(QWidget* owner) {
  auto* column = new QVBoxLayout(owner);
  column->setContentsMargins(0, 3, 0, 0);
  column->setSpacing(3);
  return column;
}

void LazyTable::reset(const QStringList& headers, size_t rows, Cell cell) {
  beginResetModel();
  headers_ = headers;
  rows_ = static_cast<int>(std::min<size_t>(rows, INT32_MAX / 64));  // a view measures its height in an int
  cell_ = std::move(cell);
  endResetModel();
}

QVariant LazyTable::headerData(int section, Qt::Orientation orientation, int role) const {
  return orientation == Qt::Horizontal && role == Qt::DisplayRole ? headers_.value(section) : QVariant();
}

}  // namespace vkreel::inspector
