package inpaint

import "testing"

func FuzzAKeyThatParsesReadsBackTheSame(f *testing.F) {
	for _, seed := range []string{"magenta", "#F0F", "00ff7f", " 1, 2, 3 ", "256,0,0", "1,2", "#12345", "", "éa"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		var key, again Key
		if key.Set(text) != nil {
			if key.set {
				t.Errorf("%q was refused, but set %v", text, key)
			}
		} else if err := again.Set(key.String()); err != nil || again != key {
			t.Errorf("%q is %v, which reads back as %v, %v", text, key, again, err)
		}
	})
}
