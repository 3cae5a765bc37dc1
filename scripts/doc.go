// Package scripts holds no Go code, only the tests of the shell scripts beside it.
package scripts
