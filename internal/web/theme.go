// Package web is what the project's pages share: their look, and the server for
// those that need one. The pages are plain HTML, CSS and JavaScript, embedded as
// they are written, and use no network.
package web

import _ "embed"

// Theme is the style sheet that every page starts from.
//
//go:embed theme.css
var Theme string
