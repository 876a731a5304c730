// All that touched the chosen pixel. Selecting a row selects its draw and primitive.
#include <QtWidgets>

#include "inspector_gui/panels.h"
#include "inspector_gui/widgets/parts.h"

namespace vkreel::inspector {
namespace {

enum Column : int { kEvent, kFate, kOutput, kAfter, kBefore, kDepth, kStencil };

QPixmap swatchOf(const PixelHistory& history, const observer::Value& value) {
  const auto tone = [&](size_t c) {
    const double linear = std::min(1.0, std::max(0.0, value[history.channels == 1 ? 0 : c]));
    return static_cast<float>(history.isSrgb ? std::pow(linear, 1 / 2.2) : linear);
  };
  return swatch(QColor::fromRgbF(tone(0), tone(1), tone(2)));
}

QString eventText(const Node& node, const PixelHistory::Entry& entry, bool namesSample) {
  if (entry.kind != entry.kFragment) return plain(node.title);
  const QString text = QString("Draw %1, primitive %2").arg(node.draw).arg(entry.primitive);
  return namesSample ? text + QString(", sample %1").arg(entry.sample) : text;
}

QString depthText(const PixelHistory::Entry& entry) {
  const auto text = [](double depth) { return QString::number(depth, 'g', 7); };
  if (entry.depth)
    return entry.before.depth ? text(*entry.depth) + " against " + text(*entry.before.depth) : text(*entry.depth);
  return entry.after.depth ? text(*entry.after.depth) : "";
}

QVariant cell(const Frame& frame, const PixelHistory& history, const PixelHistory::Entry& entry, int column, int role,
              bool namesSample) {
  const bool isFragment = entry.kind == entry.kFragment;
  const observer::Value* value = column == kAfter                    ? &entry.after.value
                                 : column == kBefore                 ? &entry.before.value
                                 : column == kOutput && entry.output ? &*entry.output
                                                                     : nullptr;
  if (role == Qt::DecorationRole && value) return swatchOf(history, *value);
  if (role == Qt::DecorationRole && column == kFate && isFragment) return swatch(colorOf(entry.fate));
  if (role == Qt::ToolTipRole && value) return shortNumbers(*value);
  if (role != Qt::DisplayRole) return {};
  if (value) return shortNumbers(std::span(*value).first(column == kOutput ? 4 : history.channels), 3, " ");
  if (column == kEvent) return eventText(frame.nodes[entry.node], entry, namesSample);
  if (column == kFate)
    return isFragment ? infoOf(entry.fate).title : entry.kind == entry.kClear ? "Cleared" : "Written";
  if (column == kDepth) return depthText(entry);
  if (column != kStencil || !entry.before.stencil || !entry.after.stencil) return {};
  return *entry.before.stencil == *entry.after.stencil
             ? QString::number(*entry.after.stencil)
             : QString("%1 to %2").arg(*entry.before.stencil).arg(*entry.after.stencil);
}

}  // namespace

QWidget* makeHistoryPanel(Document& document) {
  auto* panel = new QWidget;
  auto* model = new LazyTable(panel);
  QLabel* title = makeLabel("pixel");
  QTableView* table = makeTable("history", model);
  QVBoxLayout* column = makeColumn(panel);
  column->addWidget(title);
  column->addWidget(table);

  const auto show = [=, &document] {
    const std::shared_ptr<const PixelHistory> history = document.history;
    title->setText("Click a pixel for its history. A double click goes to the draw that made it.");
    if (!history) return model->reset();
    title->setText(QString("Pixel %1, %2 of ").arg(history->x).arg(history->y) + plain(history->image.object) +
                   (history->entries.empty() ? ": nothing changed it in this frame" : ""));
    const bool namesSample = std::ranges::any_of(history->entries, &PixelHistory::Entry::sample);
    model->reset({"Event", "Fate", "Shader output", "After", "Before", "Depth", "Stencil"}, history->entries.size(),
                 [history, frame = document.frame, namesSample](int row, int index, int role) {
                   return cell(*frame, *history, history->entries[row], index, role, namesSample);
                 });
    fitColumns(table);
  };
  QObject::connect(&document, &Document::historyChanged, panel, show);
  QObject::connect(table->selectionModel(), &QItemSelectionModel::selectionChanged, panel,
                   [&document](const QItemSelection& selected) {
                     if (selected.isEmpty()) return;
                     const PixelHistory::Entry& entry = document.history->entries[selected.first().top()];
                     document.selectNode(entry.node, entry.kind == entry.kFragment ? entry.primitive : kNone);
                   });
  show();
  return panel;
}

}  // namespace vkreel::inspector
