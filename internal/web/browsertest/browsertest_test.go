package browsertest

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

func TestAPageHearsItsUserAndItsErrorsAreCaught(t *testing.T) {
	file := filepath.Join(t.TempDir(), "a #1?.html")
	const html = `<!doctype html><button onclick="noSuchFunction()">Go</button><img src="lost.png"><script>
		var heard = [];
		onpointerdown = e => heard.push(e.pointerType);
		onkeydown = e => heard.push(e.key);
		console.error("said aloud");
		Promise.reject(new Error("a broken promise"));
	</script>`
	if err := os.WriteFile(file, []byte(html), 0o666); err != nil {
		t.Fatal(err)
	}
	p := Open(t, FileURL(file))
	p.Click("button")
	p.Drag(Pen, Point{300, 300}, Point{310, 300})
	p.Drag(Touch, Point{300, 300})
	p.Keys("k")
	if got, want := Eval[[]string](p, "heard"), []string{"mouse", "pen", "touch", "k"}; !slices.Equal(got, want) {
		t.Errorf("the page heard %q, want %q", got, want)
	}
	caught := strings.Join(p.unexpected(), "\n")
	for _, words := range []string{"noSuchFunction", "lost.png", "said aloud", "a broken promise"} {
		if !strings.Contains(caught, words) {
			t.Errorf("no error names %q:\n%s", words, caught)
		}
		p.ExpectError(words)
	}
}
