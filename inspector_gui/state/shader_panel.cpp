// The text of the selected draw's shaders.
#include <QtWidgets>

#include "inspector_gui/panels.h"
#include "inspector_gui/widgets/parts.h"
#include "replayer/analysis/shader_text.h"

namespace vkreel::inspector {
namespace {

// Its colours read well on light and dark alike.
class Highlighter : public QSyntaxHighlighter {
 public:
  using QSyntaxHighlighter::QSyntaxHighlighter;

 protected:
  void highlightBlock(const QString& line) override {
    static const std::pair<QRegularExpression, QColor> kRules[] = {
        {QRegularExpression(R"((?<![%\w])\d+(\.\d+)?(e[-+]?\d+)?u?\b)"), QColor(0xc0, 0x7a, 0x20)},
        {QRegularExpression(
             R"(\b(void|bool|u?int|float|double|[biud]?vec\d|d?mat\d(x\d)?|[iu]?(sampler|image|texture)\d?D\w*|gl_\w+)\b)"),
         QColor(0x1f, 0x9e, 0x8e)},
        {QRegularExpression(
             R"(\b(Op[A-Z]\w+|layout|in|out|uniform|buffer|const|flat|struct|if|else|for|while|switch|case|break|continue|return|discard)\b)"),
         QColor(0x4a, 0x86, 0xe8)},
        {QRegularExpression(R"((//|^#|^;).*)"), QColor(0x88, 0x88, 0x88)}};
    for (const auto& [pattern, color] : kRules) {
      for (const QRegularExpressionMatch& match : pattern.globalMatch(line))
        setFormat(int(match.capturedStart()), int(match.capturedLength()), color);
    }
  }
};

class ShaderPanel : public QWidget {
 public:
  explicit ShaderPanel(Document& document) : document_(document) {
    text_->setObjectName("shader");
    text_->setReadOnly(true);
    text_->setLineWrapMode(QPlainTextEdit::NoWrap);
    text_->setFont(QFontDatabase::systemFont(QFontDatabase::FixedFont));
    new Highlighter(text_->document());
    stage_->setSizeAdjustPolicy(QComboBox::AdjustToContents);
    auto* find = new QLineEdit;
    find->setPlaceholderText("Find");
    QVBoxLayout* column = makeColumn(this);
    column->addLayout(makeRow({stage_, language_, find}));
    column->addWidget(text_);
    connect(find, &QLineEdit::returnPressed, this, [this, find] {
      if (text_->find(find->text())) return;
      text_->moveCursor(QTextCursor::Start);
      text_->find(find->text());
    });
    for (QComboBox* box : {stage_, language_}) connect(box, &QComboBox::activated, this, [this] { refresh(); });
    connect(&document, &Document::detailsChanged, this, [this] {
      const QString before = stage_->currentText();
      stage_->clear();
      for (size_t i = 0; document_.pipeline && i < document_.pipeline->shaders.size(); ++i)
        stage_->addItem(plain(document_.pipeline->shaders[i].stage));
      stage_->setCurrentText(before);
      refresh();
    });
  }

 protected:
  void paintEvent(QPaintEvent*) override {
    if (std::exchange(isStale_, false)) translate();
  }

 private:
  // A panel that is behind another tab is never painted, and so costs nothing.
  void refresh() {
    isStale_ = true;
    update();
  }

  void translate() {
    worker_.post(0, [this, pipeline = document_.pipeline, index = stage_->currentIndex(),
                     isGlsl = language_->currentIndex() == 0](const auto&) {
      const observer::BoundShader* shader = index >= 0 ? &pipeline->shaders[index].shader : nullptr;
      return [this, text = QString::fromStdString(!shader  ? ""
                                                  : isGlsl ? toGlsl(*shader)
                                                           : disassemble(shader->spirv))] {
        if (text != text_->toPlainText()) text_->setPlainText(text);
      };
    });
  }

  Document& document_;
  QComboBox* stage_ = makeChoice("shaderStage", {}, "The stage");
  QComboBox* language_ =
      makeChoice("language", {"GLSL", "SPIR-V"}, "GLSL is made from the SPIR-V, and is not the program's source");
  QPlainTextEdit* text_ = new QPlainTextEdit;
  bool isStale_ = false;
  Worker worker_;
};

}  // namespace

QWidget* makeShaderPanel(Document& document) { return new ShaderPanel(document); }

}  // namespace vkreel::inspector
