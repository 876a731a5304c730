"use strict";

// How large one pixel of a picture may become on the screen.
const MAX_PIXEL = 48;
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };

const clamp = (value, low, high) => Math.min(Math.max(value, low), high);

// Moves the panes of one figure together. The style sheet does the drawing.
class Viewer {
  constructor(figure) {
    this.figure = figure;
    this.pane = figure.querySelector(".pane");
    this.slider = figure.querySelector("[name=wipe]");
    this.width = Number(figure.style.getPropertyValue("--width"));
    this.height = Number(figure.style.getPropertyValue("--height"));
    this.zoom = 1;
    this.x = this.width / 2;
    this.y = this.height / 2;

    figure.addEventListener("click", (event) => this.onClick(event.target));
    figure.addEventListener("input", ({ target }) => {
      if (target === this.slider) this.wipe(target.value);
      else figure.classList.toggle("unmarked", !target.checked);
    });
    for (const pane of figure.querySelectorAll(".pane")) this.listenTo(pane);
    new ResizeObserver(() => this.show(this.x, this.y, this.zoom)).observe(this.pane);
  }

  // The size of a picture's pixel on the screen, when the whole picture fits.
  get fit() {
    const box = this.pane.getBoundingClientRect();
    return Math.min(box.width / this.width, box.height / this.height);
  }

  get pixel() {
    return this.fit * this.zoom;
  }

  limited(zoom) {
    return clamp(zoom, 1, Math.max(1, MAX_PIXEL / this.fit));
  }

  show(x, y, zoom) {
    if (this.fit === 0) return;
    this.zoom = this.limited(zoom);
    const isZoomed = this.zoom > 1;
    this.x = isZoomed ? clamp(x, 0, this.width) : this.width / 2;
    this.y = isZoomed ? clamp(y, 0, this.height) : this.height / 2;
    const pixel = this.pixel;
    this.figure.style.setProperty("--zoom", this.zoom);
    this.figure.style.setProperty("--cx", this.x);
    this.figure.style.setProperty("--cy", this.y);
    this.figure.classList.toggle("zoomed", isZoomed);
    this.figure.classList.toggle("magnified", pixel >= 1);
    this.figure.querySelector(".place").textContent = `${Math.round(pixel * 100)}%`;
  }

  showArea(x, y, width, height) {
    const box = this.pane.getBoundingClientRect();
    const pixel = 0.85 * Math.min(box.width / width, box.height / height);
    this.show(x + width / 2, y + height / 2, pixel / this.fit);
  }

  wipe(percent) {
    if (!this.slider) return;
    this.slider.value = percent;
    this.figure.style.setProperty("--wipe", `${clamp(percent, 0, 100)}%`);
  }

  // The point of the picture that is under the pointer.
  pointOf(event) {
    const box = event.currentTarget.getBoundingClientRect();
    return [
      this.x + (event.clientX - box.left - box.width / 2) / this.pixel,
      this.y + (event.clientY - box.top - box.height / 2) / this.pixel,
    ];
  }

  zoomAt(event, factor) {
    const [x, y] = this.pointOf(event);
    const zoom = this.limited(this.zoom * factor);
    this.show(x + ((this.x - x) * this.zoom) / zoom, y + ((this.y - y) * this.zoom) / zoom, zoom);
  }

  onClick({ dataset }) {
    if (dataset.zoom) this.show(this.x, this.y, this.zoom * dataset.zoom);
    if (dataset.area) this.showArea(...dataset.area.split(" ").map(Number));
  }

  onKey(event) {
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    const factor = { "+": 2, "=": 2, "-": 0.5, 0: 0 }[event.key];
    const arrow = ARROWS[event.key];
    const stride = 64 / this.pixel;
    if (factor !== undefined) this.show(this.x, this.y, this.zoom * factor);
    else if (arrow && this.zoom > 1) this.show(this.x + arrow[0] * stride, this.y + arrow[1] * stride, this.zoom);
    else if (event.key.toLowerCase() === "x") this.wipe(this.slider?.value > 0 ? 0 : 100);
    else return;
    event.preventDefault();
  }

  listenTo(pane) {
    let drag = null;
    pane.addEventListener("pointerdown", (event) => {
      if (event.button !== 0) return;
      const wipes = this.slider && pane === this.pane && (this.zoom === 1 || event.target.matches(".divider"));
      drag = { wipes, point: this.pointOf(event) };
      pane.setPointerCapture(event.pointerId);
    });
    pane.addEventListener("lostpointercapture", () => (drag = null));
    pane.addEventListener("pointermove", (event) => {
      const [x, y] = this.pointOf(event);
      const box = pane.getBoundingClientRect();
      if (drag?.wipes) this.wipe((100 * (event.clientX - box.left)) / box.width);
      else if (drag) return this.show(this.x + drag.point[0] - x, this.y + drag.point[1] - y, this.zoom);
      const isInside = x >= 0 && y >= 0 && x < this.width && y < this.height;
      const place = isInside ? `${Math.floor(x)}, ${Math.floor(y)} at ` : "";
      this.figure.querySelector(".place").textContent = `${place}${Math.round(this.pixel * 100)}%`;
    });
    pane.addEventListener("dblclick", (event) => this.zoomAt(event, event.shiftKey ? 0.25 : 4));
    pane.addEventListener("keydown", (event) => this.onKey(event));
    // The plain wheel goes on scrolling the page. A pinch on a touchpad arrives as the wheel with Ctrl.
    const onWheel = (event) => {
      if (!event.ctrlKey) return;
      event.preventDefault();
      this.zoomAt(event, 2 ** clamp(-event.deltaY / 50, -1, 1));
    };
    pane.addEventListener("wheel", onWheel, { passive: false });
  }
}

async function copyCommand(button) {
  const code = button.previousElementSibling;
  try {
    await navigator.clipboard.writeText(code.textContent);
    button.textContent = "Copied";
  } catch {
    // A page that comes over plain HTTP has no clipboard.
    getSelection().selectAllChildren(code);
    button.textContent = "Selected";
  }
  setTimeout(() => (button.textContent = "Copy"), 1500);
}

function filterSections() {
  const words = document.querySelector("[name=filter]").value.toLowerCase();
  const failuresOnly = document.querySelector("[name=failures]").checked;
  for (const link of document.querySelectorAll("nav div a")) {
    link.hidden = !link.textContent.toLowerCase().includes(words) || (failuresOnly && !link.matches(".failed"));
    document.querySelector(link.hash).hidden = link.hidden;
  }
}

function openSection(hash) {
  const section = document.getElementById(hash.slice(1));
  if (section) Object.assign(section, { open: true, hidden: false });
}

document.documentElement.classList.add("has-script");
for (const figure of document.querySelectorAll("figure")) {
  if (figure.querySelector(".pane")) new Viewer(figure);
}
document.querySelector("nav")?.addEventListener("input", filterSections);
document.addEventListener("click", ({ target }) => {
  if (target.matches("a")) openSection(target.hash);
  if (target.matches(".command button")) copyCommand(target);
});
openSection(location.hash);
