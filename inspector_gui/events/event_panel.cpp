// The tree of what the frame executed.
#include <QtWidgets>

#include "inspector_gui/panels.h"
#include "inspector_gui/widgets/parts.h"

namespace vkreel::inspector {
namespace {

enum Filter : int { kDrawsAndActions, kDraws, kEmptyDraws, kAllCalls };
enum Column : int { kEvent, kSamples, kDetails, kColumns };

Fate commonestFate(const DrawSummary& summary) {
  if (summary.whyEmpty.empty()) return Fate::kDrawn;
  return static_cast<Fate>(std::ranges::max_element(summary.fates) - summary.fates.begin());
}

class EventModel : public QAbstractItemModel {
 public:
  explicit EventModel(const Document& document) : document_(document) {}

  void refresh(Filter filter, const QString& search) {
    beginResetModel();
    frame_ = document_.frame;
    const size_t count = frame_ ? frame_->nodes.size() : 0;
    shown_.assign(count, {});
    rows_.assign(count, -1);
    // What lies inside a label or pass that matches is found too.
    std::vector<bool> isFound(count, search.isEmpty());
    for (size_t i = 1; i < count && !search.isEmpty(); ++i)
      isFound[i] = isFound[frame_->nodes[i].parent] ||
                   (text(i, kEvent) + ' ' + text(i, kDetails)).contains(search, Qt::CaseInsensitive);
    for (size_t i = count; i-- > 1;) {
      if (!shown_[i].empty() || (isFound[i] && passes(frame_->nodes[i], filter)))
        shown_[frame_->nodes[i].parent].push_back(i);
    }
    for (std::vector<uint32_t>& children : shown_) {
      std::ranges::reverse(children);
      for (size_t row = 0; row < children.size(); ++row) rows_[children[row]] = static_cast<int>(row);
    }
    endResetModel();
  }

  QModelIndex indexOf(uint32_t node, int column = 0) const {
    return node < rows_.size() && rows_[node] >= 0 ? createIndex(rows_[node], column, quintptr{node}) : QModelIndex();
  }

  QModelIndex index(int row, int column, const QModelIndex& parent) const override {
    return hasIndex(row, column, parent) ? indexOf(shown_[parent.internalId()][row], column) : QModelIndex();
  }
  QModelIndex parent(const QModelIndex& child) const override {
    return child.isValid() ? indexOf(frame_->nodes[child.internalId()].parent) : QModelIndex();
  }
  int rowCount(const QModelIndex& parent) const override {
    return shown_.empty() || parent.column() > 0 ? 0 : static_cast<int>(shown_[parent.internalId()].size());
  }
  int columnCount(const QModelIndex&) const override { return kColumns; }
  QVariant headerData(int section, Qt::Orientation, int role) const override {
    return role == Qt::DisplayRole ? QStringList{"Event", "Samples", "Details"}[section] : QVariant();
  }

  QVariant data(const QModelIndex& index, int role) const override {
    const Node& node = frame_->nodes[index.internalId()];
    const DrawSummary* summary = summaryOf(node);
    if (role == Qt::DisplayRole) return text(index.internalId(), index.column());
    if (role == Qt::TextAlignmentRole && index.column() == kSamples) return int{Qt::AlignRight | Qt::AlignVCenter};
    if (role == Qt::ToolTipRole) {
      if (!summary) return asToolTip(text(index.internalId(), kDetails));
      return asToolTip(plain(summary->whyEmpty.empty() ? summaryText(*summary) : summary->whyEmpty));
    }
    if (role == Qt::ForegroundRole && node.kind == Node::kCall) return QApplication::palette().placeholderText();
    if (index.column() != kEvent) return {};
    if (role == Qt::DecorationRole && node.kind == Node::kDraw)
      return swatch(summary ? colorOf(commonestFate(*summary)) : Qt::transparent);
    if (role != Qt::FontRole || (node.kind != Node::kPass && node.kind != Node::kLabel)) return {};
    QFont font;
    font.setBold(true);
    return font;
  }

