// Package e2e tests what bgsub, emdflow and inpaint promise alike, on the built
// programs: whole outputs, quick refusals, file names taken literally and silence.
package e2e
