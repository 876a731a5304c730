// The window's panels. Each follows the document by itself, and must not outlive it.
#pragma once

#include "inspector_gui/document/document.h"

class QWidget;

namespace vkreel::inspector {

QWidget* makeTimeline(Document& document);
QWidget* makeEventPanel(Document& document);
QWidget* makeCallPanel(Document& document);
QWidget* makeArgumentsPanel(Document& document);
QWidget* makePrimitivePanel(Document& document);
QWidget* makeImagePanel(Document& document);
QWidget* makeHistoryPanel(Document& document);
QWidget* makePipelinePanel(Document& document);
QWidget* makeResourcePanel(Document& document);
QWidget* makeShaderPanel(Document& document);
QWidget* makeBufferPanel(Document& document);

}  // namespace vkreel::inspector
