package browsertest

import (
	"fmt"

	"github.com/chromedp/cdproto/input"
	"github.com/chromedp/chromedp"
)

// A Point is a place in the window, in CSS pixels.
type Point struct {
	X float64 `json:"x"`
	Y float64 `json:"y"`
}

// A Pointer is what the user points with.
type Pointer string

// The pointers, named as in PointerEvent.pointerType.
const (
	Mouse Pointer = "mouse"
	Pen   Pointer = "pen"
	Touch Pointer = "touch"
)

// Place waits for an element to be shown and enabled, brings it into sight, and
// returns the point at the given shares of its width and height.
func (p *Page) Place(selector string, x, y float64) Point {
	p.t.Helper()
	element := Query(selector)
	p.Wait(element + "?.checkVisibility() && !" + element + ".disabled")
	return Eval[Point](p, fmt.Sprintf(`(async e => {
		e.scrollIntoView({block: "nearest", behavior: "instant"});
		await new Promise(drawn => requestAnimationFrame(() => setTimeout(drawn)));
		const box = e.getBoundingClientRect();
		return {x: box.x + box.width * %g, y: box.y + box.height * %g};
	})(%s)`, x, y, element))
}

// Click clicks the middle of an element.
func (p *Page) Click(selector string) {
	p.t.Helper()
	p.Drag(Mouse, p.Place(selector, 0.5, 0.5))
}

// Keys types text. Package chromedp/kb names the keys that print nothing.
func (p *Page) Keys(text string, held ...chromedp.Modifier) {
	p.t.Helper()
	run(p, "typing "+text, chromedp.KeyEvent(text, chromedp.KeyModifiers(held...)))
}

// Drag presses at the first point, moves through the others and lets go.
func (p *Page) Drag(pointer Pointer, path ...Point) {
	p.t.Helper()
	if pointer == Touch {
		p.Fingers(path)
		return
	}
	send := func(kind input.DispatchMouseEventType, at Point, buttons int64) {
		p.t.Helper()
		call(p, input.DispatchMouseEvent, input.DispatchMouseEventParams{
			Type: kind, X: at.X, Y: at.Y, Button: "left", Buttons: buttons, ClickCount: 1,
			Force: 0.5 * float64(buttons), PointerType: input.DispatchMouseEventPointerType(pointer),
		})
	}
	send(chromedp.MousePressed, path[0], 1)
	for _, at := range path[1:] {
		send(chromedp.MouseMoved, at, 1)
	}
	send(chromedp.MouseReleased, path[len(path)-1], 0)
}

// Fingers moves one finger along each path, all in step.
func (p *Page) Fingers(paths ...[]Point) {
	p.t.Helper()
	kind := input.DispatchTouchEventType("touchStart")
	for step := range paths[0] {
		var fingers []*input.TouchPoint
		for i, path := range paths {
			fingers = append(fingers, &input.TouchPoint{X: path[step].X, Y: path[step].Y, ID: new(float64(i))})
		}
		call(p, input.DispatchTouchEvent, input.DispatchTouchEventParams{Type: kind, TouchPoints: fingers})
		kind = "touchMove"
	}
	call(p, input.DispatchTouchEvent, input.DispatchTouchEventParams{Type: "touchEnd", TouchPoints: []*input.TouchPoint{}})
}

// Wheel turns the mouse's wheel; a positive delta scrolls down.
func (p *Page) Wheel(at Point, delta float64) {
	p.t.Helper()
	const none = 1e-9 // Chromium wants both deltas, and a zero would be left out
	call(p, input.DispatchMouseEvent, input.DispatchMouseEventParams{Type: chromedp.MouseWheel, X: at.X, Y: at.Y, DeltaX: none, DeltaY: delta})
}
