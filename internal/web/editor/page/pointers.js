// Turns mouse, pen and fingers into strokes and moves of the view.

const NEAR = 10; // CSS pixels within which two presses are at one place
const MAX_POINTS = 20000; // of a stroke, which then stays well within what the server takes

const distance = (a, b) => Math.hypot(a[0] - b[0], a[1] - b[1]);

export class Pointers {
  stroke = null; // the one being drawn

  #pressed = new Map(); // where each pointer that is down was last
  #painter = null; // the id of the pointer that draws
  #dragged = false;
  #lineEnd = null; // where Shift+click draws from
  #hasPen = false;

  // The editor has tool() and radius(), and hears of changes through drawing() and drawn(stroke).
  constructor(view, editor) {
    Object.assign(this, {view, editor});
    const on = (type, listener) => view.stage.addEventListener(type, listener, {passive: false});
    on("pointerdown", e => e.target === view.stage && this.#press(e));
    on("pointermove", e => this.#move(e));
    on("pointerup", e => this.#release(e));
    on("pointercancel", e => this.#release(e));
    on("contextmenu", e => e.preventDefault());
    on("wheel", e => {
      e.preventDefault();
      const pixels = e.deltaY * (e.deltaMode ? 30 : 1); // a touchpad's pinch comes with Ctrl, in small steps
      view.zoom(Math.exp(-Math.max(-0.4, Math.min(0.4, pixels / (e.ctrlKey ? 100 : 500)))), view.onStage(e));
    });
  }

  // end hands over the stroke being drawn.
  end() {
    const stroke = this.stroke;
    this.abandon();
    if (!stroke || stroke.kind === "area" && stroke.points.length < 3) return;
    delete stroke.open;
    this.#lineEnd = stroke.points.at(-1);
    this.editor.drawn(stroke);
  }

  abandon() {
    this.stroke = this.#painter = null;
    this.editor.drawing();
  }

  #press(e) {
    const at = this.view.onStage(e), tool = this.editor.tool(), finger = e.pointerType === "touch";
    if (e.pointerType === "pen") this.#hasPen = true;
    if (this.#painter !== null) {
      if (this.#hasPen && finger) return; // the hand that holds the pen
      this.#takeBack(); // a second finger: the first was the start of a pinch
    } else if (!finger) {
      this.#pressed.clear();
    }
    this.view.stage.setPointerCapture(e.pointerId);
    this.#pressed.set(e.pointerId, at);
    const erase = tool === "eraser" || e.button === 5; // the other end of a pen
    if (tool === "move" || this.#pressed.size > 1 || finger && this.#hasPen || e.button !== 0 && e.button !== 5) return;

    this.#painter = e.pointerId;
    this.#dragged = false;
    if (tool !== "outline") {
      this.stroke = {kind: "line", erase, radius: this.editor.radius(), points: e.shiftKey && this.#lineEnd ? [this.#lineEnd] : []};
    } else if (!this.stroke) {
      this.stroke = {kind: "area", erase: erase || e.altKey, points: [], open: true};
    } else if ([0, -1].some(i => this.#onStage(this.stroke.points.at(i), at) < NEAR)) {
      if (this.stroke.points.length >= 3) this.end();
      return;
    }
    this.#extend(at);
  }

  #takeBack() {
    if (this.stroke.open && !this.#dragged && this.stroke.points.length > 1) {
      this.stroke.points.pop();
      this.#painter = null;
      this.editor.drawing();
    } else {
      this.abandon();
    }
  }

  #onStage(point, at) { return distance(point, this.view.inPicture(at)) * this.view.scale; }

  #extend(at) {
    this.stroke.points.push(this.view.inPicture(at).map(v => Math.round(v * 100) / 100));
    this.editor.drawing();
  }

  #move(e) {
    const from = this.#pressed.get(e.pointerId), to = this.view.onStage(e);
    if (!from) return;
    this.#pressed.set(e.pointerId, to);
    if (e.pointerId === this.#painter) {
      const events = e.getCoalescedEvents?.() ?? [];
      for (const at of events.length ? events.map(each => this.view.onStage(each)) : [to]) {
        const moved = this.#onStage(this.stroke.points.at(-1), at);
        if (moved < (this.stroke.open && !this.#dragged ? NEAR : 1.5)) continue;
        this.#dragged = true;
        this.#extend(at);
      }
      if (this.stroke.points.length >= MAX_POINTS) this.end();
      return;
    }
    // Two fingers move the picture with their midpoint, and scale it by their distance.
    const other = [...this.#pressed].find(([id]) => id !== e.pointerId)?.[1];
    if (!other) return this.view.pan(to[0] - from[0], to[1] - from[1]);
    this.view.pan((to[0] - from[0]) / 2, (to[1] - from[1]) / 2);
    this.view.zoom((distance(to, other) || 1) / (distance(from, other) || 1), [(to[0] + other[0]) / 2, (to[1] + other[1]) / 2]);
  }

  #release(e) {
    this.#pressed.delete(e.pointerId);
    if (e.pointerId !== this.#painter) return;
    if (e.type === "pointercancel") this.#takeBack();
    else if (!this.stroke.open || this.#dragged && this.stroke.points.length >= 3) this.end();
    else this.#painter = null; // a corner, with more to come
  }
}
