// The view is where the picture lies on the stage: its corner, and CSS pixels to one of its own.

const MARGIN = 12, MAX_SCALE = 40;

export const clamp = (x, low, high) => Math.min(Math.max(x, low), high);

export class View extends EventTarget {
  x = 0;
  y = 0;
  scale = 1;
  fitted = true; // whether it follows the window's size

  constructor(stage, width, height) {
    super();
    Object.assign(this, {stage, width, height});
    new ResizeObserver(() => this.fitted ? this.fit() : this.pan(0, 0)).observe(stage);
  }

  get fittingScale() {
    const room = side => Math.max(side - 2 * MARGIN, 1);
    return Math.min(room(this.stage.clientWidth) / this.width, room(this.stage.clientHeight) / this.height, MAX_SCALE);
  }

  get middle() { return [this.stage.clientWidth / 2, this.stage.clientHeight / 2]; }

  onStage({clientX, clientY}) {
    const box = this.stage.getBoundingClientRect();
    return [clientX - box.left, clientY - box.top];
  }

  inPicture([x, y]) { return [(x - this.x) / this.scale, (y - this.y) / this.scale]; }

  fit() {
    const scale = this.fittingScale, [x, y] = this.middle;
    this.#place(x - scale * this.width / 2, y - scale * this.height / 2, scale);
    this.fitted = true;
  }

  pan(dx, dy) { this.#place(this.x + dx, this.y + dy, this.scale); }

  // zoom keeps still what lies under a point of the stage.
  zoom(factor, [x, y] = this.middle) {
    const scale = clamp(this.scale * factor, Math.min(this.fittingScale, 1) / 2, MAX_SCALE), k = scale / this.scale;
    this.#place(x - (x - this.x) * k, y - (y - this.y) * k, scale);
  }

  // Some of the picture always stays in sight.
  #place(x, y, scale) {
    const kept = 4 * MARGIN;
    this.x = clamp(x, kept - scale * this.width, this.stage.clientWidth - kept);
    this.y = clamp(y, kept - scale * this.height, this.stage.clientHeight - kept);
    Object.assign(this, {scale, fitted: false});
    for (const sheet of this.stage.querySelectorAll(".sheet")) {
      sheet.style.transform = `translate(${this.x}px, ${this.y}px) scale(${scale})`;
    }
    this.stage.classList.toggle("close", scale >= 4);
    this.dispatchEvent(new Event("change"));
  }
}
