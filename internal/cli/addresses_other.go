//go:build !linux

package cli

func reclaimBLASBuffers() {}
