package web

import (
	"context"
	"io"
	"net"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"
)

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// serve starts a server whose page answers with its path, if it can read the body.
func serve(t *testing.T) (s *Server, stop func()) {
	t.Helper()
	s, err := Listen()
	check(t, err)
	ctx, cancel := context.WithCancel(t.Context())
	ended := make(chan error)
	go func() {
		defer close(ended)
		ended <- s.Serve(ctx, http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			if _, err := io.ReadAll(r.Body); err != nil {
				w.WriteHeader(http.StatusRequestEntityTooLarge)
			}
			_, _ = io.WriteString(w, "the page at "+r.URL.Path)
		}))
	}()
	stop = func() {
		cancel()
		check(t, <-ended)
	}
	t.Cleanup(stop)
	return s, stop
}

type request struct{ method, url, host, origin, body string }

func (r request) send(t *testing.T) (status int, header http.Header, text string) {
	t.Helper()
	sent, err := http.NewRequest(r.method, r.url, strings.NewReader(r.body))
	check(t, err)
	if sent.Host = r.host; r.origin != "" {
		sent.Header.Set("Origin", r.origin)
	}
	response, err := http.DefaultClient.Do(sent)
	check(t, err)
	defer response.Body.Close()
	body, err := io.ReadAll(response.Body)
	check(t, err)
	return response.StatusCode, response.Header, string(body)
}

func TestOnlyThePageItselfIsServed(t *testing.T) {
	s, _ := serve(t)
	page, self, local := s.URL(), "http://127.0.0.1:"+s.port, "localhost:"+s.port
	for name, test := range map[string]struct {
		request
		status int
	}{
		"the page":                 {request{"GET", page, "", "", ""}, 200},
		"without the last slash":   {request{"GET", strings.TrimSuffix(page, "/"), "", "", ""}, 200},
		"its action":               {request{"POST", page + "save", "", self, strings.Repeat("x", maxBody)}, 200},
		"its action, as localhost": {request{"POST", page + "save", local, "http://" + local, ""}, 200},
		"too much":                 {request{"POST", page + "save", "", self, strings.Repeat("x", maxBody+1)}, 413},
		"no token":                 {request{"GET", self + "/", "", "", ""}, 403},
		"half the token":           {request{"GET", self + "/" + s.token[:13] + "/", "", "", ""}, 403},
		"more than the token":      {request{"GET", self + "/" + s.token + "A/", "", "", ""}, 403},
		"another host's name":      {request{"GET", page, "example.test:" + s.port, "", ""}, 403},
		"that host as the origin":  {request{"POST", page, "example.test:" + s.port, "http://example.test:" + s.port, ""}, 403},
		"another site reading":     {request{"GET", page, "", "http://example.test", ""}, 403},
		"another port's action":    {request{"POST", page + "save", "", "http://127.0.0.1:1", ""}, 403},
		"a sandbox's action":       {request{"POST", page + "save", "", "null", ""}, 403},
		"an action from nowhere":   {request{"POST", page + "save", "", "", ""}, 403},
	} {
		status, header, text := test.send(t)
		if status != test.status || strings.HasPrefix(text, "the page at /") == (status == 403) || strings.Contains(text, s.token) {
			t.Errorf("%s: got %d and %q, want %d", name, status, text, test.status)
		}
		if !strings.Contains(header.Get("Content-Security-Policy"), "frame-ancestors 'none'") {
			t.Errorf("%s: another page may frame this one", name)
		}
	}
}

func TestEachServerIsOnLoopbackWithItsOwnTokenAndEndsWithItsContext(t *testing.T) {
	s, stop := serve(t)
	other, _ := serve(t)
	if ip := s.listener.Addr().(*net.TCPAddr).IP; !ip.IsLoopback() || s.token == other.token || len(s.token) < 26 {
		t.Errorf("listening on %v with the tokens %s and %s", ip, s.token, other.token)
	}
	stop()
	if _, err := s.listener.Accept(); err == nil {
		t.Error("the port is still open")
	}
}

func TestTheAddressOnABrowsersCommandLineWorksOnce(t *testing.T) {
	s, _ := serve(t)
	mock := filepath.Join(t.TempDir(), "mock")
	check(t, os.WriteFile(mock, []byte("#!/bin/sh\necho \"$@\" >\"$0.part\" && mv \"$0.part\" \"$0.said\"\n"), 0o700))
	t.Setenv("BROWSER", mock+"-that-is-not-there:"+mock+" --new-tab %s")
	s.OpenBrowser()
	var said []byte
	for began := time.Now(); said == nil && time.Since(began) < time.Minute; time.Sleep(5 * time.Millisecond) {
		said, _ = os.ReadFile(mock + ".said")
	}
	address, found := strings.CutPrefix(strings.TrimSpace(string(said)), "--new-tab ")
	if !found || strings.Contains(address, s.token) {
		t.Fatalf("the browser was given %q", said)
	}
	for _, want := range []int{200, 403} {
		if status, _, _ := (request{method: "GET", url: address}).send(t); status != want {
			t.Errorf("got %d, want %d", status, want)
		}
	}
}
