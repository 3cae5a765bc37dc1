// Package e2e tests what bgsub, emdflow and inpaint promise alike, on the built
// programs: whole outputs, quick refusals, plain file names and silence.
package e2e
