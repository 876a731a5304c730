// The calls that the program made in the frame, straight from the file. They are there even if it cannot be replayed.
#include <QtWidgets>

#include "inspector_gui/panels.h"
#include "inspector_gui/widgets/parts.h"

namespace vkreel::inspector {
namespace {

constexpr int kPageCalls = 256;
constexpr int kPagesKept = 16;
constexpr size_t kLongestLine = 400;

class CallPanel : public QWidget {
 public:
  explicit CallPanel(Document& document) : document_(document) {
    makeColumn(this)->addWidget(table_);
    connect(&document, &Document::traceChanged, this, [this] { shownFrame_ = UINT64_MAX; });
    connect(&document, &Document::traceChanged, this, [this] { refresh(); });
    connect(&document, &Document::frameChanged, this, [this] { refresh(); });
    connect(&document, &Document::callChanged, this, [this] { follow(); });
    connect(table_->selectionModel(), &QItemSelectionModel::selectionChanged, this,
            [this](const QItemSelection& selected) {
              if (!selected.isEmpty()) document_.selectCall(range_.first + selected.first().top());
            });
    connect(table_, &QTableView::activated, this, [this] {
      if (!document_.frame) return;
      const std::vector<Node>& nodes = document_.frame->nodes;
      document_.selectNode(std::ranges::find(nodes, document_.call, &Node::call) - nodes.begin());
    });
  }

 private:
  void refresh() {
    if (std::exchange(shownFrame_, document_.frameNumber) == document_.frameNumber) return;
    pages_.clear();
    const std::shared_ptr<CallList> calls = shownFrame_ != 0 ? document_.calls : nullptr;
    range_ = calls ? calls->callsOf(shownFrame_) : CallRange();
    // What follows the last frame would otherwise be nowhere.
    if (calls && shownFrame_ == document_.frames.last) range_.count += calls->callsOf(shownFrame_ + 1).count;
    model_.reset(
        {"Call", "Command", "Arguments"}, range_.count, [this, calls](int row, int column, int role) -> QVariant {
          if (role != Qt::DisplayRole) return {};
          if (column == 0) return QString::number(range_.first + row);
          const ListedCall& call = callAt(*calls, row);
          if (column == 1) return call.command.empty() ? "(damaged)" : plain(call.command);
          return plain(call.arguments.substr(0, kLongestLine) + (call.result.empty() ? "" : " = " + call.result));
        });
    table_->setColumnWidth(0, fontMetrics().horizontalAdvance(QString::number(range_.first + range_.count) + "000"));
    table_->setColumnWidth(1, 210);
  }

  const ListedCall& callAt(CallList& calls, int row) {
    const int page = row / kPageCalls;
    if (!pages_.contains(page)) {
      const uint64_t skipped = uint64_t{kPageCalls} * page;
      pages_.insert(
          page, new auto(calls.read({range_.first + skipped, std::min<uint64_t>(kPageCalls, range_.count - skipped)},
                                    Notation::Text)));
    }
    return (*pages_[page])[row % kPageCalls];
  }

  void follow() {
    const uint64_t row = document_.call - range_.first;
    row < range_.count ? makeCurrent(table_, model_.index(static_cast<int>(row), 0)) : table_->clearSelection();
  }

  Document& document_;
  LazyTable model_;
  QTableView* table_ = makeTable("calls", &model_);
  uint64_t shownFrame_ = 0;
  CallRange range_;
  QCache<int, std::vector<ListedCall>> pages_{kPagesKept};
};

}  // namespace

QWidget* makeCallPanel(Document& document) { return new CallPanel(document); }

}  // namespace vkreel::inspector
