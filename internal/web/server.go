package web

import (
	"context"
	"crypto/rand"
	"crypto/subtle"
	"fmt"
	"io"
	"log"
	"net"
	"net/http"
	"strings"
	"sync/atomic"
	"time"
)

// maxBody is the most that a request may carry, in bytes.
const maxBody = 1 << 20

// policy lets a page load only its own files, and no other page frame it.
const policy = "default-src 'self'; img-src 'self' data:; base-uri 'none'; form-action 'none'; frame-ancestors 'none'"

// A Server shows one page to the user who started the command, and to nobody
// else: it listens on loopback only, and every path begins with a random token.
type Server struct {
	listener net.Listener
	port     string
	token    string

	ticket string // stands for the token, once
	spent  atomic.Bool
}

// Listen takes a free port. [Server.Serve] has to follow.
func Listen() (*Server, error) {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		return nil, fmt.Errorf("cannot serve the page: %w", err)
	}
	_, port, _ := net.SplitHostPort(listener.Addr().String())
	return &Server{listener: listener, port: port, token: rand.Text(), ticket: rand.Text()}, nil
}

// URL is the page's address.
func (s *Server) URL() string { return s.address(s.token) }

func (s *Server) address(secret string) string {
	return "http://127.0.0.1:" + s.port + "/" + secret + "/"
}

// Serve passes requests to page, without their token, until ctx ends. It then
// closes every connection, and does not wait for the handlers.
func (s *Server) Serve(ctx context.Context, page http.Handler) error {
	server := &http.Server{
		Handler:           s.guard(http.StripPrefix("/"+s.token, page)),
		BaseContext:       func(net.Listener) context.Context { return ctx },
		ReadHeaderTimeout: 10 * time.Second,
		MaxHeaderBytes:    64 << 10,
		ErrorLog:          log.New(io.Discard, "", 0),
	}
	defer server.Close()
	failed := make(chan error, 1)
	go func() { failed <- server.Serve(s.listener) }()
	select {
	case <-ctx.Done():
		_ = s.listener.Close() // in case Serve has not yet begun
		return nil
	case err := <-failed:
		return fmt.Errorf("cannot serve the page: %w", err)
	}
}

func (s *Server) guard(page http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		for name, value := range map[string]string{
			"Cache-Control":                "no-store",
			"Content-Security-Policy":      policy,
			"Cross-Origin-Resource-Policy": "same-origin",
			"Referrer-Policy":              "same-origin",
			"X-Content-Type-Options":       "nosniff",
		} {
			w.Header().Set(name, value)
		}
		secret, _, complete := strings.Cut(strings.TrimPrefix(r.URL.Path, "/"), "/")
		is := func(want string) bool { return subtle.ConstantTimeCompare([]byte(secret), []byte(want)) == 1 }
		origin := r.Header.Get("Origin")
		switch {
		// Another site can point its own name at 127.0.0.1, but the name shows here.
		case r.Host != "127.0.0.1:"+s.port && r.Host != "localhost:"+s.port:
			http.Error(w, "This page is served only at 127.0.0.1:"+s.port+".", http.StatusForbidden)
		// Browsers name the origin of all that could change something.
		case origin != "http://"+r.Host && (origin != "" || r.Method != http.MethodGet):
			http.Error(w, "This request does not come from the page.", http.StatusForbidden)
		case is(s.ticket) && !s.spent.Swap(true), is(s.token) && !complete:
			http.Redirect(w, r, "/"+s.token+"/", http.StatusSeeOther)
		case !is(s.token):
			http.Error(w, "Open the address that the command printed.", http.StatusForbidden)
		default:
			http.MaxBytesHandler(page, maxBody).ServeHTTP(w, r)
		}
	})
}
