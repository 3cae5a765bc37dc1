package web

import (
	"cmp"
	"os"
	"os/exec"
	"runtime"
	"strings"
	"syscall"
)

// OpenBrowser shows the page in $BROWSER or the desktop's own browser, if there
// is either. It does not wait, and failure is silent: the caller prints the URL.
func (s *Server) OpenBrowser() {
	var desktop string
	switch {
	case runtime.GOOS == "darwin":
		desktop = "open"
	case os.Getenv("DISPLAY") != "" || os.Getenv("WAYLAND_DISPLAY") != "":
		desktop = "xdg-open" // which without a display would start a text browser
	}
	// By convention $BROWSER is a list of commands, in which %s stands for the address.
	for command := range strings.SplitSeq(cmp.Or(os.Getenv("BROWSER"), desktop), ":") {
		words := strings.Fields(strings.ReplaceAll(command, "%s", ""))
		if _, err := exec.LookPath(command); err == nil {
			words = []string{command}
		}
		if len(words) == 0 {
			continue
		}
		// All users of the machine can read a command line, so it gets the ticket.
		browser := exec.Command(words[0], append(words[1:], s.address(s.ticket))...)
		browser.SysProcAttr = &syscall.SysProcAttr{Setsid: true} // or Ctrl-C would close the browser too
		if browser.Start() == nil {
			go func() { _ = browser.Wait() }()
			return
		}
	}
}