 private:
  const DrawSummary* summaryOf(const Node& node) const {
    if (node.draw == 0 || document_.frame != frame_) return nullptr;
    const std::optional<DrawSummary>& summary = document_.summaries[node.draw - 1];
    return summary ? &*summary : nullptr;
  }

  bool passes(const Node& node, Filter filter) const {
    if (filter == kEmptyDraws) return summaryOf(node) && !summaryOf(node)->whyEmpty.empty();
    if (filter == kDraws) return node.kind == Node::kDraw;
    return filter == kAllCalls ||
           (node.kind != Node::kCall && node.kind != Node::kCommandBuffer && node.kind != Node::kSubmit);
  }

  QString text(size_t index, int column) const {
    const Node& node = frame_->nodes[index];
    if (column == kSamples) return summaryOf(node) ? QString::number(summaryOf(node)->samples) + "  " : "";
    if (column == kDetails) {
      const std::string pipeline = node.draw != 0 ? frame_->draw(node.draw).pipeline : "";
      return plain(pipeline.empty() ? node.detail : node.detail + "; " + pipeline);
    }
    const QString title =
        plain(node.kind != Node::kLabel && node.title.starts_with("vkCmd") ? node.title.substr(5) : node.title);
    return node.draw != 0 ? QString::number(node.draw) + "  " + title : title;
  }

  const Document& document_;
  std::shared_ptr<const Frame> frame_;
  std::vector<std::vector<uint32_t>> shown_;  // the children of each node
  std::vector<int> rows_;                     // -1 if it is hidden
};

class EventPanel : public QWidget {
 public:
  explicit EventPanel(Document& document) : document_(document), model_(document) {
    search_->setObjectName("search");
    search_->setPlaceholderText("Search names and labels");
    search_->setClearButtonEnabled(true);
    tree_->setObjectName("events");
    tree_->setModel(&model_);
    tree_->setUniformRowHeights(true);
    tree_->setIndentation(10);
    tree_->setColumnWidth(kEvent, 190);
    tree_->setColumnWidth(kSamples, 74);
    QVBoxLayout* column = makeColumn(this);
    column->addLayout(makeRow({search_, filter_}));
    column->addWidget(tree_);
    setFocusProxy(search_);

    pause_.setSingleShot(true);
    connect(&pause_, &QTimer::timeout, this, [this] { refresh(); });
    connect(search_, &QLineEdit::textChanged, this, [this] { pause_.start(150); });
    connect(search_, &QLineEdit::returnPressed, tree_, qOverload<>(&QWidget::setFocus));
    connect(filter_, &QComboBox::currentIndexChanged, this, [this] { refresh(); });
    connect(&document, &Document::frameChanged, this, [this] { refresh(); });
    connect(&document, &Document::nodeChanged, this, [this] { follow(); });
    connect(&document, &Document::summaryArrived, this, [this] {
      tree_->viewport()->update();
      if (filter_->currentIndex() == kEmptyDraws && !pause_.isActive()) pause_.start(500);
    });
    connect(tree_->selectionModel(), &QItemSelectionModel::selectionChanged, this,
            [this](const QItemSelection& selected) {
              if (!selected.isEmpty()) document_.selectNode(selected.first().topLeft().internalId());
            });
  }

 private:
  void refresh() {
    model_.refresh(static_cast<Filter>(filter_->currentIndex()), search_->text());
    tree_->expandAll();
    follow();
  }

  void follow() {
    const QModelIndex index = model_.indexOf(document_.node);
    if (tree_->currentIndex().siblingAtColumn(0) != index) makeCurrent(tree_, index);
  }

  Document& document_;
  EventModel model_;
  QLineEdit* search_ = new QLineEdit;
  QComboBox* filter_ = makeChoice("filter", {"Draws and copies", "Draws", "Draws with no pixel", "All commands"},
                                  "Which events to show");
  QTreeView* tree_ = new QTreeView;
  QTimer pause_;
};

}  // namespace

QWidget* makeEventPanel(Document& document) { return new EventPanel(document); }

}  // namespace vkreel::inspector
